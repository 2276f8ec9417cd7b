"""Sketch edge files in this process, which may be a worker."""

from collections.abc import Sequence
from dataclasses import dataclass

from livecut.files import arrow
from livecut.files.edges import EdgeFile, read_edges
from livecut.files.names import NodeNames
from livecut.files.options import ReadOptions, Report
from livecut.sketch import GraphSketch
from livecut.sketching.named import NamedSketch, Part
from livecut.sketching.numbering import extended
from livecut_core.stream import Updates


@dataclass(frozen=True)
class Job:
    """What all files of one sketch have in common."""

    options: ReadOptions
    epsilon: float
    seed: int
    agreed: NodeNames
    """Names that have their numbers already."""
    shard: bool
    """Whether a delete may belong to an insert elsewhere."""

    def run(self, paths: Sequence[str], report: Report) -> NamedSketch:
        with read_edges(paths, self.options, report=report, shard=self.shard) as edges:
            names = extended(self.agreed, edges.names)
            part = Part(self.sketch(edges, names), names)
            return NamedSketch([part], telling(edges.digests), edges.skipped, edges.roster.data)

    def sketch(self, edges: EdgeFile, names: NodeNames, threads: int | None = None) -> GraphSketch:
        numbers = arrow.positions(edges.names.array, names.array)
        sketch = GraphSketch(self.epsilon, self.seed, threads)
        sketch.add_nodes(numbers)
        for batch in edges:
            ends = numbers[batch.sources], numbers[batch.targets]
            sketch.apply(Updates(*ends, batch.ids, batch.weights, batch.signs))
        return sketch


def telling(digests: Sequence[int]) -> list[int]:
    """Without those of files that hold no edge, which may be added any number of times."""
    return sorted(set(digests) - {0})
