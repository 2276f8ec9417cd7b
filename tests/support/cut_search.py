"""Search for the cut on which a sparsifier is most wrong, in time linear in the graph.

The figure is a lower bound on the true worst error, and it owes nothing to livecut. The search
tries every node, every pair of neighbours and every prefix of the nodes, climbs from the worst of
those, and anneals a cut through the middle. Then it contracts clusters and does the same again.
"""

from typing import NamedTuple

import numba
import numpy as np
from scipy import sparse

_ANNEALING_SWEEPS, _CLIMBING_SWEEPS, _STARTS = 24, 12, 2
_compiled = numba.njit(cache=True, error_model="numpy")


class Errors(NamedTuple):
    node: float
    """Of the worst single node."""
    cut: float
    """Of the worst cut found, single nodes included."""


def worst_errors(node_count, true, kept):
    """`true` and `kept` are (sources, targets, weights). Infinite if `kept` has a false pair."""
    true, kept = (_matrix(node_count, *edges[:3]) for edges in (true, kept))
    # One matrix holds both: the true weight, and as its imaginary part the error.
    both = true + 1j * (kept - true)
    del true, kept
    both = (both + both.T).tocsr()
    if (both.data.real <= 0).any():
        return Errors(np.inf, np.inf)
    node, worst = _largest_ratio(both.sum(axis=1)), 0.0
    while both.data.imag.any():
        graph = both.indptr, both.indices, both.data.real.copy(), both.data.imag.copy()
        names, labels = np.unique(_clusters(*graph[:3]), return_inverse=True)
        worst = max(worst, _search(graph, both.sum(axis=1), labels))
        both = both.tocoo()
        rows, columns = labels[both.row], labels[both.col]
        across = rows != columns
        entries = both.data[across], (rows[across], columns[across])
        both = sparse.csr_array(entries, (len(names), len(names)))
    return Errors(node, max(node, worst))


def _matrix(node_count, sources, targets, weights):
    weights = np.ones(len(sources)) if weights is None else weights
    real = (sources != targets) & (weights != 0)
    ends = [end(sources, targets)[real].astype(np.int32) for end in (np.minimum, np.maximum)]
    return sparse.csr_array((weights[real], ends), (node_count, node_count))


def _largest_ratio(sums):
    real = sums.real > 0
    return float(np.abs(sums.imag[real] / sums.real[real]).max(initial=0))


def _search(graph, sums, labels):
    degrees, errors = sums.real.copy(), sums.imag.copy()
    ratios, nodes = errors / np.where(degrees > 0, degrees, np.inf), np.arange(len(sums))
    worst = _largest_ratio(sums)
    for sign in (1.0, -1.0):
        starts = [nodes == node for node in np.argsort(-sign * ratios)[:_STARTS]]
        starts += _worst_pair_and_prefix(graph, degrees, errors, sign)
        starts.append(_annealed(graph, sign))
        starts.append(_in_worst_cluster(graph, starts[-1], labels, sign))
        worst = max(worst, *(_climb(graph, side, sign) for side in starts))
    return worst


@_compiled
def _worst_pair_and_prefix(graph, degrees, errors, sign):
    offsets, neighbours, weights, differences = graph
    pair, prefix, best_pair, best_prefix, cut, error = (0, 0), 0, -np.inf, -np.inf, 0.0, 0.0
    for node in range(len(degrees)):
        for arc in range(offsets[node], offsets[node + 1]):
            other = np.int64(neighbours[arc])
            step = 1 if other > node else -1
            cut, error = cut + step * weights[arc], error + step * differences[arc]
            around = degrees[node] + degrees[other] - 2 * weights[arc]
            ratio = sign * (errors[node] + errors[other] - 2 * differences[arc]) / around
            if around > 1e-12 * weights[arc] and ratio > best_pair:
                pair, best_pair = (node, other), ratio
        if node + 1 < len(degrees) and cut > 0 and sign * error / cut > best_prefix:
            prefix, best_prefix = node, sign * error / cut
    nodes = np.arange(len(degrees))
    return [(nodes == pair[0]) | (nodes == pair[1]), nodes <= prefix]


