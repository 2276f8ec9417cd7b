"""The pairs that watches send their flows through, kept current one change at a time."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from livecut_core.arrays import Floats, Ints
from livecut_core.jit import kernel
from livecut_core.live.decode.sample import Sample

Places: TypeAlias = NDArray[np.int32]

NO_ARC = -1
PRECISE = 2.0**-20
"""What is left of a sum is trusted while it is at least this share of what the sum once was."""
_SPARE = 1024


class Links(NamedTuple):
    """Pair p has the arcs 2p and 2p + 1, which are opposite. Each node's arcs form a chain.

    There is room for half as many nodes and pairs again. A pair whose edges are all gone stays,
    with weight 0.
    """

    first: Places
    """By node, the start of its chain."""
    arc_counts: Places
    following: Places
    heads: Places
    weights: Floats
    peaks: Floats
    """By pair, its greatest weight since it last had none."""
    copies: Places
    used: Ints
    """One entry: the number of pairs."""


def links_of(sample: Sample) -> Links:
    """The edges that the sample really saw, so no cut of the links is too heavy."""
    graph = sample.graph
    nodes, pairs = (size + size // 2 + _SPARE for size in (graph.node_count, len(graph)))
    links = Links(
        np.full(nodes, NO_ARC, np.int32),
        np.zeros(nodes, np.int32),
        np.empty(2 * pairs, np.int32),
        np.empty(2 * pairs, np.int32),
        np.zeros(pairs),
        np.zeros(pairs),
        np.zeros(pairs, np.int32),
        np.zeros(1, np.int64),
    )
    _append_all(links, graph.sources, graph.targets)
    links.weights[: len(graph)] = links.peaks[: len(graph)] = sample.certain
    links.copies[: len(graph)] = sample.copies
    return links


@kernel
def change(links: Links, sources: Ints, targets: Ints, amounts: Floats, pairs: Ints) -> int:
    """Insert an edge for each positive amount, and delete one for each negative.

    Fills `pairs` with those that changed and returns their number. Returns -1 if the links have
    to be made anew: there is no more room, or rounding has spoilt a weight.
    """
    count = 0
    for i in range(len(sources)):
        near, far, amount = sources[i], targets[i], amounts[i]
        if near == far or amount == 0:
            continue
        if max(near, far) >= len(links.first) or links.used[0] == len(links.weights):
            return -1
        pair = _find(links, near, far)
        if amount > 0:
            pair = pair if pair >= 0 else _append(links, near, far)
            links.copies[pair] += 1
            links.weights[pair] += amount
            links.peaks[pair] = max(links.peaks[pair], links.weights[pair])
        elif pair < 0:
            continue  # An edge that the sample missed.
        elif links.copies[pair] <= 1:
            links.copies[pair], links.weights[pair], links.peaks[pair] = 0, 0.0, 0.0
        else:
            links.copies[pair] -= 1
            links.weights[pair] += amount
            if links.weights[pair] < PRECISE * links.peaks[pair]:
                return -1
        pairs[count] = pair
        count += 1
    return count


@kernel
def _find(links: Links, near: int, far: int) -> int:
    if links.arc_counts[far] < links.arc_counts[near]:
        near, far = far, near
    arc = links.first[near]
    while arc != NO_ARC and links.heads[arc] != far:
        arc = links.following[arc]
    return int(arc >> 1)


@kernel
def _append(links: Links, near: int, far: int) -> int:
    pair = int(links.used[0])
    links.used[0] += 1
    for arc, tail, head in ((2 * pair, near, far), (2 * pair + 1, far, near)):
        links.heads[arc], links.following[arc], links.first[tail] = head, links.first[tail], arc
        links.arc_counts[tail] += 1
    return pair


@kernel
def _append_all(links: Links, sources: Ints, targets: Ints) -> None:
    for i in range(len(sources)):
        _append(links, sources[i], targets[i])
