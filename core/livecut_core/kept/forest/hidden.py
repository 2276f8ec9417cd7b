"""Find the edges that leave a subtree where the lists do not show them: in its summed tables."""

from collections.abc import Iterator

import numpy as np

from livecut_core.arrays import Ints
from livecut_core.errors import DecodeError
from livecut_core.kept.forest.labels import key_label
from livecut_core.kept.forest.links import move
from livecut_core.kept.forest.records import NONE, PARTIAL, Forest
from livecut_core.kept.forest.trees import subtrees
from livecut_core.live.decode.level import LevelReader
from livecut_core.live.decode.peel import Found
from livecut_core.live.decode.recover import check_edges
from livecut_core.live.storage.entries import NODE_BITS, split_key
from livecut_core.live.store import Store

_PAIR_MASK = 2 ** (2 * NODE_BITS) - 1


def move_by_tables(forest: Forest, store: Store, node: int) -> None:
    """Hang a subtree, whose link is dead or which has none, on an edge that leaves it."""
    members = subtrees(forest, np.array([node]), NONE)
    for found, _ in _leaving(store, members):
        if len(found.keys):
            key, copies = int(found.keys[0]), int(found.copies[0])
            low, high, _ = split_key(key)
            inner, outer = (low, high) if low in members else (high, low)
            label = int((found.copies[:1] * key_label(key, store.layout))[0])
            move(forest, node, inner, outer, (label, copies, True))
            return
    raise DecodeError(
        "A table of the sketch will not peel. Check that no two edges share an id, that "
        "repeated pairs have ids, and that each delete repeats its insert's id and weight. "
        "If so, this seed was unlucky: build the sketch again with another."
    )


def claim_if_lone(forest: Forest, store: Store, node: int) -> None:
    """If all that leaves a subtree is copies of its own link, count them as that link's."""
    above, copies = int(forest.parent[node]), 0
    pair = min(node, above) | max(node, above) << NODE_BITS
    for found, stuck in _leaving(store, subtrees(forest, np.array([node]), NONE)):
        if stuck or (found.keys & _PAIR_MASK != pair).any():
            return
        copies += int(found.copies.sum())
    record = forest.records[node : node + 1]
    record["own"] += record["label"] * (1 if node < above else -1)
    record["label"], record["copies"] = 0, copies
    record["flags"] &= ~np.uint8(PARTIAL)


def only_other_way(forest: Forest, store: Store, node: int) -> tuple[int, int] | None:
    """The ends of the other edge, if just two leave a subtree. One of them is its link."""
    link = sorted((node, int(forest.parent[node])))
    pairs: list[tuple[int, int]] = []
    for found, stuck in _leaving(store, subtrees(forest, np.array([node]), NONE)):
        if stuck or len(pairs) + found.copies.sum() > 2:
            return None
        pairs += [split_key(key)[:2] for key in np.repeat(found.keys, found.copies).tolist()]
    if len(pairs) != 2:
        return None
    return pairs[1] if list(pairs[0]) == link else pairs[0]


def _leaving(store: Store, members: Ints) -> Iterator[tuple[Found, bool]]:
    """Level by level, from the sparsest: the edges that came out, and whether more are left."""
    outside = np.ones(store.node_count, np.int64)
    outside[members] = 0
    reader = LevelReader(store, np.sort(members))
    while reader.descend():
        found, stuck = reader.read(outside, 1)
        check_edges(found)
        yield found, bool(stuck[0])
