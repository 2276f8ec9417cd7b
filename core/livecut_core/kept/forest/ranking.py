"""The best few nodes by some score, without a look at every node.

Each ranking remembers the best score in each block of 256 ids. A change only marks its blocks as
stale, which costs next to nothing however many bridges it makes.
"""

import numpy as np

from livecut_core.arrays import Floats, Ints
from livecut_core.jit import kernel
from livecut_core.kept.forest.labels import entry_weight, read_pair
from livecut_core.kept.forest.records import (
    BLOCK_BITS,
    BRIDGE,
    DOWN,
    PRESENT,
    ROOTED,
    Forest,
    join_impact,
)
from livecut_core.live.storage.entries import Layout, entry_at
from livecut_core.live.storage.machine import words_at
from livecut_core.live.storage.nodes import LIST, SIZE, TABLE_COUNT, row_of
from livecut_core.live.store import Store

(
    WORST_SINGLE_LINK,
    MOST_BELOW_BRIDGE,
    LARGEST_TREE,
    SMALLEST_TREE,
    LIGHTEST_LONE_LINK,
    LIGHTEST_NODE,
) = range(6)
"""A *lone* link is the only pair across its cut, however many edges it is. One whose
weight cannot be read scores 0."""
_RANKINGS = 6
_BLOCK = 1 << BLOCK_BITS


class Rankings:
    def __init__(self, forest: Forest, store: Store) -> None:
        self._forest, self._store = forest, store
        self._bests = np.empty((_RANKINGS, len(forest.stale)))

    def best(self, ranking: int, limit: int, id_count: int) -> tuple[Ints, Floats]:
        """Up to `limit` nodes and their scores, highest first. In a tie the lower id is first."""
        store = self._store
        given = self._forest, store.address, store.layout, ranking, id_count
        bests = self._bests[ranking, : -(-id_count // _BLOCK)]
        _refresh(*given, bests)
        # What the lists tell can change with no edge changing, as a table opens or closes.
        as_remembered = False
        while not as_remembered:
            blocks = _highest(bests, limit)
            least = bests[blocks[-1]] if len(blocks) == limit else -np.inf
            blocks.sort()
            scores, as_remembered = _scores(*given, blocks, bests)
        places = np.flatnonzero(scores >= least if least > -np.inf else scores > least)
        places = places[_highest(scores[places], limit)]
        return blocks[places >> BLOCK_BITS] * _BLOCK + places % _BLOCK, scores[places]


def _highest(scores: Floats, limit: int) -> Ints:
    """The places of the highest scores, in order. Those of -inf do not count."""
    if limit == 1 and len(scores):
        places = np.array([scores.argmax()])
    elif limit < len(scores):
        least = np.partition(scores, -limit)[-limit]
        places = np.append(np.flatnonzero(scores > least), np.flatnonzero(scores == least)[:limit])
    else:
        places = np.arange(len(scores))
    places = places[np.argsort(-scores[places], kind="stable")[:limit]]
    return np.compress(scores[places] > -np.inf, places)


@kernel
def _refresh(
    forest: Forest, rows: int, layout: Layout, ranking: int, id_count: int, bests: Floats
) -> None:
    stale, scores = forest.stale, np.empty(_BLOCK)
    for block in range(len(bests)):
        if stale[block] >> ranking & 1:
            stale[block] &= ~(1 << ranking)
            bests[block] = _score_block(forest, rows, layout, ranking, id_count, block, scores)


@kernel
def _scores(
    forest: Forest,
    rows: int,
    layout: Layout,
    ranking: int,
    id_count: int,
    blocks: Ints,
    bests: Floats,
) -> tuple[Floats, bool]:
    scores, as_remembered = np.empty(len(blocks) * _BLOCK), True
    for place in range(len(blocks)):
        part = scores[place * _BLOCK :]
        best = _score_block(forest, rows, layout, ranking, id_count, blocks[place], part)
        as_remembered, bests[blocks[place]] = as_remembered and best == bests[blocks[place]], best
    return scores, as_remembered


@kernel
def _score_block(
    forest: Forest,
    rows: int,
    layout: Layout,
    ranking: int,
    id_count: int,
    block: int,
    scores: Floats,
) -> float:
    """Returns the best. A node that is not ranked scores -inf."""
    parent, records, rooted, best = forest.parent, forest.records, forest.figures[ROOTED], -np.inf
    for place in range(_BLOCK):
        node, score = block * _BLOCK + place, -np.inf
        if node < id_count and records[node]["flags"] & PRESENT:
            record, above = records[node], parent[node] + 0
            bridge = record["flags"] & BRIDGE != 0
            if ranking == WORST_SINGLE_LINK:
                if bridge and record["redundancy"] == 1 and not (rooted and record["roots"]):
                    score = join_impact(record["whole"], record["part"])
            elif ranking == MOST_BELOW_BRIDGE:
                score = record["count"] if bridge else score
            elif ranking == LARGEST_TREE:
                down = record["flags"] & DOWN and record["count"] == 1
                score = record["count"] if above < 0 and not down else score
            elif ranking == SMALLEST_TREE:
                score = -record["count"] if above < 0 else score
            elif ranking == LIGHTEST_LONE_LINK:
                if above >= 0 and record["label"] == 0:
                    _, _, weight, partial = read_pair(rows, layout, node, above)
                    score = 0.0 if partial else -weight
            else:
                score = -_listed_degree(rows, layout.width, node)
        scores[place], best = score, max(best, score)
    return best


@kernel
def _listed_degree(rows: int, width: int, node: int) -> float:
    """Infinite for a node with tables."""
    row, degree = row_of(rows, node), 0.0
    if row[TABLE_COUNT]:
        return np.inf
    for index in range(row[SIZE]):
        entry, fraction = entry_at(words_at(row[LIST]), width, index)
        degree += entry_weight(entry, fraction)
    return degree
