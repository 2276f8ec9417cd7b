"""From groups to their paths, as updates of a sketch."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from livecut_core.arrays import Bools, Floats, Ints
from livecut_core.errors import InputError
from livecut_core.hashing import mix, salted
from livecut_core.implied.adjacency import Spokes, runs
from livecut_core.jit import kernel
from livecut_core.stream import Updates

BATCH_PATHS = 2**21
MIN_FACTOR, MAX_FACTOR = 2.0**-32, 2.0**32
"""The product of any two weights from the first up to the second is a valid weight."""

_PATH_SALT = 0x7061746873


class Paths:
    """Paths as a stream of bounded `Updates`, which can be read again.

    `count` is their number. It includes the loops that parallel relationships make, which connect
    nothing. `left_out` has the size of each group that was too large, by middle node.
    """

    def __init__(self, members: Spokes, new: Bools, sign: int = 1) -> None:
        """The paths that use at least one `new` member. Hubs are middle nodes."""
        order = np.lexsort((new, members.hubs))
        self._members, self._sign = members.at(order), sign
        firsts, sizes = runs(self._members.hubs)
        # A member is paired with those before it in its group, where the new ones stand last.
        self._rows = np.flatnonzero(new[order])
        self._firsts = np.repeat(firsts, sizes)[self._rows]
        self._totals = np.cumsum(self._rows - self._firsts)
        self.count = int(self._totals[-1]) if len(self._totals) else 0
        self.left_out: dict[int, int] = {}

    def ends(self) -> Ints:
        """Nodes among which are the ends of all these paths."""
        members = self._members
        return members.tips[np.isin(members.hubs, members.hubs[self._rows])]

    def at_once(self) -> Updates:
        """All in one batch, whatever its size."""
        return self._batch(0, self.count)

    def __iter__(self) -> Iterator[Updates]:
        for start in range(0, self.count, BATCH_PATHS):
            yield self._batch(start, min(BATCH_PATHS, self.count - start))

    def _batch(self, start: int, size: int) -> Updates:
        out = Spokes.room_for(size)
        if size:
            place = int(np.searchsorted(self._totals, start, "right"))
            partner = self._rows[place] - (self._totals[place] - start)
            _pair_up(self._members, self._rows[place:], self._firsts[place:], partner, out)
        return Updates(*out, signs=np.full(size, -1, np.int8) if self._sign < 0 else None)


def paths_through(
    middles: ArrayLike,
    ends: ArrayLike,
    ids: ArrayLike | None = None,
    weights: ArrayLike | None = None,
    max_group_size: int | None = None,
) -> Paths:
    """The edges of the graph that relationships from middle nodes to ends imply.

    Parameters
    ----------
    middles, ends : arrays of node numbers
        One relationship a row. The two are separate id spaces, and only ends become nodes.
    ids : array of integers, optional
        A different one for each relationship; by default its row. A path's id is a hash of two.
    weights : array, optional
        A path weighs the product of its two. A relationship of weight 0 is in no group.
    max_group_size : int, optional
        Middle nodes with more relationships are left out, and listed in the result.

    Returns
    -------
    Paths
        Batches for `GraphSketch.apply`. Time follows the paths, and memory the relationships.

    Raises
    ------
    InputError
        For a weight that is neither 0 nor from 2**-32 up to 2**32.

    Examples
    --------
    >>> paths_through([0, 0, 0, 1, 1], [0, 1, 2, 0, 1]).count
    4
    """
    hubs, tips = np.asarray(middles, np.int64), np.asarray(ends, np.int64)
    factors = np.ones(len(hubs)) if weights is None else np.asarray(weights, np.float64)
    if len(bad := np.flatnonzero(~is_factor(factors) & (factors != 0))):
        raise InputError(
            f"A relationship weighs {factors[bad[0]]}. A path weighs the product of two, so each "
            "must be 0, or from 2**-32 up to 2**32."
        )
    rows = np.arange(len(hubs)) if ids is None else np.asarray(ids, np.int64)
    members = Spokes(hubs, tips, rows, factors).at(factors != 0)
    sizes = np.bincount(members.hubs)
    large = sizes > (len(hubs) if max_group_size is None else max_group_size)
    members = members.at(~large[members.hubs])
    paths = Paths(members, np.ones(len(members.ids), np.bool_))
    paths.left_out = dict(zip(np.flatnonzero(large).tolist(), sizes[large].tolist(), strict=True))
    return paths


def is_factor(weights: Floats) -> Bools:
    """Which of these a relationship on a path may weigh."""
    fits: Bools = (weights >= MIN_FACTOR) & (weights < MAX_FACTOR)
    return fits


@kernel
def _pair_up(members: Spokes, rows: Ints, firsts: Ints, partner: int, out: Spokes) -> None:
    """Fill `out`, starting with the path of `rows[0]` and `partner`."""
    _, tips, ids, weights = members
    place = 0
    for path in range(len(out.ids)):
        while partner == rows[place]:
            place += 1
            partner = firsts[place]
        row = rows[place]
        out.hubs[path], out.tips[path] = tips[row], tips[partner]
        lower, higher = min(ids[row], ids[partner]), max(ids[row], ids[partner])
        out.ids[path] = mix(salted(lower, _PATH_SALT) + higher)
        out.weights[path] = weights[row] * weights[partner]
        partner += 1
