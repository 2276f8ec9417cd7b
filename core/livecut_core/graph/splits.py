"""What each node's loss leaves of its component, from one depth-first search.

Nodes go by their rank in the search, so that a subtree is a range of ranks.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from livecut_core.arrays import Bools, Ints
from livecut_core.jit import kernel

_ANCHORED = -1


class Neighbours(NamedTuple):
    """Node v's are `nodes[offsets[v]:offsets[v + 1]]`. One may be listed several times."""

    offsets: Ints
    nodes: Ints


class Splits:
    """The subtrees that hang on one node alone (Hopcroft and Tarjan, 1973).

    The search covers the components of `starts`. If they are `anchored`, a subtree that holds
    one of them does not hang. Arrays without a note have one entry for each holder: a node on
    which something hangs.
    """

    def __init__(self, neighbours: Neighbours, starts: Ints, anchored: bool = False) -> None:
        is_anchor, hangs = np.zeros((2, len(neighbours.offsets) - 1), np.bool_)
        is_anchor[starts] = anchored
        # Large arrays come from numpy, which asks for huge pages. A kernel's own do not.
        columns = np.empty((6, len(hangs)), np.int64)
        seen = _search(*neighbours, starts, is_anchor, columns, hangs)
        self.order, parents, self.below = columns[:3, :seen]
        """By rank: the node, and the size of its subtree."""
        self.tops = np.flatnonzero(parents < 0)
        """By component, its first rank."""
        self.hanging = np.flatnonzero(hangs)
        """The first rank of each subtree that hangs."""
        holds = np.zeros(len(parents), np.bool_)
        holds[parents[self.hanging]] = True
        self.holders = np.flatnonzero(holds)
        self.holder_of = (np.cumsum(holds) - 1)[parents[self.hanging]]
        """By hanging subtree, its holder's place in `holders`."""
        self._sizes = self.below[self.hanging]

    @cached_property
    def nodes(self) -> Ints:
        return np.asarray(self.order[self.holders])

    @cached_property
    def held(self) -> Ints:
        """The nodes in the subtrees that hang on it."""
        return self._reduced(np.add, self._sizes, 0)

    @cached_property
    def component(self) -> Ints:
        """The first rank of its component."""
        return self.tops[np.searchsorted(self.tops, self.holders, "right") - 1]

    @cached_property
    def rest(self) -> Ints:
        """The nodes of its component that do not hang on it. They are one part, or none."""
        return np.asarray(self.below[self.component] - 1 - self.held)

    @cached_property
    def part_counts(self) -> Ints:
        return np.bincount(self.holder_of, minlength=len(self.holders)) + (self.rest > 0)

    @cached_property
    def largest_hanging(self) -> Ints:
        """The first rank of the largest subtree that hangs on it."""
        count = max(1, len(self.order))
        return self._reduced(np.maximum, self._sizes * count + self.hanging, 0) % count

    @property
    def largest_part(self) -> Ints:
        return np.asarray(np.maximum(self.below[self.largest_hanging], self.rest))

    @property
    def smallest_part(self) -> Ints:
        hanging = self._reduced(np.minimum, self._sizes, len(self.order))
        return np.where(self.rest > 0, np.minimum(hanging, self.rest), hanging)

    def lesser_parts(self, holder: int) -> list[Ints]:
        """The nodes of each part that one holder leaves, but for the largest."""
        top, firsts = self.component[holder], self.hanging[self.holder_of == holder]
        parts = [np.arange(first, first + self.below[first]) for first in firsts]
        taken = np.concatenate([self.holders[[holder]], *parts])
        parts.append(np.setdiff1d(np.arange(top, top + self.below[top]), taken))
        return [self.order[part] for part in sorted(parts, key=len)[:-1] if len(part)]

    def _reduced(self, operation: np.ufunc, values: Ints, initial: int) -> Ints:
        reduced = np.full(len(self.holders), initial, np.int64)
        operation.at(reduced, self.holder_of, values)
        return reduced


@kernel
def _search(
    offsets: Ints, neighbours: Ints, starts: Ints, is_anchor: Bools, columns: Ints, hangs: Bools
) -> int:
    """Fill in, by rank, the node, its parent's rank, its subtree's size, and whether that hangs.

    Returns the number of nodes that were reached.
    """
    order, parents, below = columns[0], columns[1], columns[2]
    lowest, untried, rank = columns[3], columns[4], columns[5]
    rank[:] = -1
    seen = 0
    for start in starts:
        node, at = start, -1
        while rank[node] < 0 or at >= 0:
            if rank[node] < 0:
                rank[node], order[seen], parents[seen] = seen, node, at
                lowest[seen] = _ANCHORED if is_anchor[node] else seen
                untried[seen], at = offsets[node], seen
                seen += 1
            elif untried[at] < offsets[order[at] + 1]:
                node = neighbours[untried[at]]
                untried[at] += 1
                if rank[node] >= 0:
                    lowest[at] = min(lowest[at], rank[node])
            else:
                below[at], parent = seen - at, parents[at]
                if parent >= 0:
                    hangs[at] = lowest[at] >= parent
                    lowest[parent] = min(lowest[parent], lowest[at])
                at = parent
    return seen
