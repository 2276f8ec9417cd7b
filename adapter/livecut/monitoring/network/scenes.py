"""Cut a piece that can be drawn out of the live graph, at a cost in proportion to the piece."""

from dataclasses import dataclass, field

import numpy as np

from livecut.monitoring.encoding import Json
from livecut.service.ingest.state import GraphState
from livecut.sources.values import NO_IDS
from livecut_core.arrays import Ints

WHOLE_NODES, WHOLE_RELATIONSHIPS, WHOLE_DEGREE = 2000, 8000, 20
"""A graph is drawn whole up to this size, and up to this mean number of neighbours."""
INNER_NODES, OUTER_NODES = 36, 14
_MOST_LINKS = 150


@dataclass(frozen=True, eq=False)
class Spot:
    """A place in trouble. All its nodes are Neo4j's ids."""

    about: Json
    """What the page says of it: `key`, `kind`, `nodeCount`, `impact`, and what else is known."""
    inner: Ints
    """Affected nodes to start drawing from."""
    outer: Ints = field(default_factory=lambda: NO_IDS)
    """Nodes next to them that are not affected."""
    within: Ints | None = None
    """All the affected nodes, unless they are just those that `inner` reaches without `outer`."""


def whole_scene(state: GraphState) -> Json | None:
    """None if the graph is too large or too dense to make sense of."""
    if state.node_count > WHOLE_NODES or state.sketch.edge_count > WHOLE_RELATIONSHIPS:
        return None
    scene = _scene(state, state.sketch.nodes, NO_IDS, 2 * WHOLE_RELATIONSHIPS)
    readable = 2 * len(scene["links"]) <= WHOLE_DEGREE * state.node_count
    return {"key": "whole", "kind": "whole", **scene} if readable else None


def spot_scene(state: GraphState, spot: Spot) -> Json:
    inner, outer = numbers_of(state, spot.inner), numbers_of(state, spot.outer)[:OUTER_NODES]
    inner = _grown(state, inner[:INNER_NODES], outer, INNER_NODES, spot.within)
    outer = _grown(state, outer, inner, OUTER_NODES, None)
    return {**spot.about, **_scene(state, np.union1d(inner, outer), inner, _MOST_LINKS)}


def numbers_of(state: GraphState, ids: Ints) -> Ints:
    """Of those that are in the graph."""
    return state.numbering.numbers(ids[state.members(ids)])


def _grown(state: GraphState, seeds: Ints, barred: Ints, most: int, within: Ints | None) -> Ints:
    """The nodes nearest to `seeds`."""
    taken = frontier = seeds
    while len(frontier) and len(taken) < most:
        around = state.sketch.neighbours(frontier).targets
        frontier = np.setdiff1d(around, np.concatenate([taken, barred]))
        if within is not None:
            frontier = frontier[np.isin(state.numbering.ids[frontier], within)]
        frontier = frontier[: most - len(taken)]
        taken = np.concatenate([taken, frontier])
    return taken


def _scene(state: GraphState, nodes: Ints, affected: Ints, most_links: int) -> Json:
    kept, ids, region = state.kept, state.numbering.ids, state.sketch.neighbours(nodes)
    drawn = np.isin(region.targets, nodes)
    node_columns = {
        "id": ids[nodes],
        "redundancy": kept.redundancy(nodes),
        "down": kept.is_down(nodes),
        "root": kept.is_root(nodes),
        "impact": kept.impacts(nodes),
        "affected": np.isin(nodes, affected),
        "more": np.isin(nodes, region.sources[~drawn]),
    }
    links = np.flatnonzero(drawn)
    # Where some must be left out, those between the two sides matter most.
    alike = np.isin(region.sources[links], affected) == np.isin(region.targets[links], affected)
    links = links[np.argsort(alike, kind="stable")[:most_links]]
    link_columns = {
        "source": ids[region.sources[links]],
        "target": ids[region.targets[links]],
        "weight": region.weights[links],
        "copies": region.copies[links],
    }
    return {"nodes": rows_of(node_columns), "links": rows_of(link_columns)}


def rows_of(columns: Json) -> list[Json]:
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    return [dict(zip(columns, row, strict=True)) for row in rows]
