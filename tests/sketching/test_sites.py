from pathlib import Path

import numpy as np
import pytest

from livecut import FormatError, GraphSketch, StreamError
from livecut.cli.main import main
from livecut.sketching import PLAIN_MAGIC, is_saved_sketch, saved
from livecut_core import analysis
from livecut_core.live.format import MAGIC
from tests.sketching.sites import EPSILON, assert_same, merge, min_cut, sketch, write_site
from tests.support.cut_error import adjacency, worst_cut_error
from tests.support.small_graphs import joined_blocks

FROZEN = Path(__file__).with_name("version-1.sketch")
DENSE = joined_blocks(0, [300, 280], [3], density=0.9)
SMALLER_BLOCK = {f"n{node}" for node in range(300, 580)}


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def text_file(name, text):
    Path(name).write_text(text, "utf-8")
    return name


def fails(capsys, *arguments):
    assert main([*map(str, arguments), "--out", "out"]) == 1
    assert not Path("out").exists()
    return capsys.readouterr().err


def test_sparse_sites_with_their_own_names_add_up_to_one_sketch():
    east = text_file("e.csv", "source,target,weight\nZürich,Bern,5\nBern,007,5\n007,Zürich,5\n")
    west = text_file("w.csv", "source,target,weight\nParis,Lyon,7\nLyon,Bern,1.5\nLyon,Bern,1.5\n")
    total = merge("total", sketch("e", east), sketch("w", west))
    assert_same(total, sketch("one", east, west))
    assert min_cut(total) == (3, True, {"Paris", "Lyon"})


def test_dense_sites_with_the_same_nodes_add_up_to_one_sketch():
    orders = slice(None), slice(None, None, -1)
    files = [write_site(Path(f"{i}.csv"), DENSE, rows) for i, rows in enumerate(orders)]
    sketches = [sketch(f"{file}.sketch", file) for file in files]
    assert saved.load(sketches[0]).parts[0].sketch.renumbered(range(580)) is None
    assert_same(merge("total", *sketches), sketch("one", *files))
    assert min_cut("total") == (6, True, SMALLER_BLOCK)


def regions():
    """Two dense sites that share some nodes, and a sparse one that joins the blocks."""
    parts = (
        DENSE.targets < 300,
        DENSE.sources >= 300,
        (DENSE.sources < 300) & (DENSE.targets >= 300),
    )
    return [write_site(Path(f"{i}.csv"), DENSE, rows) for i, rows in enumerate(parts)]


def test_dense_sites_with_a_node_list_add_up_to_one_sketch():
    nodes = text_file("nodes.txt", "".join(f"n{node}\r\n" for node in reversed(range(590))))
    files = regions()
    total = merge("total", *(sketch(f"{file}.sketch", file, "--nodes", nodes) for file in files))
    assert_same(total, sketch("one", *files, "--nodes", nodes))
    assert min_cut(total) == (3, True, SMALLER_BLOCK)


def test_dense_sites_without_one_stay_side_by_side_and_answer_rightly(capsys):
    extra = joined_blocks(1, [280], [], density=0.9)
    files = [*regions(), write_site(Path("3.csv"), extra, offset=10)]
    total = merge("total", *(sketch(f"{file}.sketch", file) for file in files))
    assert "3 dense sketches" in capsys.readouterr().err
    assert min_cut(total) == (3, True, SMALLER_BLOCK)
    named = saved.load(total)
    snapshot = named.snapshot()
    assert not snapshot.sample.exact
    ids = np.array([int(name[1:]) for name in named.names.array.to_pylist()])
    truth = adjacency(580, DENSE.sources, DENSE.targets, DENSE.weights)
    truth += adjacency(580, extra.sources + 10, extra.targets + 10, extra.weights)
    assert np.array_equal(snapshot.sample.degrees, truth.sum(1)[ids])
    found = snapshot.sparsifier()
    estimate = adjacency(580, ids[found.sources], ids[found.targets], found.weights)
    assert not found.exact and worst_cut_error(truth, estimate) < found.epsilon
    for side in (ids < 100, ids % 2 == 0, ids >= 300):
        cut = analysis.cut_value(snapshot, np.flatnonzero(side))
        assert cut.lower_bound <= truth[ids[side]][:, ids[~side]].sum() <= cut.upper_bound
    crossing = snapshot.crossing(np.flatnonzero(ids >= 300))
    assert (ids[crossing.sources] >= 300).all() and crossing.copies.tolist() == [1, 1, 1]


