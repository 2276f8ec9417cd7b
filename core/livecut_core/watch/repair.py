"""Restore the proof that a cut is minimum, by searches that start where the change was.

The proof is a pseudoflow: a flow in which a node may take in more than it passes on (an excess)
or less (a deficit). A cut is minimum if its pairs are full from the inside out, every excess is
inside and every deficit is outside (Hochbaum, "The pseudoflow algorithm", 2008).

A change can leave an excess outside. That is pushed to targets and deficits in Dinic's phases,
and the nodes that it can still reach when no more fits go inside. A deficit inside is the mirror
image, so the kernels take a `sign`: 1 for the one, and -1 for the other.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from livecut_core.arrays import Bools, Floats, Ints
from livecut_core.jit import kernel
from livecut_core.watch.links import NO_ARC, Links, Places

SOURCE, TARGET, NEITHER = 1, -1, 0
CROSSING, STEPS = range(2)
UNSEEN = -1


class Proof(NamedTuple):
    roles: NDArray[np.int8]
    inside: Bools
    excess: Floats
    flows: Floats
    """By pair, along its even arc."""
    largest: Floats
    """One entry: the most that a pair has carried, which bounds the rounding."""
    crossing: Places
    """Every pair that crosses the cut, and some that once did."""
    listed: Bools
    """By pair, whether it is in `crossing`."""
    counts: Ints
    """The length of `crossing`, and the number of arcs that searches have looked at."""


class Scratch(NamedTuple):
    """Arrays by node for one search at a time. Between searches every depth is `UNSEEN`."""

    depths: Places
    queue: Places
    untried: Places
    path: Places


@kernel
def fit(links: Links, proof: Proof, pairs: Ints, upset: Ints) -> int:
    """Fit the flows of `pairs` to their new weights. Lists the nodes that this upsets."""
    count = 0
    for pair in pairs:
        tail, head, weight = links.heads[2 * pair + 1], links.heads[2 * pair], links.weights[pair]
        flow = min(max(proof.flows[pair], -weight), weight)
        if proof.inside[tail] != proof.inside[head]:
            flow = weight if proof.inside[tail] else -weight
            _list(proof, pair)
        if flow != proof.flows[pair]:
            proof.excess[tail] -= flow - proof.flows[pair]
            proof.excess[head] += flow - proof.flows[pair]
            proof.flows[pair], proof.largest[0] = flow, max(proof.largest[0], abs(flow))
            upset[count], upset[count + 1] = tail, head
            count += 2
    return count


@kernel
def drain(links: Links, proof: Proof, scratch: Scratch, upset: Ints, sign: int, steps: int) -> bool:
    """Set right those of `upset` that are on the wrong side. False if `steps` did not suffice."""
    limit = proof.counts[STEPS] + steps
    while True:
        starts, reached, found = _layer(links, proof, scratch, upset, sign, limit)
        in_time = proof.counts[STEPS] <= limit
        if in_time and found:
            for start in scratch.queue[:starts]:
                _block(links, proof, scratch, int(start), sign)
        elif in_time:
            _move(links, proof, scratch.queue[:reached], sign)
        for node in scratch.queue[:reached]:
            scratch.depths[node] = UNSEEN
        if not (in_time and found):
            return bool(in_time)


@kernel
def tally(links: Links, proof: Proof) -> float:
    """The weight of the cut. Pairs that no longer cross come off the list."""
    total, count = 0.0, 0
    for pair in proof.crossing[: proof.counts[CROSSING]]:
        crosses = proof.inside[links.heads[2 * pair]] != proof.inside[links.heads[2 * pair + 1]]
        proof.listed[pair] = crosses and links.weights[pair] > 0
        if proof.listed[pair]:
            proof.crossing[count], total = pair, total + links.weights[pair]
            count += 1
    proof.counts[CROSSING] = count
    return total


@kernel
def _layer(
    links: Links, proof: Proof, scratch: Scratch, upset: Ints, sign: int, limit: int
) -> tuple[int, int, bool]:
    """Search from the nodes that have something to give, until enough takers are in sight.

    Returns how many of the queue are givers, its length, and whether a taker is in it.
    """
    depths, queue, untried, _ = scratch
    end, unplaced, found = 0, 0.0, False
    for node in upset:
        gives = _surplus(proof, node, sign)
        if gives > 0 and proof.inside[node] == (sign < 0) and depths[node] == UNSEEN:
            depths[node], queue[end], untried[node] = 0, node, links.first[node]
            end, unplaced = end + 1, unplaced + gives
    starts, front = end, 0
    while front < end and unplaced > 0 and proof.counts[STEPS] <= limit:
        near, front = int(queue[front]), front + 1
        arc = int(links.first[near]) if _surplus(proof, near, sign) >= 0 else NO_ARC
        while arc != NO_ARC:
            far, spare = int(links.heads[arc]), _spare(links, proof, arc, sign)
            proof.counts[STEPS] += 1
            if spare > 0 and depths[far] == UNSEEN and proof.inside[far] == (sign < 0):
                depths[far], queue[end], untried[far] = depths[near] + 1, far, links.first[far]
                end += 1
                takes = -_surplus(proof, far, sign)
                if takes > 0:
                    unplaced, found = unplaced - min(takes, spare), True
            arc = int(links.following[arc])
    return starts, end, found


@kernel
def _block(links: Links, proof: Proof, scratch: Scratch, start: int, sign: int) -> None:
    """Fill every path from `start` to a taker that goes one layer deeper at each step."""
    depths, _, untried, path = scratch
    node, length = start, 0
    while _surplus(proof, start, sign) > 0:
        arc = int(untried[node])
        if _surplus(proof, node, sign) < 0:
            _push(links, proof, path[:length], sign)
            node, length = start, 0
        elif arc == NO_ARC:
            if length == 0:
                return
            length -= 1
            node = int(links.heads[path[length] ^ 1])
            untried[node] = links.following[untried[node]]
        elif depths[links.heads[arc]] == length + 1 and _spare(links, proof, arc, sign) > 0:
            path[length], node = arc, int(links.heads[arc])
            length += 1
        else:
            untried[node] = links.following[arc]


@kernel
def _push(links: Links, proof: Proof, path: Places, sign: int) -> None:
    """Send all that fits. Whatever limits that ends up at exactly 0, so no tolerance is needed."""
    giver, taker = int(links.heads[path[0] ^ 1]), int(links.heads[path[-1]])
    amount = min(_surplus(proof, giver, sign), -_surplus(proof, taker, sign))
    for arc in path:
        amount = min(amount, _spare(links, proof, int(arc), sign))
    for arc in path:
        pair, way = arc >> 1, -sign if arc & 1 else sign
        carried = links.weights[pair]
        if amount < _spare(links, proof, int(arc), sign):
            carried = min(carried, way * proof.flows[pair] + amount)
        proof.flows[pair], proof.largest[0] = way * carried, max(proof.largest[0], abs(carried))
    proof.excess[giver] -= sign * amount
    proof.excess[taker] += sign * amount


@kernel
def _move(links: Links, proof: Proof, nodes: Places, sign: int) -> None:
    for node in nodes:
        proof.inside[node] = sign > 0
    for node in nodes:
        arc = int(links.first[node])
        while arc != NO_ARC:
            if proof.inside[links.heads[arc]] != (sign > 0):
                _list(proof, arc >> 1)
            arc = int(links.following[arc])


@kernel
def _surplus(proof: Proof, node: int, sign: int) -> float:
    """What a node has to give or, if negative, can take."""
    if proof.roles[node] != NEITHER:
        return np.inf if proof.roles[node] == sign else -np.inf
    return float(sign * proof.excess[node])


@kernel
def _spare(links: Links, proof: Proof, arc: int, sign: int) -> float:
    return float(links.weights[arc >> 1] - (-sign if arc & 1 else sign) * proof.flows[arc >> 1])


@kernel
def _list(proof: Proof, pair: int) -> None:
    if not proof.listed[pair]:
        proof.listed[pair], proof.crossing[proof.counts[CROSSING]] = True, pair
        proof.counts[CROSSING] += 1
