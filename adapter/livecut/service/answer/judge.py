"""Say what each commit did to the network: whose redundancy changed, and what came loose."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from livecut.service.answer.gaps import Census, across_gap
from livecut.service.ingest.replica import Replica
from livecut.service.ingest.state import Applied, GraphState, Start
from livecut.service.values.judgement import (
    NOT_A_MEMBER,
    Judgement,
    LoosePart,
    Occasion,
    Redundancies,
)
from livecut.sources.values import NO_IDS
from livecut_core.arrays import Floats, Ints
from livecut_core.errors import StreamError
from livecut_core.kept.results import RedundancyChanges


class Judge:
    """Used in turns only."""

    def __init__(self) -> None:
        self._before_gap: Census | None = None

    def remember(self, replica: Replica) -> None:
        """A replica is being given up. The next one will be compared with it."""
        with suppress(StreamError):
            self._before_gap = Census.of(replica)

    def survey(self, state: GraphState) -> Judgement | None:
        """Of a new replica. None if the listeners know a later state than this."""
        before, self._before_gap = self._before_gap, None
        if state.start is Start.OLD_CHECKPOINT:
            return None
        if state.start is Start.CHECKPOINT:
            return _plain(state, Occasion.RESUMED)
        if before is None:
            return _plain(state, Occasion.BASELINE)
        return across_gap(_plain(state, Occasion.GAP), before, state)

    def judge(self, state: GraphState, applied: Applied, found: RedundancyChanges) -> Judgement:
        ids, delta = state.numbering.ids, applied.delta
        destroyed = state.numbering.numbers(applied.destroyed)
        heirs = destroyed[state.replica.mentions[destroyed] > 0] if len(destroyed) else NO_IDS
        # Without labels, a node is a member only while it has a relationship.
        stranded = NO_IDS if state.definition.labels else np.setdiff1d(applied.departed, destroyed)
        impacts = applied.departed_impacts[np.searchsorted(applied.departed, stranded)]
        changes = _changes(state, _cut_off(found, stranded, impacts), heirs)
        parts = [
            LoosePart(ids[part], float(state.kept.impacts(part).sum()), _id_of(ids, rest))
            for part, rest in zip(found.loose_parts, found.loose_rests, strict=True)
        ]
        if len(stranded):
            parts += _stranded_parts(state, applied, stranded, impacts)
        return replace(
            _plain(state, Occasion.COMMIT),
            commits=delta.transactions,
            committed_at=delta.committed_at,
            changes=changes,
            joined=ids[np.union1d(applied.arrived, heirs)],
            left=ids[np.union1d(np.setdiff1d(applied.departed, stranded), destroyed)],
            destroyed=applied.destroyed,
            loose_parts=tuple(parts),
            cause=delta.cause,
        )


def _plain(state: GraphState, kind: Occasion) -> Judgement:
    counts = state.node_count, state.kept.component_count
    return Judgement(state.definition, kind, state.cursor, state.version, state.standing, *counts)


def _cut_off(found: RedundancyChanges, stranded: Ints, impacts: Floats) -> RedundancyChanges:
    """With the stranded nodes as cut off, and not as gone."""
    if not len(stranded):
        return found
    places = np.searchsorted(found.nodes, stranded)
    found = replace(found, after=found.after.copy(), impacts=found.impacts.copy())
    found.after[places], found.impacts[places] = 0, impacts
    return found


def _changes(state: GraphState, found: RedundancyChanges, heirs: Ints) -> Redundancies:
    nodes, old, new, impact = found.nodes, found.before, found.after, found.impacts
    listed = (new != NOT_A_MEMBER) & (new != old)
    if not len(heirs):
        return Redundancies(
            state.numbering.ids[nodes[listed]], old[listed], new[listed], impact[listed]
        )
    listed &= ~np.isin(nodes, heirs)
    return Redundancies(
        state.numbering.ids[np.append(nodes[listed], heirs)],
        np.append(old[listed], np.full(len(heirs), NOT_A_MEMBER, np.int8)),
        np.append(new[listed], state.kept.redundancy(heirs)),
        np.append(impact[listed], state.kept.impacts(heirs)),
    )


def _stranded_parts(
    state: GraphState, applied: Applied, stranded: Ints, impacts: Floats
) -> list[LoosePart]:
    """Each is a part of its own, if it had a link that carried anything."""
    lost, ids = applied.deleted, state.numbering.ids
    links = (lost.weights > 0) & (lost.sources != lost.targets)
    near = np.append(lost.sources[links], lost.targets[links])
    far = np.append(lost.targets[links], lost.sources[links])
    stays = state.replica.mentions[far] > 0
    rests = dict.fromkeys(near.tolist(), -1) | dict(zip(near[stays], ids[far[stays]], strict=True))
    return [
        LoosePart(ids[[node]], impact, int(rests[node]))
        for node, impact in zip(stranded.tolist(), impacts.tolist(), strict=True)
        if node in rests
    ]


def _id_of(ids: Ints, number: int) -> int:
    return int(ids[number]) if number >= 0 else -1
