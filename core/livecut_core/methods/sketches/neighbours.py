"""One edge from each owner to each group of nodes next to it: a pass of the spanner algorithms.

An owner is a node or a set of nodes. k-RECOVERY tells which groups it touches, if they are few.
The groups are also hashed into buckets with an ℓ0 sampler each, several times over, so that each
of few groups is alone in a bucket at some time, and an owner of many gets edges to many.

The sketch is linear, and adaptive in that owners and groups come from earlier passes.
Source: Ahn, Guha and McGregor (2012), section 5.
"""

import math
from typing import NamedTuple

import numpy as np

from livecut_core.arrays import Bools, Ints
from livecut_core.errors import StreamError
from livecut_core.methods.edges import Edges
from livecut_core.methods.plan import Plan
from livecut_core.methods.sketches.cells import COUNT, KEY, NOWHERE, items_of, sample_rows
from livecut_core.methods.sketches.l0_sampler import L0Sampler, repetitions_for
from livecut_core.methods.sketches.linear import Linear, LinearGraphSketch
from livecut_core.methods.sketches.recovery import SparseRecovery
from livecut_core.methods.sketches.table import Outcome


class Arcs(NamedTuple):
    """Edges as seen from one end, the tail."""

    tails: Ints
    heads: Ints

    def take(self, which: Bools | Ints) -> "Arcs":
        return Arcs(self.tails[which], self.heads[which])

    @classmethod
    def joined(cls, parts: list["Arcs"]) -> "Arcs":
        nothing = np.zeros(0, np.int64)
        return cls._make(map(np.concatenate, zip((nothing, nothing), *parts, strict=True)))


def both_ways(edges: Edges) -> tuple[Arcs, Ints]:
    """Each edge from either end, and the signs."""
    ends = edges.sources, edges.targets
    return Arcs(np.concatenate(ends), np.concatenate(ends[::-1])), np.tile(edges.signs, 2)


def numbered(labels: Ints) -> Ints:
    """The same sets, numbered from 0 in order. NOWHERE stays."""
    return np.where(labels == NOWHERE, NOWHERE, np.unique(labels[labels >= 0]).searchsorted(labels))


def arcs_of(items: Ints, node_count: int) -> Arcs:
    """The arcs among the items that samplers gave."""
    if (items[:, COUNT] < 0).any():
        raise StreamError("The stream deletes an edge that it never inserted.")
    return Arcs(*np.divmod(items[items[:, COUNT] > 0, KEY], node_count))


class NeighbourSketch(LinearGraphSketch):
    """`owners` and `groups` label the nodes, from 0 or with NOWHERE. Edges in a group are ignored.

    An owner next to at most `capacity` groups gets all of them. One next to more gets at least
    `wanted`, which is at most half of that. `degrees`, if known, spare room on sparse nodes.
    """

    def __init__(
        self,
        plan: Plan,
        owners: Ints,
        groups: Ints,
        capacity: int,
        wanted: int = 0,
        degrees: Ints | None = None,
    ) -> None:
        self.plan, self.owners, self.groups = plan, owners, groups
        owned = owners >= 0
        owner_sizes, group_sizes = np.bincount(owners[owned]), np.bincount(groups[groups >= 0])
        self._group_count = len(group_sizes)
        reach = np.full(len(owner_sizes), plan.edge_count)
        if degrees is not None:
            reach = np.bincount(owners[owned], degrees[owned]).astype(np.int64)
        capacity = min(capacity, self._group_count, int(reach.max(initial=0)))
        self.adjacent = SparseRecovery(capacity, plan.random, len(owner_sizes), plan.budget)

        parallel = int(owner_sizes.max(initial=1) * group_sizes.max(initial=1))
        self._single = parallel == 1
        buckets = wanted + 8 if self._single else max(capacity, 1)
        self._buckets = np.minimum(buckets, 2 * reach + 1)
        self._starts = np.cumsum(self._buckets) - self._buckets
        rows = int(self._buckets.sum())
        repetitions = repetitions_for(plan.failure / max(rows, 1))
        if self._single:
            # A group then names its edge, and samplers serve only owners next to many.
            repetitions = 4 if wanted else 0
        elif (self._buckets < self._group_count).any():
            repetitions = math.ceil(1.6 * repetitions)
        support = min(parallel * math.ceil(self._group_count / buckets), int(reach.max(initial=0)))
        self.samplers = [
            L0Sampler(support, plan.random.derive(number), 1, rows, plan.budget)
            for number in range(repetitions)
        ]

    def update(self, edges: Edges) -> None:
        arcs, signs = both_ways(edges)
        owners, groups = self.owners[arcs.tails], self.groups[arcs.heads]
        wanted = (owners >= 0) & (groups >= 0) & (groups != self.groups[arcs.tails])
        arcs, signs, owners, groups = (
            arcs.take(wanted),
            signs[wanted],
            owners[wanted],
            groups[wanted],
        )
        self.adjacent.add(items_of(groups, signs), owners)
        items = items_of(arcs.tails * self.plan.node_count + arcs.heads, signs)
        starts, buckets = self._starts[owners], self._buckets[owners]
        hashed = np.flatnonzero(buckets < self._group_count)
        pairs = owners[hashed] * self._group_count + groups[hashed]
        for sampler in self.samplers:
            groups[hashed] = sampler.random.derive(0).blocks(pairs) % buckets[hashed]
            sampler.add(items, starts + groups)

    def neighbours(self) -> tuple[Arcs, Bools]:
        """One arc for each owner and group found, by owner, and for which owners that is all."""
        count = self.plan.node_count
        parts = [
            arcs_of(sample_rows(sampler.cells[0], sampler.random.words)[0], count)
            for sampler in self.samplers
        ]
        expected = np.full(len(self._buckets), NOWHERE)
        owner_nodes, group_nodes = _a_member(self.owners), _a_member(self.groups)
        for owner in range(len(expected)):
            outcome, items = self.adjacent.recover(owner)
            if outcome is not Outcome.FAILED:
                expected[owner] = len(items)
                if self._single:
                    items[:, KEY] = owner_nodes[owner] * count + group_nodes[items[:, KEY]]
                    parts.append(arcs_of(items, count))
        arcs = Arcs.joined(parts)
        pairs = self.owners[arcs.tails] * self._group_count + self.groups[arcs.heads]
        arcs = arcs.take(np.unique(pairs, return_index=True)[1])
        return arcs, np.bincount(self.owners[arcs.tails], minlength=len(expected)) == expected

    def _settings(self) -> object:
        labels = self.owners, self.groups, self._buckets
        return self.plan, len(self.samplers), [each.tobytes() for each in labels]

    def _parts(self) -> list[Linear]:
        return [self.adjacent, *self.samplers]


def _a_member(labels: Ints) -> Ints:
    """A node for each label."""
    values, nodes = np.unique(labels, return_index=True)
    return nodes[values >= 0]
