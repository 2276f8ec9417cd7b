"""The public `GraphSketch`: the core's sketch, with files."""

import os
from typing import Self

from livecut.atomic import atomic_write
from livecut_core import sketch
from livecut_core.errors import FormatError


class GraphSketch(sketch.GraphSketch):
    __doc__ = sketch.GraphSketch.__doc__

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the sketch to `path`, whole or not at all."""
        with atomic_write(path) as file:
            self.write_to(file)

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Raises `FormatError` for a damaged, truncated, foreign or newer file."""
        with open(path, "rb") as file:
            try:
                loaded = cls.read_from(file)
                if file.read(1):
                    raise FormatError("Other bytes follow the saved sketch.")
            except FormatError as error:
                raise FormatError(f"{os.fspath(path)}: {error}") from None
        return loaded
