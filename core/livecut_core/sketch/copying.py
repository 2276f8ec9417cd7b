"""The part of `GraphSketch` that copies, compares and saves."""

import io
from typing import Any, BinaryIO, Self

import numpy as np
from numpy.typing import ArrayLike

from livecut_core.errors import InputError
from livecut_core.live.copying import SlicedCopy
from livecut_core.live.format import read_sketch, write_sketch
from livecut_core.live.update.batch import node_ids
from livecut_core.sketch.content import Content
from livecut_core.threads import default_threads


class Copying(Content):
    def copy(self) -> Self:
        """Return an independent copy, without what `keep` and `keep_sparsifier` hold.

        Returns
        -------
        GraphSketch
            It equals this one until either changes.

        Notes
        -----
        Cost: a pass over the sketch, during which changes wait, and as much memory again.

        Examples
        --------
        >>> from livecut import GraphSketch
        >>> sketch = GraphSketch()
        >>> sketch.insert([0, 1], [1, 2])
        >>> sketch.copy() == sketch
        True
        """
        with self._locked() as store:
            return self._holding(store.copy(), self._epsilon, self._seed)

    def copy_in_slices(self) -> SlicedCopy[Self]:
        """Begin a copy that is made in short steps, between which the sketch may change.

        Returns
        -------
        SlicedCopy
            Use it in a `with`. Call `step` until that is false, and then `finish`, with every node
            that has changed, come or gone meanwhile.

        Notes
        -----
        Cost: that of `copy` in all, but changes wait for only one step at a time.

        Examples
        --------
        >>> import numpy as np
        >>> from livecut import GraphSketch
        >>> sketch = GraphSketch()
        >>> sketch.insert([0, 1], [1, 2])
        >>> with sketch.copy_in_slices() as copying:
        ...     while copying.step():
        ...         pass
        ...     sketch.insert([2], [0])
        ...     copying.finish(changed=np.array([0, 2])) == sketch
        True
        """
        return SlicedCopy(
            self._locked, lambda store: self._holding(store, self._epsilon, self._seed)
        )

    def renumbered(self, numbers: ArrayLike) -> Self | None:
        """Return a copy with other node ids, where that can be done.

        Parameters
        ----------
        numbers
            An array in which `numbers[v]` is the new id of node v.

        Returns
        -------
        GraphSketch or None
            None if a node is dense or an edge has no id: the old ids are then hashed in.

        Raises
        ------
        InputError
            If `numbers` leaves a node out, or gives two the same id.

        Notes
        -----
        Cost: that of `copy`.

        Examples
        --------
        >>> from livecut import GraphSketch
        >>> sketch = GraphSketch()
        >>> sketch.insert([0], [1], ids=[10])
        >>> sketch.renumbered([5, 3]).nodes.tolist()
        [3, 5]
        """
        new = node_ids(numbers, "numbers")
        with self._locked() as store:
            nodes = store.nodes
            if nodes.max(initial=-1) >= len(new) or len(np.unique(new[nodes])) < len(nodes):
                raise InputError("numbers must give each node a number of its own.")
            moved = store.renumbered(new)
        return None if moved is None else self._holding(moved, self._epsilon, self._seed)

    def write_to(self, file: BinaryIO) -> None:
        """Write the sketch to an open file, with a version and a checksum.

        Parameters
        ----------
        file
            A file that is open for writing bytes. It is left open.

        Notes
        -----
        Cost: a pass over the sketch, during which changes wait.

        Examples
        --------
        >>> import io
        >>> from livecut import GraphSketch
        >>> sketch = GraphSketch()
        >>> sketch.insert([0, 1], [1, 2])
        >>> sketch.write_to(file := io.BytesIO())
        >>> GraphSketch.read_from(io.BytesIO(file.getvalue())) == sketch
        True
        """
        with self._locked() as store:
            write_sketch(file, store, self._epsilon, self._seed)

    @classmethod
    def read_from(cls, file: BinaryIO) -> Self:
        """Read what `write_to` wrote, and no further.

        Parameters
        ----------
        file
            A file that is open for reading bytes.

        Returns
        -------
        GraphSketch
            It equals the one that was written.

        Raises
        ------
        FormatError
            If the bytes are damaged, cut short, no sketch, or from a newer release.

        Notes
        -----
        Cost: linear in the bytes.

        Examples
        --------
        >>> import io
        >>> from livecut import GraphSketch
        >>> GraphSketch(seed=7).write_to(file := io.BytesIO())
        >>> GraphSketch.read_from(io.BytesIO(file.getvalue())).seed
        7
        """
        return cls._holding(*read_sketch(file, default_threads()))

    def __eq__(self, other: object) -> bool:
        """Whether ε, seed and edges are the same. Nodes without an edge do not count."""
        if not isinstance(other, Content):
            return NotImplemented
        if (self._epsilon, self._seed) != (other._epsilon, other._seed):
            return False
        difference = self.copy()._store
        with other._locked() as theirs:
            difference.add(theirs, -1)
        difference.settle()
        return not len(difference.occupied)

    __hash__ = None  # type: ignore[assignment]

    def __reduce__(self) -> tuple[Any, ...]:
        buffer = io.BytesIO()
        self.write_to(buffer)
        return type(self)._from_bytes, (buffer.getvalue(),)

    @classmethod
    def _from_bytes(cls, data: bytes) -> Self:
        return cls.read_from(io.BytesIO(data))
