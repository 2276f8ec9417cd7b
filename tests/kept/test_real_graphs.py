"""The kept structure on public graphs, beside igraph."""

import igraph
import numpy as np
import pyarrow.csv
import pytest

from livecut import GraphSketch
from livecut_core.live.storage.nodes import TABLE_COUNT
from tests.support.data import data_file


def mathoverflow():
    options = (
        pyarrow.csv.ReadOptions(column_names=["source", "target", "time"]),
        pyarrow.csv.ParseOptions(delimiter=" "),
    )
    table = pyarrow.csv.read_csv(data_file("sx-mathoverflow.txt.gz"), *options).sort_by("time")
    ends = np.stack([table["source"].to_numpy(), table["target"].to_numpy()], axis=1)
    return np.unique(ends, return_inverse=True)[1].reshape(-1, 2)


def slide(ends, merged, length, step, last, looks):
    """Slide a window of edges up to the `last`, and compare `looks` times. Ids are reused."""
    sketch, ids = GraphSketch(epsilon=0.7), np.arange(len(ends)) % length
    sketch.insert(*ends[:length].T, ids[:length])
    kept, starts = sketch.keep(merge_parallel=merged), range(0, last - length - step, step)
    for turn, start in enumerate(starts):
        old, new = slice(start, start + step), slice(start + length, start + length + step)
        sketch.delete(*ends[old].T, ids[old])
        sketch.insert(*ends[new].T, ids[new])
        totals = kept.totals()
        if turn % (len(starts) // looks) == 0:
            graph = igraph.Graph(edges=ends[old.stop : new.stop].tolist()).simplify(multiple=merged)
            absent = graph.vcount() - len(np.unique(ends[: new.stop]))
            assert totals.component_count == len(graph.connected_components()) - absent
            found = kept.bridges()
            assert sorted(map(tuple, np.sort([found.sources, found.targets], axis=0).T)) == sorted(
                graph.es[edge].tuple for edge in graph.bridges()
            )
            graph.delete_edges([(found.sources[0], found.targets[0])])
            assert len(graph.subcomponent(found.targets[0])) == found.counts[0]
    return sketch


@pytest.mark.parametrize("merged", [False, True])
def test_mathoverflow_through_a_sliding_window(merged):
    ends = mathoverflow()
    sketch = slide(ends, merged, length=50_000, step=250, last=len(ends), looks=10)
    assert sketch._store.rows[:, TABLE_COUNT].any()
    assert sketch.kept.passes < 20


def test_the_german_grid_has_its_known_weak_points():
    nodes = pyarrow.csv.read_csv(data_file("grid-de/nodes.csv"))
    links = pyarrow.csv.read_csv(data_file("grid-de/links.csv"))
    number = {str(name): place for place, name in enumerate(nodes[0].to_pylist())}
    sketch = GraphSketch()
    ends = ([number[str(name)] for name in links[end].to_pylist()] for end in ("source", "target"))
    sketch.insert(*ends, np.arange(len(links)))
    kept = sketch.keep(rooted=True)
    roots = nodes["plant_mw"].to_numpy() >= 2000
    kept.set_nodes(np.arange(len(nodes)), root=roots, impact=nodes["load_mw"].to_numpy())
    totals, worst, pairs = kept.totals(), kept.single_links(), kept.failure_pairs()
    assert (totals.cut_off_nodes, totals.exposed_nodes, totals.exposed_impact) == (0, 135, 13946.1)
    assert (len(worst), worst.counts[:2].tolist()) == (120, [6, 8])
    assert worst.impacts[:2].tolist() == [1391.8, 1156.3]
    assert (pairs.class_sizes * (pairs.class_sizes - 1) // 2).sum() == 220
    assert (pairs.counts[0], pairs.impacts[0]) == (1, 1275.9)
    assert (
        pairs.first[0].tolist() == pairs.second[0].tolist() == sorted([number["13"], number["64"]])
    )
