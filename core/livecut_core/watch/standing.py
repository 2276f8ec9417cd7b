"""All the standing cuts of one graph."""

import numpy as np

from livecut_core.analysis.evidence import Decodable
from livecut_core.arrays import Floats, Ints
from livecut_core.errors import InputError
from livecut_core.watch.estimate import CarriedEstimate, Weight
from livecut_core.watch.flow import KeptFlow, scratch_for
from livecut_core.watch.links import change, links_of


class StandingCuts:
    """Minimum cuts between pairs of node sets, kept current as edges come and go.

    Parameters
    ----------
    snapshot
        The graph to start from. It is decoded, and the edges that were seen are copied once for
        all cuts: about 36 bytes a pair and 24 a node. Each cut takes 9 a pair and 10 a node more.

    Notes
    -----
    If the snapshot holds the whole graph, every weight is exact. Otherwise it comes with the
    bounds of `cut_between`, widened by the changes since.

    Each cut keeps a flow as its proof. A change to a pair that neither crosses the cut nor falls
    below its flow costs one comparison. Any other is repaired by a search outward from the pair,
    at worst by Dinic's algorithm on the whole graph. Not thread-safe.

    Examples
    --------
    >>> from livecut_core.sketch import GraphSketch
    >>> sketch = GraphSketch()
    >>> sketch.insert([0, 1, 2, 3], [1, 2, 3, 0])
    >>> cuts = StandingCuts(sketch.snapshot())
    >>> cuts.place("across", np.array([0]), np.array([2]))
    >>> cuts.apply(np.array([0]), np.array([1]), np.array([-1.0]))
    >>> cuts.weight("across")
    Weight(value=1.0, exact=True, lower_bound=1.0, upper_bound=1.0)
    """

    def __init__(self, snapshot: Decodable) -> None:
        self._whole = snapshot.sample.exact
        self._snapshot = None if self._whole else snapshot
        """Held only until the first change, for the cuts that are placed by then."""
        self._links = links_of(snapshot.sample)
        self._scratch = scratch_for(self._links)
        self._spent = False
        self._ends: dict[str, tuple[Ints, Ints]] = {}
        self._flows: dict[str, KeptFlow] = {}
        self._estimates: dict[str, CarriedEstimate] = {}

    @property
    def steps(self) -> int:
        """How many arcs the searches for the present cuts have looked at: a measure of cost."""
        return sum(flow.steps for flow in self._flows.values())

    def place(self, name: str, sources: Ints, targets: Ints) -> None:
        """Keep the cut between these sorted sets, in place of an earlier one of that name.

        With an empty set the cut is 0. Raises `InputError` if the sets overlap.
        """
        if len(np.intersect1d(sources, targets, assume_unique=True)):
            raise InputError("A node is among both the sources and the targets: no cut parts them.")
        ends = np.concatenate([sources, targets])
        self._spent |= ends.max(initial=0) >= len(self._links.first)
        if self._spent:
            return
        if name not in self._flows:
            self._flows[name] = KeptFlow(self._links, self._scratch)
        before = np.concatenate(self._ends.get(name, (ends[:0],)))
        self._flows[name].assign(sources, targets, np.setdiff1d(before, ends))
        self._ends[name] = sources, targets
        self._estimates.pop(name, None)
        if self._snapshot is not None:
            known = [np.intersect1d(end, self._snapshot.sample.nodes) for end in (sources, targets)]
            if all(map(len, known)):
                count = len(self._links.first)
                self._estimates[name] = CarriedEstimate(self._snapshot, known[0], known[1], count)

    def drop(self, name: str) -> None:
        for kept in (self._ends, self._flows, self._estimates):
            kept.pop(name, None)

    def apply(self, sources: Ints, targets: Ints, amounts: Floats) -> None:
        """Follow changes in order. An amount is an inserted edge's weight, or minus a deleted's."""
        if self._spent or not len(sources):
            return
        self._snapshot, pairs = None, np.empty(len(sources), np.int64)
        count = change(self._links, sources, targets, amounts, pairs)
        if count < 0:
            self._spent = True
            return
        for flow in self._flows.values():
            flow.repair(pairs[:count])
        real = (sources != targets) & (amounts != 0) if self._estimates else slice(0)
        for estimate in self._estimates.values():
            estimate.note(sources[real], targets[real], amounts[real])

    def weight(self, name: str) -> Weight | None:
        """What a cut weighs now. None if that takes new `StandingCuts`, from a new snapshot.

        That happens when the graph has grown by half, when an estimate has drifted, and when a
        pair has lost all but a millionth of its weight.
        """
        if self._spent:
            return None
        proved = self._flows[name].value
        if self._whole or not all(map(len, self._ends[name])):
            return Weight(proved, True, proved, proved)
        return self._estimates[name].weight(proved) if name in self._estimates else None
