"""Node numbers, edge ids, deletes, and writing."""

import csv
import itertools
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from livecut.files import arrow, identity
from livecut.files.edges import read_edges
from livecut.files.names import NodeNames
from livecut.files.writing import write_edges
from livecut_core.errors import InputError
from tests.support.files import read, read_paths, small_chunks, write


@given(st.lists(st.lists(st.text("ab\0é", max_size=10), max_size=20), max_size=6))
def test_names_are_numbered_like_a_dictionary(batches):
    names, expected = NodeNames(), {}
    for batch in batches:
        numbers = names.add(arrow.texts(["cut off", *batch])[1:])
        assert numbers.tolist() == [expected.setdefault(name, len(expected)) for name in batch]
    assert names.array.to_pylist() == list(expected)


def test_passes_are_alike_and_can_interleave(tmp_path):
    with small_chunks(4), read_edges([write(tmp_path, "1 2\n" * 9)]) as edges:
        pairs = [(a.ids.tolist(), b.ids.tolist()) for a, b in zip(edges, edges, strict=True)]
    assert len(pairs) > 1
    assert all(a == b for a, b in pairs)
    assert len({id for ids, _ in pairs for id in ids}) == 9


@pytest.mark.parametrize("header", ["note", "id"])
def test_ids_are_the_same_together_and_apart(tmp_path, header):
    first = write(tmp_path, f"from,to,{header}\na,b,1\na,b,2\n", "first")
    second = write(tmp_path, f"from,to,{header}\nc,b,3\nb,a,4\n", "second")
    together = read_paths([first, second]).ids
    assert together == read_paths([first]).ids + read_paths([second]).ids
    assert len(set(together)) == 4


def test_a_file_given_twice_has_other_ids_the_second_time(tmp_path):
    path = write(tmp_path, "1 2\n1 2\n")
    twice, once = read_paths([path, path]), read_paths([path])
    assert len(set(twice.ids)) == 4
    assert twice.ids == once.ids + read_paths([path], seen=once.file.digests).ids


def test_ids_never_change():
    """Sketches saved by one release are added to those of another."""
    assert read("from,to\na,b\n").ids == [6906079794394198927]
    assert read("from,to,id\na long name,é,7\n").ids == [2839292788948614727]


def test_a_column_of_repeated_ids_still_gives_each_edge_its_own(monkeypatch):
    monkeypatch.setattr(identity, "_IDS_IN_MEMORY", 4)
    rows = [f"{id},a,b\n" for id in range(40)]
    assert "repeat" not in read("id,from,to\n" + "".join(rows)).notes
    found = read("id,from,to\n" + "".join(rows) + "7,b,a\n")
    assert len(set(found.ids)) == 41
    assert "repeat both id and ends" in found.notes


changes = st.tuples(st.sampled_from("++-"), *[st.sampled_from("ab")] * 2, st.sampled_from("12 "))


@settings(max_examples=200)
@given(st.lists(st.tuples(changes, st.sampled_from("xy")), max_size=10), st.booleans())
def test_deletes_are_matched_like_a_multiset(rows, with_ids):
    rows = [(op, u, v, "1" if op + w == "+ " else w, id) for (op, u, v, w), id in rows]
    content = f"op,from,to,weight,{'id' if with_ids else 'note'}\n" + "\n".join(map(",".join, rows))
    live = Counter()
    for line, (op, u, v, weight, id) in enumerate(rows, 2):
        edge = (frozenset((u, v)), id if with_ids else None)
        fitting = [key for key in +live if key[0] == edge and weight in (" ", key[1])]
        if op == "-" and len(fitting) != 1:
            with pytest.raises(InputError, match=f"line {line}: this deletes"):
                read(content)
            return
        live[(edge, weight) if op == "+" else fitting[0]] += 1 if op == "+" else -1
    with small_chunks(9):
        found = read(content)
    held = {}
    for (u, v, weight), id, sign in zip(found.edges, found.ids, found.signs, strict=True):
        if sign > 0:
            assert id not in held
            held[id] = (frozenset((u, v)), weight)
        else:
            assert held.pop(id) == (frozenset((u, v)), weight)
    assert Counter(held.values()) == Counter((e[0], float(w)) for e, w in live.elements())


