"""Pictures of results. Only the modules in here import matplotlib."""

import argparse
from pathlib import Path

SUFFIXES = (".png", ".svg", ".pdf")


def plot_path(text: str) -> str:
    if Path(text).suffix.lower() not in SUFFIXES:
        raise argparse.ArgumentTypeError(f"{text!r} must end in {', '.join(SUFFIXES)}")
    return text
