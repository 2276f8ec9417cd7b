"""A cut as two clouds of nodes. Of a large graph, the nodes nearest to the cut are drawn."""

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from livecut.cli import printing
from livecut.cli.plots.canvas import BLUE, GREY, ORANGE, RED, save
from livecut.files.names import NodeNames
from livecut.files.table import counted
from livecut_core.analysis import CutEdges
from livecut_core.arrays import Bools, Floats, Ints
from livecut_core.graph.graph import Graph
from livecut_core.results import Cut, Sparsifier

_NODES_A_SIDE = 70
_ENDS_IN_A_COLUMN = 24
_LABELS_A_SIDE = 25


def draw_cut(
    path: str, title: str, cut: Cut, names: NodeNames, graph: Sparsifier, crossing: CutEdges | None
) -> None:
    """Crossing pairs run between two columns in the middle, with the sides behind them."""
    inside = np.isin(np.arange(len(names)), cut.side)
    within = inside[graph.sources] == inside[graph.targets]
    if crossing is None:
        ends = np.array([graph.sources, graph.targets])[:, ~within]
        ends = np.where(inside[ends[0]], ends, ends[::-1])
        crossing = CutEdges(ends[0], ends[1], graph.weights[~within], graph.exact)
    rest = Graph(len(names), graph.sources[within], graph.targets[within], graph.weights[within])
    shown = _heaviest(crossing)

    figure = Figure(figsize=(11, 6.5), layout="constrained")
    axes = figure.subplots()
    places = np.zeros((len(names), 2))
    sides = ((inside, shown.sources, -1, ORANGE), (~inside, shown.targets, 1, BLUE))
    for members, ends, direction, colour in sides:
        column = ends[np.sort(np.unique(ends, return_index=True)[1])]
        nodes = _nearest(rest, members, column)
        pairs = _pairs_among(rest, nodes)
        places[nodes] = _layout(nodes, pairs, column) * (direction, 1)
        _draw_side(axes, names, nodes, len(column), places, pairs, colour)
        caption = "side" if direction < 0 else "rest"
        caption += f": {counted(int(members.sum()), 'node')}"
        caption += f", {len(nodes)} drawn" if len(nodes) < members.sum() else ""
        axes.text(
            direction * 1.1, -1.17, caption, color=colour, ha="center", size=11, weight="bold"
        )
    _draw_crossing(axes, shown, crossing, places)
    axes.set(xlim=(-2.15, 2.15), ylim=(-1.22, 1.12), title=f"{title}: {printing.estimate(cut)}")
    axes.axis("off")
    save(figure, path)


def _heaviest(edges: CutEdges) -> CutEdges:
    """As many of the heaviest pairs as there is room for ends, sorted so that few lines cross."""
    order = np.argsort(-edges.weights, kind="stable")
    for ends in (edges.sources, edges.targets):
        firsts = np.sort(np.unique(ends[order], return_index=True)[1])
        order = order[np.isin(ends[order], ends[order][firsts[:_ENDS_IN_A_COLUMN]])]
    order = order[np.argsort(edges.sources[order], kind="stable")]
    return CutEdges(edges.sources[order], edges.targets[order], edges.weights[order], edges.exact)


def _nearest(graph: Graph, members: Bools, column: Ints) -> Ints:
    """`column` first, then outwards. With nothing crossing, outwards from the busiest node."""
    offsets, neighbours, _ = graph.adjacency
    found = dict.fromkeys(column.tolist())
    spare = np.flatnonzero(members)
    spare = spare[np.argsort(-graph.degrees[spare], kind="stable")[:_NODES_A_SIDE]].tolist()
    done = 0
    while len(found) < _NODES_A_SIDE:
        if done == len(found):
            unseen = [node for node in spare if node not in found]
            if not unseen or len(column):
                break
            found[unseen[0]] = None
        node = list(found)[done]
        found.update(dict.fromkeys(neighbours[offsets[node] : offsets[node + 1]][:200].tolist()))
        done += 1
    return np.array(list(found)[:_NODES_A_SIDE], np.int64)


def _pairs_among(graph: Graph, nodes: Ints) -> Ints:
    keep = np.isin(graph.sources, nodes) & np.isin(graph.targets, nodes)
    return np.column_stack([graph.sources[keep], graph.targets[keep]])


