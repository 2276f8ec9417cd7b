"""Colours, and saving a figure without a display."""

import warnings
from pathlib import Path

from matplotlib.figure import Figure

from livecut.atomic import atomic_write

# Told apart with the common kinds of colour blindness too.
BLUE, ORANGE, RED, GREY = "#0072b2", "#e69f00", "#c0392b", "#9aa0a6"


def save(figure: Figure, path: str) -> None:
    with atomic_write(path) as file, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(file, format=Path(path).suffix[1:].lower(), dpi=120)