def test_a_saved_sketch_takes_new_edges_and_deletes_by_id():
    old = sketch("old", text_file("a.csv", "id,source,target\n1,b,c\n2,c,d\n3,d,b\n"))
    today = text_file("b.csv", "op,id,source,target\n-,2,c,d\n+,4,a,b\n+,5,a,b\n+,6,a,c\n")
    assert min_cut(sketch("new", old, today)) == (1, True, {"d"})
    shard = sketch("shard", today, "--shard")
    assert min_cut(merge("total", shard, old)) == (1, True, {"d"})
    with pytest.raises(StreamError, match="between nodes 'c' and 'd'"):
        min_cut(shard)


def test_a_stray_delete_is_an_error_with_its_line(capsys):
    edges = text_file("a.csv", "op,id,source,target\n+,1,a,b\n-,2,a,b\n")
    assert "line 3" in fails(capsys, "sketch", edges)


def test_sketches_that_must_not_be_added_are_refused(capsys):
    edges = text_file("a.csv", "source,target\na,b\n")
    first = sketch("first", edges)
    assert "count twice" in fails(capsys, "merge", first, sketch("again", edges))
    other = sketch("other", text_file("b.csv", "source,target\nb,c\n"), "--seed", 1)
    assert "Sketches add up only if" in fails(capsys, "merge", first, other)
    assert "built with epsilon 1.0" in fails(capsys, "sketch", first, "--epsilon", 0.5)
    assert "cannot change a saved" in fails(capsys, "sketch", first, "--weight", "none")
    assert "not a saved sketch" in fails(capsys, "merge", first, edges)


def test_an_edge_file_is_never_replaced(capsys):
    edges = text_file("a.csv", "source,target\na,b\n")
    assert main(["sketch", "--out", edges, edges]) == 1
    assert "left alone" in capsys.readouterr().err and not is_saved_sketch(edges)


def test_plain_sketches_merge_and_their_ids_are_names():
    whole = GraphSketch(EPSILON)
    for edge, (a, b) in enumerate([(0, 11), (11, 2)]):
        part = GraphSketch(EPSILON)
        for target in (part, whole):
            target.insert([a], [b], ids=[edge])
        part.save(f"{edge}.plain")
    assert PLAIN_MAGIC == MAGIC
    assert GraphSketch.load(merge("sum", "0.plain", "1.plain")) == whole
    more = sketch("more", text_file("a.csv", "source,target\n2,0\n2,x\n"))
    assert min_cut(merge("total", "sum", more)) == (1, True, {"x"})


def test_the_first_format_is_still_read_and_still_adds_up():
    named = saved.load(FROZEN)
    assert (named.epsilon, named.seed, named.edge_count, named.skipped) == (1.0, 0, 1003, 1)
    assert min_cut(FROZEN) == (0.75, True, {"a", "b"})
    rows = (
        "source,target,weight\n"
        + "a,b,1\n" * 1000
        + "b,Zürich,0.5\n007,a,0.25\n007,Zürich,3\n,a,1\n"
    )
    assert_same(FROZEN, sketch("fresh", text_file("a.csv", rows)))


def test_damage_anywhere_in_a_saved_sketch_is_noticed():
    data = FROZEN.read_bytes()
    places = [*range(160), *range(160, len(data), 97)]
    flipped = (data[:at] + bytes([data[at] ^ 4]) + data[at + 1 :] for at in places)
    for damaged in (*flipped, *(data[:at] for at in places), data + b"\0"):
        Path("damaged").write_bytes(damaged)
        with pytest.raises(FormatError, match=r"^damaged: "):
            saved.load("damaged")
