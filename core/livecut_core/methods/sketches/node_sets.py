"""A fixed random share of all sets of 3 or 4 nodes, and those of them that hold a given pair.

A set is taken if its hash is below a limit. Where the hash is the sum of its nodes' hashes, the
last node must have its own in a known window, and sorted hashes lead straight to it.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from livecut_core.arrays import Ints
from livecut_core.jit import inlined, kernel
from livecut_core.methods.plan import Plan
from livecut_core.methods.randomness import BITS, key_state
from livecut_core.methods.sketches.cells import COUNT, KEY, LOW

DIGIT_BITS = 21
"""The cargo of a set has a digit for each of its pairs, three to a word."""
_RANGE = 2**BITS
_KEY_MASK = 2**40 - 1
_CHUNK = 2**15


class _Hashes(NamedTuple):
    by_node: Ints
    names: Ints
    """A set's key is the sum of its nodes' names, cut short so that many copies fit in a cell."""
    ordered: Ints
    """The hashes in order, twice round, and a last one beyond them all."""
    nodes: Ints
    """Whose these are."""
    starts: Ints
    """Where in `ordered` to look, by a hash's bits from `shift` up."""
    shift: int
    limit: int
    words: Ints
    """For hashing whole sets. Empty where hashes are added up."""


class NodeSets:
    """Takes about `per_pair` of the sets around any pair, and deals them to `levels` halvings."""

    def __init__(self, plan: Plan, order: int, per_pair: int, levels: int) -> None:
        count = plan.node_count
        self._order, self._levels = order, levels
        around = max(1, math.comb(max(count - 2, 0), order - 2))
        self.all = around <= per_pair
        """Whether every set is taken."""
        self._expected = min(around, per_pair)
        nodes = np.arange(count)
        hashes = plan.random.blocks(nodes)
        ranking = np.argsort(hashes)
        ordered = np.concatenate((hashes[ranking], hashes[ranking] + _RANGE, [3 * _RANGE]))
        shift = BITS - count.bit_length() - 1
        self._hashes = _Hashes(
            hashes,
            plan.random.derive(1).blocks(nodes) >> 3,
            plan.budget.hold(ordered),
            plan.budget.hold(np.tile(ranking, 2)),
            plan.budget.hold(ordered.searchsorted(np.arange(_RANGE >> shift) << shift)),
            shift,
            _RANGE * self._expected // around,
            plan.random.derive(2).words if plan.proven else nodes[:0].copy(),
        )

    @staticmethod
    def estimate(plan: Plan) -> int:
        return 80 * plan.node_count

    def around(self, sources: Ints, targets: Ints, counts: Ints) -> Iterator[tuple[Ints, Ints]]:
        """In chunks, an item for each pair and taken set around it, and the sets' levels."""
        step, room = max(1, _CHUNK // self._expected), 2 * max(_CHUNK, self._expected)
        start = 0
        while start < len(sources):
            part = slice(start, start + step)
            items, levels = np.zeros((room, 4), np.int64), np.empty(room, np.int64)
            pairs = sources[part], targets[part], counts[part]
            found = _around(self._hashes, self._order, *pairs, items, levels)
            if found > room:
                room = 2 * found
                continue
            yield items[:found], np.minimum(levels[:found], self._levels - 1)
            start += step


@inlined
def _digit_of_pair(u: int, v: int, c: int, d: int) -> tuple[int, int]:
    """The word and digit of the pair u < v in its set with `d` and, unless it is -1, `c`."""
    rank_u = (0 <= c < u) + (d < u)
    rank_v = 1 + (0 <= c < v) + (d < v)
    # As `patterns.pair_place` numbers the pairs.
    return divmod(rank_v * (rank_v - 1) // 2 + rank_u, 3)


@kernel
def _around(
    hashes: _Hashes,
    order: int,
    sources: Ints,
    targets: Ints,
    counts: Ints,
    items: Ints,
    levels: Ints,
) -> int:
    """Fill `items` and `levels` as far as they go, and return how many there are to write."""
    by_node, names, ordered, nodes, starts, shift, limit, words = hashes
    node_count, found = len(by_node), 0
    for pair in range(len(sources)):
        u, v = sources[pair], targets[pair]
        # A set of three has no node `c`, which -1 stands for.
        for c in range(node_count) if order == 4 else range(-1, 0):
            if c in (u, v):
                continue
            partial = by_node[u] + by_node[v] + (by_node[c] if c >= 0 else 0)
            name = names[u] + names[v] + (names[c] if c >= 0 else 0)
            # The last node's hash must bring the sum, modulo the range, below the limit.
            low = -partial & _RANGE - 1
            place, end = starts[low >> shift], low + limit
            if len(words):
                # Whole sets are hashed, so every node has to be tried.
                place, low, end = 0, 0, _RANGE
            while ordered[place] < end:
                d, value = nodes[place], ordered[place] - low
                place += 1
                if value < 0 or d <= c or d in (u, v):
                    continue
                if len(words):
                    value = key_state(words, name + names[d]) & _RANGE - 1
                    if value >= limit:
                        continue
                if found < len(items):
                    word, digit = _digit_of_pair(u, v, c, d)
                    items[found, KEY] = name + names[d] & _KEY_MASK
                    items[found, COUNT] = counts[pair]
                    items[found, LOW + word] = counts[pair] << DIGIT_BITS * digit
                    levels[found] = max(0, math.frexp(limit / (value + 1))[1] - 1)
                found += 1
    return found
