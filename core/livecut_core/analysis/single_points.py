"""Nodes whose loss alone would cut others off from the supply."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from livecut_core.analysis.evidence import Decodable
from livecut_core.analysis.known import known_graph
from livecut_core.arrays import Bools, Floats, Ints
from livecut_core.graph.graph import totals
from livecut_core.graph.splits import Splits

_DECIMALS = 10


@dataclass(frozen=True, eq=False)
class SingleNodes:
    """Single points of failure among nodes, greatest impact first. None is ever missing.

    Attributes
    ----------
    nodes
        Their ids.
    counts, impacts
        The number of nodes that each would cut off, without itself, and the sum of their impacts.
    confirmed
        False where an edge that the sketch missed might make the loss smaller, or none.

    Examples
    --------
    >>> from livecut import GraphSketch
    >>> from livecut_core import analysis
    >>> sketch = GraphSketch()
    >>> sketch.insert([0, 1, 2, 2], [1, 2, 0, 3])
    >>> found = analysis.single_nodes(sketch.snapshot())
    >>> found.nodes.tolist(), found.counts.tolist()
    ([2], [1])
    """

    nodes: Ints
    counts: Ints
    impacts: Floats
    confirmed: Bools

    def __len__(self) -> int:
        return len(self.nodes)


def single_nodes(
    snapshot: Decodable, roots: Ints | None = None, impacts: Floats | None = None
) -> SingleNodes:
    """Rank the nodes whose loss would cut off others that are supplied now.

    Parameters
    ----------
    snapshot
        The graph, from `GraphSketch.snapshot`.
    roots
        The nodes that supply the others. With None the supply is the largest component, and a
        loss cuts off all but the largest part that remains of it.
    impacts
        By node id, what it counts for. With None each counts 1.

    Returns
    -------
    SingleNodes
        Greatest impact first.

    Notes
    -----
    Guarantee: none is missing. One that is not `confirmed` may cut off less, or nothing.

    Cost: one depth-first search. A sketch without dense nodes is not even decoded.

    Examples
    --------
    >>> import numpy as np
    >>> from livecut import GraphSketch
    >>> from livecut_core import analysis
    >>> sketch = GraphSketch()
    >>> sketch.insert([0, 1, 2, 2], [1, 2, 0, 3])
    >>> analysis.single_nodes(sketch.snapshot(), roots=np.array([3])).counts.tolist()
    [3, 2]
    """
    known = known_graph(snapshot)
    splits = Splits(known.neighbours, known.nodes if roots is None else roots, roots is not None)
    lost = _cut_off(splits, np.arange(len(splits.order) + 1), roots is None)
    counts = lost.astype(np.int64)
    if impacts is not None:
        # Extended precision, since a small sum is the difference of two large ones.
        before = np.cumsum(np.append(0, impacts[splits.order]), dtype=np.longdouble)
        lost = _cut_off(splits, before, roots is None).round(_DECIMALS)
    matters = counts > 0
    if roots is None and len(splits.tops):
        matters &= splits.component == splits.tops[np.argmax(splits.below[splits.tops])]
    nodes, counts, lost = splits.nodes[matters], counts[matters], lost[matters]
    order = np.argsort(nodes - counts * len(known.neighbours.offsets))
    if impacts is not None:
        order = order[np.argsort(-lost[order], kind="stable")]
    nodes = nodes[order]
    return SingleNodes(nodes, counts[order], lost[order], ~np.isin(nodes, known.doubtful))


def _cut_off(splits: Splits, before: NDArray[Any], largest_stays: bool) -> Floats:
    """By holder, the sum over what it cuts off. `before[r]` is the sum over the ranks below r."""

    def between(first: Ints, last: Ints) -> Floats:
        return np.asarray(before[last] - before[first], np.float64)

    hanging = splits.hanging
    each = between(hanging, hanging + splits.below[hanging])
    sums = totals(splits.holder_of, each, len(splits.holders))
    if largest_stays:
        turned = np.flatnonzero(splits.below[splits.largest_hanging] > splits.rest)
        top, own = splits.component[turned], splits.holders[turned]
        stays = splits.largest_hanging[turned]
        after = between(stays + splits.below[stays], top + splits.below[top])
        sums[turned] = between(top, own) + between(own + 1, stays) + after
    return sums
