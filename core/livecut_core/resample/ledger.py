"""The errors of a kept sparsifier on the cuts whose weights are known, change by change.

Those are the degrees and the cuts around clusters. Each cluster's sum of degrees is watched too:
degrees that are all a little low would shift every cut among them.
"""

from typing import NamedTuple

import numpy as np

from livecut_core.arrays import Floats, Ints
from livecut_core.graph.graph import Adjacency, Graph, totals
from livecut_core.jit import kernel
from livecut_core.live.decode.calibrate import cuts_around
from livecut_core.resample.rows import DECODED, FRESH, SAMPLED

_CUT, _VOLUME = range(2)
_CUT_ERROR, _VOLUME_ERROR = 1 / 3, 1 / 30
"""The errors that are allowed, as shares of ε."""
_MENDED_FROM = 1 / 8
"""The error of a degree, as a share of ε, from which its pairs are rescaled."""


class Ledger(NamedTuple):
    """`labels` has a row for each partition, the first into single nodes, and no label twice.

    The other arrays go by label, with a row for cuts and one for sums of degrees.
    """

    labels: Ints
    true: Floats
    errors: Floats
    allowed: Floats
    """Relative."""

    def copy(self) -> "Ledger":
        return Ledger(self.labels, self.true.copy(), self.errors.copy(), self.allowed)


def open_ledger(
    partitions: list[tuple[Ints, Floats]], kept: Graph, degree_errors: Floats, epsilon: float
) -> Ledger:
    """Each partition comes with its cuts in the sample. Single nodes have their true degrees."""
    degrees = kept.degrees - degree_errors
    labels, sizes = [np.arange(len(degrees))], [np.ones(len(degrees))]
    true, errors = [np.array([degrees, degrees])], [np.array([degree_errors, degree_errors])]
    for parts, wanted in partitions:
        count = len(wanted)
        given = cuts_around(kept, parts, kept.weights, count)
        labels.append(parts + sum(map(len, sizes)))
        sizes.append(np.maximum(np.bincount(parts, minlength=count), 1))
        true.append(np.array([wanted, totals(parts, degrees, count)]))
        errors.append(np.array([given - wanted, totals(parts, degree_errors, count)]))
    size, truth, error = np.concatenate(sizes), np.hstack(true), np.hstack(errors)
    shares = np.array([np.full(len(size), _CUT_ERROR), _VOLUME_ERROR + _CUT_ERROR / np.sqrt(size)])
    first = np.divide(np.abs(error), truth, out=np.zeros_like(truth), where=truth > 0)
    allowed = np.minimum(np.maximum(epsilon * shares, 2 * first), epsilon)
    return Ledger(np.array(labels), truth, error, allowed)


@kernel
def enter(ledger: Ledger, sources: Ints, targets: Ints, true: Floats, kept: Floats) -> None:
    """Note that pairs have gained `true` weight in the graph and `kept` in the sparsifier."""
    for i in range(len(sources)):
        _enter(ledger, sources[i], targets[i], true[i], kept[i])


@kernel
def _enter(ledger: Ledger, source: int, target: int, true: float, kept: float) -> None:
    for partition in range(len(ledger.labels)):
        a, b = ledger.labels[partition, source], ledger.labels[partition, target]
        for row in range(_VOLUME if a == b else _CUT, _VOLUME + 1):
            for label in (a, b):
                ledger.true[row, label] += true
                ledger.errors[row, label] += kept - true


@kernel
def strain(ledger: Ledger, nodes: Ints) -> float:
    """The largest error around these nodes, as a share of what is allowed there."""
    most = 0.0
    for partition in range(len(ledger.labels)):
        for node in nodes:
            label = ledger.labels[partition, node]
            for row in (_CUT, _VOLUME):
                if ledger.errors[row, label]:
                    room = ledger.allowed[row, label] * max(ledger.true[row, label], 0.0)
                    most = max(most, abs(ledger.errors[row, label]) / room)
    return most


@kernel
def mend_degrees(
    ledger: Ledger,
    adjacency: Adjacency,
    pairs: tuple[Ints, Floats],
    rows: Floats,
    nodes: Ints,
    epsilon: float,
) -> Ints:
    """Rescale a few pairs of each node whose degree has strayed. Returns those pairs.

    `pairs` has the row of each, and how far its weight may move at a time.
    """
    (offsets, neighbours, edges), (places, steps) = adjacency, pairs
    errors, degrees, room = ledger.errors[_CUT], ledger.true[_CUT], 0
    for node in nodes:
        room += 2 * (offsets[node + 1] - offsets[node])
    moved, count = np.empty(room, np.int64), 0
    for node in nodes:
        close = _MENDED_FROM * epsilon * degrees[node]
        if abs(errors[node]) <= close:
            continue
        # First towards the neighbours that are off the same way, since that helps both.
        for alike in (True, False):
            for arc in range(offsets[node], offsets[node + 1]):
                other, pair = neighbours[arc], edges[arc]
                if abs(errors[node]) <= close / 4 or (errors[node] * errors[other] > 0) != alike:
                    continue
                row = rows[places[pair]]
                step = min(steps[pair], row[FRESH] * epsilon / 2) * row[SAMPLED]
                low = max(row[DECODED] - step, row[FRESH] - 1.5 * step)
                high = min(row[DECODED] + step, row[FRESH] + 1.5 * step)
                change = min(max(row[DECODED] - errors[node], low), high) - row[DECODED]
                if step > 0 and change * errors[node] < 0:
                    row[DECODED] += change
                    _enter(ledger, node, other, 0.0, change)
                    moved[count], count = pair, count + 1
    return moved[:count]
