"""The public `GraphSketch`: the core's sketch, with files."""

import os
from typing import Self

from livecut.atomic import atomic_write
from livecut_core import sketch
from livecut_core.errors import FormatError


class GraphSketch(sketch.GraphSketch):
    __doc__ = sketch.GraphSketch.__doc__

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the sketch to a file, whole or not at all. What `keep` holds is not saved.

        Parameters
        ----------
        path
            The file. One that exists is replaced.

        Raises
        ------
        OSError
            If it cannot be written.

        Notes
        -----
        Cost: a pass over the sketch, during which changes wait.

        Examples
        --------
        >>> from livecut import GraphSketch
        >>> sketch = GraphSketch()
        >>> sketch.insert([0, 1], [1, 2])
        >>> sketch.save("path.sketch")
        >>> GraphSketch.load("path.sketch") == sketch
        True
        """
        with atomic_write(path) as file:
            self.write_to(file)

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Read a file that `save` wrote.

        Parameters
        ----------
        path
            The file.

        Returns
        -------
        GraphSketch
            It equals the one that was saved, and takes further changes.

        Raises
        ------
        FormatError
            If the file is damaged, cut short, no sketch, or from a newer release.
        OSError
            If it cannot be read.

        Notes
        -----
        Cost: linear in the file.

        Examples
        --------
        >>> from livecut import GraphSketch
        >>> GraphSketch(epsilon=0.1).save("empty.sketch")
        >>> GraphSketch.load("empty.sketch").epsilon
        0.1
        """
        with open(path, "rb") as file:
            try:
                loaded = cls.read_from(file)
                if file.read(1):
                    raise FormatError("Other bytes follow the saved sketch.")
            except FormatError as error:
                raise FormatError(f"{os.fspath(path)}: {error}") from None
        return loaded
