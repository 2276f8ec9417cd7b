"""Add up the full graph across chosen cuts, and report the one that the sparsifier has worst."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from livecut_core.arrays import Bools, Floats, Ints
from livecut_core.graph.graph import Graph
from livecut_core.graph.mincut import smaller_side
from livecut_core.live.parameters import checked_seed
from livecut_core.live.update.batch import make_batch, refuse, survey
from livecut_core.results import Sparsifier
from livecut_core.stream import Updates
from livecut_core.verify.search import suspect_sides
from livecut_core.verify.trials import add_edges, choose_trials, new_sums, running_sums, values

_ROUNDING = 1e-9

_Cuts = tuple[Floats, Floats, Callable[[int], Bools]]
"""Their weights in the graph and in the sparsifier, and a way to get one's side, by node."""


@dataclass(frozen=True, eq=False)
class Verification:
    """The worst cut that was tried. A worse one may exist.

    Attributes
    ----------
    worst_error
        Its `|kept_value / true_value - 1|`. Infinite if only the sparsifier has weight across it.
    within
        Whether that is at most the ε that the sparsifier states.
    cuts_tried
        How many cuts with an edge across were weighed in both.
    side, true_value, kept_value
        Its smaller side, and its weight in the graph and in the sparsifier.
    """

    worst_error: float
    within: bool
    cuts_tried: int
    side: Ints
    true_value: float
    kept_value: float


class Verifier:
    """`verify_sparsifier` for a caller who is handed the pieces: `add` each, then ask `result`."""

    def __init__(self, sparsifier: Sparsifier, seed: int = 0) -> None:
        ends = (np.asarray(end, np.int64) for end in (sparsifier.sources, sparsifier.targets))
        sources, targets = ends
        count = int(max(sources.max(initial=-1), targets.max(initial=-1))) + 2
        graph = Graph.merged(count, sources, targets, np.asarray(sparsifier.weights, np.float64))
        self._epsilon = sparsifier.epsilon
        self._trials = choose_trials(graph, checked_seed(seed))
        self._node_count = count - 1
        self._degrees, self._sums = new_sums(count), new_sums(self._trials.slot_count)
        self._kept = new_sums(count), new_sums(self._trials.slot_count)
        add_edges(self._trials, (graph.sources, graph.targets, graph.weights), *self._kept)

    def add(self, updates: Updates) -> None:
        """Count a piece of the graph. A bad value raises `InputError` and changes nothing."""
        signs = 1 if updates.signs is None else updates.signs
        batch = make_batch((updates.sources, updates.targets), None, updates.weights, signs)
        valid, largest, _ = survey(batch)
        if not valid:
            raise refuse(batch)
        self._node_count = max(self._node_count, largest + 1)
        if self._node_count > len(self._degrees):
            self._degrees = np.vstack([self._degrees, new_sums(self._node_count)])
        weights = np.ones(len(updates)) * signs * (batch.weights if len(batch.weights) else 1)
        edges = batch.sources.copy(), batch.targets.copy(), weights
        add_edges(self._trials, edges, self._degrees, self._sums)

    def result(self) -> Verification:
        """The verdict on the pieces so far."""
        worst, tried = (0.0, np.empty(0, np.int64), 0.0, 0.0), 0
        for true, kept, side_of in self._cuts():
            tried += int(np.count_nonzero((true != 0) | (kept != 0)))
            errors = np.divide(np.abs(kept - true), true, out=np.zeros(len(true)), where=true > 0)
            errors[(true <= 0) & (kept != true)] = np.inf
            if len(errors) and errors[at := int(np.argmax(errors))] > worst[0]:
                side = np.flatnonzero(smaller_side(side_of(at)))
                worst = float(errors[at]), side, float(true[at]), float(kept[at])
        return Verification(worst[0], worst[0] <= self._epsilon + _ROUNDING, tried, *worst[1:])

    def _cuts(self) -> Iterator[_Cuts]:
        trials, nodes, both = self._trials, np.arange(self._node_count), (self._sums, self._kept[1])
        known = np.minimum(nodes, len(trials.ranks) - 1)
        degrees = values(self._degrees)[nodes], values(self._kept[0])[known]
        yield *degrees, lambda node: nodes == node
        true, kept = (values(sums[: trials.first_prefix]) for sums in both)
        yield true, kept, lambda slot: np.any(trials.labels[known] == slot, axis=1)
        prefixes = slice(trials.first_prefix, trials.first_block)
        true, kept = (values(running_sums(sums[prefixes])) for sums in both)
        yield true, kept, lambda rank: trials.ranks[known] <= rank
        true, kept = (_symmetric(values(sums[trials.first_block :])) for sums in both)
        sides = list(suspect_sides(true, kept))
        cuts = [np.array([of[side][:, ~side].sum() for side in sides]) for of in (true, kept)]
        yield cuts[0], cuts[1], lambda index: sides[index][trials.blocks[known]]


def _symmetric(cells: Floats) -> Floats:
    above = np.triu(cells.reshape(round(len(cells) ** 0.5), -1), 1)
    return above + above.T


def verify_sparsifier(
    sparsifier: Sparsifier, pieces: Iterable[Updates], seed: int = 0
) -> Verification:
    """Hold a sparsifier against the full graph, and find the worst of many cuts.

    It tries every node, every cluster that the sparsifier shows, each prefix of an order that
    follows its edges, and unions of up to 1,024 blocks of nodes, among which it searches for the
    worst. On a graph of about 1,000 nodes or fewer that is a search of the whole graph.

    Parameters
    ----------
    sparsifier
        By any method.
    pieces
        The graph's updates, deletes included, under the same node numbers. They are read once.
    seed
        Varies the clusters.

    Returns
    -------
    The worst cut tried. Its error is certain, and a lower bound on the sparsifier's.

    Raises
    ------
    InputError
        If a node id, weight or sign is out of range.

    Notes
    -----
    The time is linear in the updates. The memory follows the sparsifier and not the graph.

    Examples
    --------
    >>> from livecut_core.sketch import GraphSketch
    >>> edges, sketch = Updates(np.array([0, 1, 2]), np.array([1, 2, 0])), GraphSketch()
    >>> sketch.apply(edges)
    >>> verify_sparsifier(sketch.sparsifier(), [edges]).worst_error
    0.0
    """
    verifier = Verifier(sparsifier, seed)
    for piece in pieces:
        verifier.add(piece)
    return verifier.result()
