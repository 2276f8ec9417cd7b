"""What changed between two replicas of a graph, when the commits between them are lost."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from livecut.service.ingest.replica import Replica
from livecut.service.ingest.state import GraphState
from livecut.service.values.judgement import NOT_A_MEMBER, Judgement, LoosePart, Redundancies
from livecut.service.values.numbering import UNKNOWN, Numbering
from livecut_core.arrays import Ints


@dataclass(frozen=True, eq=False)
class Census:
    """Each node's redundancy and component, by number. Both are -1 for one that is no member."""

    numbering: Numbering
    redundancy: NDArray[np.int8]
    component: Ints

    @classmethod
    def of(cls, replica: Replica) -> "Census":
        assert replica.sketch.kept is not None
        kept, size = replica.sketch.kept, len(replica.numbering)
        found, component = kept.components(), np.full(size, -1)
        component[found.nodes] = found.labels
        redundancy = np.full(size, NOT_A_MEMBER, np.int8)
        redundancy[found.nodes] = kept.redundancy(found.nodes)
        return cls(replica.numbering, redundancy, component)


def across_gap(judgement: Judgement, before: Census, state: GraphState) -> Judgement:
    """`judgement`, with all that differs between `before` and `state`."""
    now, ids = Census.of(state.replica), state.numbering.ids
    numbers = before.numbering.numbers(ids)
    old, origin = (_at(column, numbers) for column in (before.redundancy, before.component))
    moved = np.flatnonzero((old != now.redundancy) & (now.redundancy != NOT_A_MEMBER))
    impacts = state.kept.impacts(moved)
    members = before.numbering.ids[before.component >= 0]
    return replace(
        judgement,
        changes=Redundancies(
            ids[moved], old[moved].astype(np.int8), now.redundancy[moved], impacts
        ),
        joined=ids[moved[old[moved] == NOT_A_MEMBER]],
        left=members[~state.members(members)],
        loose_parts=tuple(_loose_parts(state, origin, now.component)),
    )


def _at(column: Ints | NDArray[np.int8], numbers: Ints) -> Ints:
    values = np.full(len(numbers), -1)
    values[numbers != UNKNOWN] = column[numbers[numbers != UNKNOWN]]
    return values


def _loose_parts(state: GraphState, origin: Ints, component: Ints) -> list[LoosePart]:
    """A piece is the nodes that shared a component before, and share one now."""
    nodes = np.flatnonzero((origin >= 0) & (component >= 0))
    nodes = nodes[np.lexsort((component[nodes], origin[nodes]))]
    starts = np.flatnonzero(
        np.diff(origin[nodes], prepend=-1) | np.diff(component[nodes], prepend=-1)
    )
    sizes, origins = np.diff(starts, append=len(nodes)), origin[nodes[starts]]
    split = np.flatnonzero(np.bincount(origins)[origins] > 1)
    parts, rests, ids = [], dict[int, int](), state.numbering.ids
    for piece in split[np.argsort(-sizes[split], kind="stable")]:
        members = nodes[starts[piece] : starts[piece] + sizes[piece]]
        rest = rests.setdefault(int(origins[piece]), int(members[0]))
        if rest != members[0]:
            parts.append(
                LoosePart(ids[members], float(state.kept.impacts(members).sum()), int(ids[rest]))
            )
    return parts