def test_a_delete_may_give_only_its_id():
    found = read("op,id,from,to,weight\n+,7,a,b,2\n+,8,a,b,3\n-,7,,,\n")
    assert (found.edges[2], found.ids[2]) == (("a", "b", 2), found.ids[0])
    with pytest.raises(InputError, match=r"line 4: .* between 'a' and 'c'"):
        read("op,id,from,to\n+,7,a,b\n+,8,a,b\n-,7,a,c\n-,8,,\n")


@pytest.mark.parametrize("op", ["DELETE", "Remove", "−", "-1"])
def test_a_delete_by_id_alone_may_be_spelt_like_any_other(op):
    found = read(f"op,id,from,to\n+,7,a,b\n+,8,a,b\nINSERT,9,a,\n{op},7,,\n")
    assert (found.signs, found.file.skipped) == ([1, 1, -1], 1)


def test_an_unknown_op_on_an_id_alone_is_not_skipped():
    with pytest.raises(InputError, match=r"line 3: an op is \+ or -, not 'del'"):
        read("op,id,from,to\n+,7,a,b\ndel,7,,\n")


def test_deletes_reach_into_earlier_files_and_other_sites(tmp_path):
    inserts = write(tmp_path, "id,from,to,weight\n7,a,b,2\n", "inserts")
    deletes = write(tmp_path, "op,id,from,to,weight\n-,7,b,a,2\n", "deletes")
    assert read_paths([inserts, deletes]).signs == [1, -1]
    assert read_paths([deletes], shard=True).ids == read_paths([inserts]).ids
    with pytest.raises(InputError, match=r"deletes, line 2: .* never inserted"):
        read_paths([deletes, inserts])
    with pytest.raises(InputError, match="give its id"):
        read("op,from,to\n-,a,b\n", shard=True)


def test_an_op_column_is_found_without_a_header():
    found = read("+ a b\n+ b c\n- b a\n")
    assert (found.nodes, found.signs) == (["a", "b", "c"], [1, 1, -1])


def test_a_file_of_only_deletes_and_no_header_is_not_read_as_inserts(tmp_path):
    def both(inserts, deletes, **options):
        files = write(tmp_path, inserts, "inserts"), write(tmp_path, deletes, "deletes")
        return read_paths(files, **options).signs

    assert both("+ 1 2\n+ 2 3\n", "- 1 2\n") == [1, 1, -1]
    last = "1 2 +\n2 3 +\n", "1 2 -\n"
    with pytest.raises(InputError, match=r"deletes: .* --op 3 or --op none"):
        both(*last)
    assert (both(*last, op="3"), both(*last, op="none")) == ([1, 1, -1], [1, 1, 1])


def round_trip(names, weights, name="out.csv"):
    pairs = np.arange(len(names)).reshape(-1, 2).T.copy()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / name
        write_edges(path, NodeNames.of(names), *pairs, np.array(weights, float))
        return read_paths([path]), path.read_bytes()


odd_names = st.text("=+-@'\"#%/,;|\t\n {}<a1", min_size=1, max_size=4).map(str.strip).filter(bool)


@settings(max_examples=200)
@given(st.lists(odd_names, min_size=4, max_size=4, unique=True), st.floats(2.0**-64, 2.0**63))
def test_written_names_and_weights_come_back_and_are_no_formulas(names, weight):
    found, content = round_trip(names, [weight, 1.125])
    assert found.edges == [(*names[:2], weight), (*names[2:], 1.125)]
    for cell in itertools.chain(*csv.reader(content.decode().splitlines(True))):
        assert cell[0] not in "=+-@" or cell.lstrip("+-").strip("1") == ""


def test_ordinary_names_are_written_as_they_are():
    names = ["-5", "+3.5", "O'Hare", "007", "=1+1", "@home"]
    assert round_trip(names, [1, 0.1, 3e9])[1] == (
        b"source,target,weight\n-5,+3.5,1\nO'Hare,007,0.1\n'=1+1,'@home,3000000000\n"
    )
    found, content = round_trip(names, [1, 2, 3], "out.csv.gz")
    assert (found.nodes, content[:2]) == (names, b"\x1f\x8b")