def _layout(nodes: Ints, pairs: Ints, column: Ints) -> Floats:
    """Places for the right half: the column near the middle, and the others behind it."""
    heights = np.linspace(1, -1, len(column) + 2)[1:-1]
    places = np.zeros((len(nodes), 2))
    places[: len(column)] = np.column_stack([np.full(len(column), 0.35), heights])
    if len(nodes) > len(column):
        graph = nx.Graph()
        graph.add_nodes_from(nodes.tolist())
        graph.add_edges_from(pairs.tolist())
        fixed = dict(zip(column.tolist(), places.tolist(), strict=False))
        start = np.random.default_rng(0).uniform((0.8, -1), (2, 1), (len(nodes), 2))
        first = dict(zip(nodes.tolist(), start.tolist(), strict=True)) | fixed
        found = nx.spring_layout(graph, 0.25, first, list(fixed) or None, iterations=200, seed=0)
        free = np.array([found[node] for node in nodes[len(column) :].tolist()])
        if len(column):
            free[:, 0] = np.abs(free[:, 0] - 0.35)
        places[len(column) :] = _spread(free) * (1.15, 1.9) + (0.8, -0.95)
    return places


def _spread(points: Floats) -> Floats:
    """Into the unit square, halfway to even spacing, so that hubs do not hide their neighbours."""
    ranks = (points.argsort(axis=0).argsort(axis=0) + 0.5) / len(points)
    span = np.ptp(points, axis=0)
    scaled = np.where(span > 0, (points - points.min(axis=0)) / np.maximum(span, 1e-12), 0.5)
    return np.asarray((ranks + scaled) / 2)


def _draw_side(
    axes: Axes, names: NodeNames, nodes: Ints, ends: int, places: Floats, pairs: Ints, colour: str
) -> None:
    alpha = float(np.clip(120 / max(len(pairs), 1), 0.08, 0.7))
    axes.add_collection(LineCollection(list(places[pairs]), colors=GREY, lw=0.8, alpha=alpha))
    sizes = np.where(np.arange(len(nodes)) < ends, 70, 28)
    axes.scatter(
        places[nodes, 0], places[nodes, 1], s=sizes, color=colour, edgecolors="white", zorder=3
    )
    labelled = nodes if len(nodes) <= _LABELS_A_SIDE else nodes[:ends]
    box = {"boxstyle": "round,pad=0.1", "facecolor": "white", "alpha": 0.8, "linewidth": 0}
    for at, (node, name) in enumerate(zip(labelled, names.take(labelled), strict=True)):
        text = printing.plain(name if len(name) <= 24 else name[:23] + "…")
        outwards = int(np.sign(places[node, 0]))
        beside = at < ends and ends > 8
        axes.annotate(
            text,
            tuple(places[node]),
            (8 * outwards, 0) if beside else (0, 11),
            textcoords="offset points",
            ha=("left" if outwards > 0 else "right") if beside else "center",
            va="center",
            size=9 if at < ends else 8,
            bbox=box,
            parse_math=False,
            zorder=4,
        )


def _draw_crossing(axes: Axes, shown: CutEdges, crossing: CutEdges, places: Floats) -> None:
    axes.plot((0, 0), (-1.08, 1.1), color=GREY, linestyle="--", linewidth=1, zorder=0)
    lines = places[np.column_stack([shown.sources, shown.targets])]
    if len(shown):
        widths = (0.6 + 2 * shown.weights / shown.weights.max()) * min(1, 4 / len(shown) ** 0.5)
        axes.add_collection(LineCollection(list(lines), colors=RED, lw=widths, alpha=0.8, zorder=2))
    if len(shown) <= 8:
        box = {"boxstyle": "round,pad=0.15", "facecolor": "white", "linewidth": 0}
        for at, (line, weight) in enumerate(zip(lines, shown.weights, strict=True)):
            share = 0.5 if len(shown) == 1 else 0.35 + 0.3 * (at % 2)
            x, y = line[0] + share * (line[1] - line[0])
            axes.text(x, y, f"{weight:.4g}", color=RED, ha="center", va="center", bbox=box, size=9)
    caption = counted(len(crossing), "crossing pair") + ("" if crossing.exact else " in the sample")
    caption += f", {len(shown)} drawn" if len(shown) < len(crossing) else ""
    axes.text(0, -1.17, caption, color=RED, ha="center", size=11)
