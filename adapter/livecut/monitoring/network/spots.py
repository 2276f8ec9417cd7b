"""Choose the places that stand for a large graph: its incidents, islands and worst single links."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from livecut.monitoring.encoding import Json
from livecut.monitoring.network.lookup import id_of
from livecut.monitoring.network.scenes import INNER_NODES, Spot, rows_of
from livecut.service.ingest.state import GraphState
from livecut_core.arrays import Ints

SPOTS = 6
LISTED = 8
CANDIDATES = 2000
"""The single points that are listed are chosen among this many."""
_ISLANDS_TRIED = 100


@dataclass(frozen=True, eq=False)
class CutOff:
    """The nodes that have no way to the supply."""

    worst: list[Json]
    """A few, by impact."""
    islands: list[Spot]


def cut_off(state: GraphState) -> CutOff:
    """It reads a byte for each node, so ask only when the totals have changed."""
    kept, ids = state.kept, state.numbering.ids
    nodes = np.flatnonzero(kept.redundancies() == 0)
    nodes = nodes[np.argsort(-kept.impacts(nodes), kind="stable")]
    worst = [
        {"id": int(ids[node]), "impact": float(impact), "down": bool(down)}
        for node, impact, down in zip(
            nodes, kept.impacts(nodes[:LISTED]), kept.is_down(nodes[:LISTED]), strict=False
        )
    ]
    islands: list[Spot] = []
    seen = np.zeros(len(ids), np.bool_)
    while len(nodes) and len(islands) < _ISLANDS_TRIED:
        seen[part := kept.component_of(int(nodes[0]))] = True
        members = np.sort(ids[part])
        about: Json = {"key": f"island {members[0]}", "kind": "cutOff", "nodeCount": len(part)}
        about["impact"] = float(kept.impacts(part).sum())
        islands.append(Spot(about, members[:1], within=members))
        nodes = nodes[~seen[nodes]]
    islands.sort(key=lambda spot: (-spot.about["impact"], -spot.about["nodeCount"]))
    return CutOff(worst, islands[: 2 * SPOTS])


def worst_links(state: GraphState) -> list[Json]:
    """The worst single links, but none that lies behind another: that would be one spur again."""
    kept, ids = state.kept, state.numbering.ids
    for limit in (16 * LISTED, CANDIDATES):
        links = kept.single_links(limit)
        outermost = kept.redundancy(links.sources) == 2
        outermost[:1] = True
        if outermost.sum() >= LISTED or len(outermost) < limit:
            break
    rows = np.flatnonzero(outermost)[:LISTED]
    return rows_of(
        {
            "source": ids[links.sources[rows]],
            "target": ids[links.targets[rows]],
            "nodeCount": links.counts[rows],
            "impact": links.impacts[rows],
        }
    )


def lost_links(incident: Json, only_deleted: bool = False) -> set[tuple[int, int]]:
    """The pairs of the relationships that an incident names as its cause."""
    pairs = (
        sorted(id_of(link[end]["elementId"]) for end in ("source", "target"))
        for link in (incident.get("cause") or {}).get("relationships", ())
        if link["change"] == "deleted" or not only_deleted
    )
    return {(low, high) for low, high in pairs}


def of_incident(incident: Json, remaining: Ints) -> Spot:
    about = {key: incident[key] for key in ("nodeCount", "impact", "since")}
    kind = "exposed" if incident["rule"] == "exposed" else "cutOff"
    spot = Spot({"key": incident["id"], "kind": kind, **about}, remaining[:1], within=remaining)
    return anchored(spot, lost_links(incident))


def of_link(link: Json) -> Spot:
    """`link` is a row of the single links."""
    about = {"key": f"link {link['source']} {link['target']}", "kind": "link", **link}
    return Spot(about, np.array([link["target"]]), np.array([link["source"]]))


def anchored(spot: Spot, failed: Iterable[tuple[int, int]]) -> Spot:
    """The spot, drawn from those of the `failed` links that touch it."""
    assert spot.within is not None
    ends = np.array(sorted(failed), np.int64).reshape(-1, 2)
    inside = np.isin(ends, spot.within)
    touching = np.flatnonzero(inside.any(axis=1))[: INNER_NODES // 6]
    if not len(touching):
        return spot
    ends, inside = ends[touching], inside[touching]
    return replace(spot, inner=np.unique(ends[inside]), outer=np.unique(ends[~inside]))


def uncovered(islands: list[Spot], incidents: list[Spot]) -> list[Spot]:
    """The islands that no cut-off incident shows already."""
    shown = [s.within for s in incidents if s.within is not None and s.about["kind"] == "cutOff"]
    return [spot for spot in islands if not any(spot.inner[0] in nodes for nodes in shown)]
