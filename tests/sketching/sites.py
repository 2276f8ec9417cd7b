"""Edge files of sites, and commands run on them."""

import numpy as np

from livecut.cli.main import main
from livecut.sketching import saved
from livecut_core import analysis

EPSILON = 1.0
"""The coarsest sketch, so that small graphs already fill tables."""


def write_site(path, graph, rows=slice(None), offset=0):
    pairs = np.column_stack([graph.sources, graph.targets])[rows] + offset
    path.write_text("source,target\n" + "".join(f"n{a},n{b}\n" for a, b in pairs), "utf-8")
    return path


def sketch(out, *arguments):
    assert main(["sketch", *map(str, arguments), "--epsilon", str(EPSILON), "--out", str(out)]) == 0
    return out


def merge(out, *sketches):
    assert main(["merge", *map(str, sketches), "--out", str(out)]) == 0
    return out


def assert_same(first, second):
    ((one, names),), ((other, other_names),) = saved.load(first).parts, saved.load(second).parts
    assert one == other and one.edge_count > 0
    assert names.array.equals(other_names.array) and np.array_equal(one.nodes, other.nodes)


def min_cut(path):
    named = saved.load(path)
    cut = analysis.min_cut(named.snapshot())
    return cut.value, cut.exact, set(named.names.take(cut.side))
