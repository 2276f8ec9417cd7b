"""One snapshot made of several, each in a numbering of its own.

Cuts add up, so if each part's cuts are within ε, so are those of the sum.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property

import numpy as np

from livecut.files.names import NodeNames
from livecut.files.table import shown
from livecut_core.arrays import Bools, Floats, Ints
from livecut_core.errors import StreamError
from livecut_core.graph.graph import Graph, totals
from livecut_core.graph.pairs import number_pairs
from livecut_core.graph.unionfind import dense_labels, union_all
from livecut_core.live.decode.crossing import Crossing
from livecut_core.live.decode.sample import Sample
from livecut_core.live.snapshot import Snapshot
from livecut_core.results import Sparsifier

_NODE_IDS = re.compile(r"(?<=at node )\d+|(?<=between nodes )\d+ and \d+")


class _Pairs:
    """The distinct pairs of several edge lists, for adding up their columns."""

    def __init__(
        self,
        lists: Sequence[Graph | Sparsifier | Crossing],
        numbers: Sequence[Ints],
        node_count: int,
    ) -> None:
        ends = [(ids[it.sources], ids[it.targets]) for it, ids in zip(lists, numbers, strict=True)]
        self.low, self.high, self._pair = number_pairs(node_count, *np.concatenate(ends, axis=1))
        self.weights = self.total([it.weights for it in lists])

    def total(self, columns: Sequence[Floats | Ints | Bools]) -> Floats:
        return totals(self._pair, np.concatenate(columns, dtype=np.float64), len(self.low))


class NamedSnapshot:
    """Answers like a `Snapshot`. `numbers[i]` turns the node ids of `parts[i]` into its own."""

    def __init__(self, parts: list[Snapshot], numbers: list[Ints], names: NodeNames) -> None:
        self._parts, self._numbers, self._names = parts, numbers, names
        self.epsilon, self.k = parts[0].epsilon, parts[0].k
        self.edge_count = sum(part.edge_count for part in parts)

    @cached_property
    def nodes(self) -> Ints:
        return np.unique(np.concatenate([ids[part.nodes] for part, ids in self._each()]))

    @cached_property
    def sample(self) -> Sample:
        samples, count = self._samples(), len(self._names)
        if len(samples) == 1:
            return samples[0]
        pairs = _Pairs([sample.graph for sample in samples], self._numbers, count)
        degrees, parent = np.zeros(count), np.arange(count)
        for sample, ids in zip(samples, self._numbers, strict=True):
            ids = ids[: len(sample.degrees)]
            degrees[ids] += sample.degrees
            _, first, group = np.unique(sample.groups, return_index=True, return_inverse=True)
            union_all(parent, ids, ids[first[group]])
        return Sample(
            nodes=self.nodes,
            graph=Graph(count, pairs.low, pairs.high, pairs.weights),
            certain=pairs.total([sample.certain for sample in samples]),
            copies=pairs.total([sample.copies for sample in samples]).astype(np.int64),
            sampled=pairs.total([sample.sampled for sample in samples]) > 0,
            groups=dense_labels(parent)[0],
            degrees=degrees,
            exact=all(sample.exact for sample in samples),
            epsilon=max(sample.epsilon for sample in samples),
        )

    def sparsifier(self) -> Sparsifier:
        self._samples()
        parts = [part.sparsifier() for part in self._parts]
        if len(parts) == 1:
            return parts[0]
        pairs = _Pairs(parts, self._numbers, len(self._names))
        exact = all(part.exact for part in parts)
        # A pair that one part holds in full may have been dropped from another.
        sampled = np.full(len(pairs.low), not exact)
        epsilon = max(part.epsilon for part in parts)
        return Sparsifier(pairs.low, pairs.high, pairs.weights, sampled, exact, epsilon)

    def crossing(self, side: Ints) -> Crossing | None:
        parts = []
        for part, ids in self._each():
            if (crossing := part.crossing(np.flatnonzero(np.isin(ids, side)))) is None:
                return None
            parts.append(crossing)
        pairs = _Pairs(parts, self._numbers, len(self._names))
        ends = pairs.low, pairs.high
        sources, targets = np.where(np.isin(pairs.low, side), ends, ends[::-1])
        copies = pairs.total([part.copies for part in parts]).astype(np.int64)
        return Crossing(sources, targets, pairs.weights, copies)

    def _each(self) -> Iterator[tuple[Snapshot, Ints]]:
        return zip(self._parts, self._numbers, strict=True)

    def _samples(self) -> list[Sample]:
        samples = []
        for part, ids in self._each():
            with self._naming(ids):
                samples.append(part.sample)
        return samples

    @contextmanager
    def _naming(self, ids: Ints) -> Iterator[None]:
        """The engine speaks of node ids, which mean nothing to the owner of a file."""

        def names(match: re.Match[str]) -> str:
            nodes = ids[[int(node) for node in match[0].split(" and ")]]
            return " and ".join(map(shown, self._names.take(nodes)))

        try:
            yield
        except StreamError as error:
            hint = " Sites that delete each other's edges must share a --nodes list."
            message = _NODE_IDS.sub(names, str(error))
            raise StreamError(message + hint * (len(self._parts) > 1)) from None