@_compiled
def _annealed(graph, sign):
    """Mean-field annealing of the error across a cut, less a part of its weight."""
    offsets, neighbours, weights, differences = graph
    np.random.seed(0)
    count = len(offsets) - 1
    spins, noise = np.random.uniform(-0.3, 0.3, count), np.zeros(count)
    couplings = np.empty(len(weights), np.float32)
    for node in range(count):
        arcs = slice(offsets[node], offsets[node + 1])
        noise[node] = np.sqrt((differences[arcs] ** 2).sum())
    # A price on weight keeps heavy pairs together. Too high a one would leave a side empty.
    price = 0.5 * noise.sum() / weights.sum()
    for node in range(count):
        for arc in range(offsets[node], offsets[node + 1]):
            pull = price * weights[arc] - sign * differences[arc]
            couplings[arc] = min(max(pull / noise[node], -9), 9) if noise[node] else 1
    for sweep in range(_ANNEALING_SWEEPS):
        sharpness = 0.6 * 5 ** (sweep / _ANNEALING_SWEEPS)
        for node in range(count):
            field = 0.0
            for arc in range(offsets[node], offsets[node + 1]):
                field += couplings[arc] * spins[neighbours[arc]]
            spins[node] = np.tanh(sharpness * field)
    return spins > 0


@_compiled
def _in_worst_cluster(graph, side, labels, sign):
    """A cut through many clusters has their mean error, and this part of it has the worst."""
    offsets, neighbours, weights, differences = graph
    cuts, errors = np.zeros(len(side)), np.zeros(len(side))
    for node in np.flatnonzero(side):
        for arc in range(offsets[node], offsets[node + 1]):
            if not side[neighbours[arc]] or labels[neighbours[arc]] != labels[node]:
                cuts[labels[node]] += weights[arc]
                errors[labels[node]] += differences[arc]
    return side & (labels == np.argmax(np.where(cuts > 0, sign * errors / cuts, -np.inf)))


@_compiled
def _climb(graph, side, sign):
    """Move single nodes while the relative error grows. Returns it, summed afresh."""
    offsets, neighbours, weights, differences = graph
    count, size = len(side), side.sum()
    cut, error = _weigh(graph, side)
    if cut == 0:
        return 0.0
    first, gains = sign * error / cut, np.zeros((count, 2))
    for node in range(count):
        for arc in range(offsets[node], offsets[node + 1]):
            step = 1 if side[node] == side[neighbours[arc]] else -1
            gains[node, 0] += step * weights[arc]
            gains[node, 1] += step * differences[arc]
    for _ in range(_CLIMBING_SWEEPS):
        moves = 0
        for node in range(count):
            new_cut, new_error = cut + gains[node, 0], error + gains[node, 1]
            new_size = size + (-1 if side[node] else 1)
            if new_size in (0, count) or new_cut <= 1e-9 * cut:
                continue
            if sign * new_error / new_cut > sign * error / cut:
                side[node], size, cut, error = not side[node], new_size, new_cut, new_error
                gains[node], moves = -gains[node], moves + 1
                for arc in range(offsets[node], offsets[node + 1]):
                    step = 2 if side[node] == side[neighbours[arc]] else -2
                    gains[neighbours[arc], 0] += step * weights[arc]
                    gains[neighbours[arc], 1] += step * differences[arc]
        if not moves:
            break
    cut, error = _weigh(graph, side)
    return max(first, sign * error / cut) if cut else first


@_compiled
def _weigh(graph, side):
    offsets, neighbours, weights, differences = graph
    cut = error = 0.0
    for node in np.flatnonzero(side):
        for arc in range(offsets[node], offsets[node + 1]):
            outside = not side[neighbours[arc]]
            cut, error = cut + outside * weights[arc], error + outside * differences[arc]
    return cut, error


@_compiled
def _clusters(offsets, neighbours, weights):
    """Label propagation: each node takes the label that weighs most among its neighbours."""
    np.random.seed(0)
    count = len(offsets) - 1
    labels, votes = np.arange(count), np.zeros(count)
    for _ in range(4):
        for node in np.random.permutation(count):
            arcs, most = range(offsets[node], offsets[node + 1]), 0.0
            for arc in arcs:
                votes[labels[neighbours[arc]]] += weights[arc]
            # From a random arc on, so that ties do not all fall to the lowest node.
            turn = np.random.randint(max(len(arcs), 1))
            for step in range(len(arcs)):
                label = labels[neighbours[offsets[node] + (step + turn) % len(arcs)]]
                if votes[label] > most:
                    labels[node], most = label, votes[label]
                votes[label] = 0
    return labels
