"""Turn decoded levels into one estimated weight a pair."""

import warnings
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from livecut_core.arrays import Floats, Ints
from livecut_core.errors import DecodeError, RepeatedPairWarning, StreamError
from livecut_core.graph.graph import Graph
from livecut_core.graph.pairs import number_pairs
from livecut_core.hashing import salted, uniform
from livecut_core.jit import kernel
from livecut_core.live.decode.calibrate import Known, calibrated, worst_error
from livecut_core.live.decode.merging import Levels
from livecut_core.live.decode.peel import Found, ends_of
from livecut_core.live.decode.recover import Decoded
from livecut_core.live.decode.sample import Sample, restricted
from livecut_core.live.storage.entries import NO_ID, NODE_BITS, split_key
from livecut_core.live.storage.machine import power_of_two, release_freed_memory
from livecut_core.prefetch import AHEAD, prefetch

Bytes = NDArray[np.uint8]

_CERTAIN, _RAW, _VARIANCE, _COIN = range(4)
_WITHOUT_ID, _FLOOR = range(2)
_GIVE_BACK_FROM = 2**20


@dataclass(frozen=True, eq=False)
class Estimate:
    """A sample, and by pair what is needed to thin it further."""

    sample: Sample
    raw: Floats
    """The weight seen, over the chance of seeing it."""
    variance: Floats
    coins: Floats
    """Uniform in [0, 1) and fixed by hashes, so that thinning is stable as the graph changes."""
    floors: Bytes
    """The lowest level at which the pair's edges were seen."""


def estimate(decoded: Decoded, nodes: Ints, epsilon: float, salt: int) -> Estimate:
    """Uses up `decoded.levels`, which take as much memory as the result."""
    node_count, levels = len(decoded.groups), decoded.levels
    exact = not (decoded.missed.any() or any(len(level.estimates) for level in levels))
    size = 0 if exact else sum(len(level.merged_at) for level in levels)
    _give_back(size)
    ends = ends_of(np.concatenate([np.empty(0, np.int64), *(level.found.keys for level in levels)]))
    sources, targets, pairs = number_pairs(node_count, *ends)
    del ends
    sums, copies = np.zeros((4, len(sources))), np.zeros(len(sources), np.int64)
    marks = np.zeros((2, len(sources)), np.uint8)
    start = 0
    while levels:
        level = levels.pop(0)
        stop = start + len(level.merged_at)
        edges = level.found, level.merged_at, level.estimates
        _add_level(edges, level.level, salt, pairs[start:stop], (sums, copies, marks))
        start = stop
        del level, edges
    del pairs
    _give_back(size)

    seen = Graph(node_count, sources, targets, sums[_CERTAIN])
    _check_repeats(seen, marks[_WITHOUT_ID], exact)
    degrees, variance = seen.degrees + decoded.missed, sums[_VARIANCE]
    graph, sampled, stated = seen, np.zeros(len(seen), np.bool_), 0.0
    if not exact:
        # Beside an edge too heavy to be missed, a light one between the same nodes can be.
        short = decoded.missed > 0
        sampled = (variance > 0) | (marks[_FLOOR] > 0) & short[sources] & short[targets]
        _check_total(sums[_RAW].sum(), degrees.sum() / 2, epsilon * decoded.widening)
        graph = seen.reweighted(_calibrate(seen, sums, decoded))
        stated = max(epsilon * decoded.widening, worst_error(graph.degrees, degrees))
    sample = Sample(
        nodes=nodes,
        graph=graph,
        certain=seen.weights,
        copies=copies,
        sampled=sampled,
        groups=np.arange(node_count) if exact else decoded.groups,
        degrees=degrees,
        exact=exact,
        epsilon=stated,
    )
    raw = seen.weights if exact else sums[_RAW]
    floors = marks[_FLOOR] * (not exact)
    _give_back(size)
    return Estimate(sample, raw, variance, sums[_COIN], floors)


def _give_back(edge_count: int) -> None:
    """Each step's arrays are too large for the holes that the last one left in the heap."""
    if edge_count >= _GIVE_BACK_FROM:
        release_freed_memory()


def _calibrate(seen: Graph, sums: Floats, decoded: Decoded) -> Floats:
    """Share out each node's missed weight. Exact edges stay out, as they could drown the rest."""
    sampled = sums[_VARIANCE] > 0
    part, places = restricted(seen, sampled)
    degrees = Known(
        np.arange(seen.node_count), part.degrees + decoded.missed, decoded.missed_variance
    )
    raw = part.reweighted(sums[_RAW][places] * sampled[places])
    fitted = calibrated(raw, sums[_VARIANCE][places], part.weights, [degrees])
    del raw, part
    weights = seen.weights.copy()
    weights[sampled] = fitted[sampled[places]]
    return weights


@kernel
def _add_level(
    edges: tuple[Found, Levels, Floats],
    level: int,
    salt: int,
    pairs: Ints,
    out: tuple[Floats, Ints, Bytes],
) -> None:
    ((keys, copies, weights), merged_at, estimates), (sums, counts, marks) = edges, out
    for index in range(len(keys)):
        soon = pairs[min(index + AHEAD, len(keys) - 1)]
        for row in (_CERTAIN, _RAW, _COIN):
            prefetch(sums, row * sums.shape[1] + soon)
        prefetch(counts, soon)
        kind, pair, weight = split_key(keys[index])[2], pairs[index], weights[index]
        # The edge was seen because its level is above the merge: one chance in `scale`.
        floor = max(merged_at[index] + 1, kind % NO_ID)
        scale = power_of_two(floor - kind % NO_ID)
        sums[_CERTAIN, pair] += weight
        if len(estimates) and estimates[index]:
            sums[_VARIANCE, pair] += (weight * scale) ** 2 / 12
            weight = estimates[index]
        sums[_RAW, pair] += weight * scale
        counts[pair] += copies[index]
        # Rows that stay zero take no memory.
        if scale > 1:
            sums[_VARIANCE, pair] += weight * weight / copies[index] * scale * (scale - 1)
        if merged_at[index] >= 0:
            marks[_FLOOR, pair] = merged_at[index] + 1
        if kind >= NO_ID:
            marks[_WITHOUT_ID, pair] = min(marks[_WITHOUT_ID, pair] + copies[index], 2)
        # A lone edge's coin continues the tosses that set its level, so the thinned sample is the
        # same wherever the merge fell. For several copies that would favour the heavier pairs.
        toss = uniform(salted(keys[index] & 2 ** (2 * NODE_BITS) - 1, salt))
        lone = counts[pair] == 1
        sums[_COIN, pair] = (1 + toss) * power_of_two(floor - level - 1) if lone else toss


def _check_repeats(seen: Graph, copies_without_id: Bytes, exact: bool) -> None:
    if copies_without_id.max(initial=0) < 2:
        return
    pair = np.argmax(copies_without_id)
    message = (
        f"The pair ({seen.sources[pair]}, {seen.targets[pair]}) was inserted more than once "
        "without ids, so its copies are not sampled separately. Pass `ids` for repeated pairs."
    )
    if not exact:
        raise StreamError(message)
    warnings.warn(message, RepeatedPairWarning, stacklevel=2)


def _check_total(estimated: float, true: float, epsilon: float) -> None:
    """The total is a sum of cuts, and far steadier than any one of them if the ids are distinct."""
    if abs(estimated - true) > max(epsilon, 0.1) * true:
        raise DecodeError(
            f"The sample stands for a total weight of {estimated:.6g}, but the graph weighs "
            f"{true:.6g}. This happens when many edges share an id: give each edge its own."
        )
