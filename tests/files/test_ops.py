"""No delete passes for an edge, whatever its column is called."""

import pandas as pd
import pyarrow as pa
import pytest

import livecut
from livecut_core.errors import InputError
from tests.support.files import read, read_paths, write


def long(row, last):
    """`last` comes after the rows by which a file is judged."""
    return "".join(row.format(node, node + 1) + "\n" for node in range(500)) + last + "\n"


@pytest.mark.parametrize(
    "text",
    [
        "insert 0 1\ninsert 1 2\ndelete 0 1\n",
        "Add,0,1\nAdd,1,2\nREMOVE,1,0\n",
        "0,1,insert\n1,2,insert\n0,1,delete\n",
        "0 create 1\n1 create 2\n0 remove 1\n",
        "+1 0 1\n+1 1 2\n-1 0 1\n",
        long("{} {} insert", "0 1 delete"),
    ],
    ids=range(6),
)
def test_words_are_ops_without_a_header(text):
    found = read(text)
    assert found.nodes[:3] == ["0", "1", "2"]
    assert found.signs == [1] * (text.count("\n") - 1) + [-1]


def test_a_file_of_only_deletes_in_words(tmp_path):
    files = write(tmp_path, "1 2\n2 3\n", "first"), write(tmp_path, "1 2 delete\n", "second")
    assert read_paths(files).signs == [1, 1, -1]


@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("action,source,target\ninsert,a,b\ndelete,a,b\n", 1),
        ("source,target,Change_Type\na,b,+\na,b,-\n", 3),
        ("source,target,what\na,b,add\na,b, Remove\n", 3),
        ("source,target,operation\n" + long("{},{},1", "0,1,-1"), 3),
        (long("{} {} 1", "0 1 -1"), 3),
        (long("1 {} {}", "-1 0 1"), 1),
    ],
    ids=range(6),
)
def test_a_delete_in_another_column_is_asked_about(text, column):
    lines = text.count("\n")
    with pytest.raises(InputError, match=f"line {lines}: .* --op {column} or --op none"):
        read(text)
    assert read(text, op=str(column)).signs[-1] == -1
    assert set(read(text, op="none").signs) == {1}


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("+ 1 2\n+ 2 3\ndel 1 2\n", {}, "line 3: an op is"),
        ("1,2,insert\n2,3,update\n1,2,deleted\n", {}, "line 3: .* could mark a delete"),
        ("1,2,\n2,3,\n1,2,delete\n", {}, "line 1: an op is"),
        ("1 2 I\n2 3 I\n1 2 D\n", {}, "line 3: .* could mark a delete"),
        ("I 1 2\nI 2 3\nD 1 2\n", {}, "--source 2 --target 3"),
        ("a 1 2\nd 1 2\n", {"source": "2", "target": "3"}, "line 2: .* could mark a delete"),
        ("add 90 a b\nadd 91 b c\nadd 92 c d\nadd 93 d a\n", {}, "--source 3 --target 4"),
    ],
)
def test_ops_that_cannot_be_read_are_refused(text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("source,target,sign\na,b,1\nb,c,-1\n", {}),
        ("source,target,action\na,b,like\nb,c,follow\n", {}),
        ("source,target,action\na,b,add\nb,c,add\na,b,delete\n", {"where": ("action=add",)}),
        ("source,target\nadd,remove\nremove,delete\n", {}),
        ("add remove 1\nremove free 2\n", {"source": "1", "target": "2"}),
        ("1 2 7\n2 3 -1\n", {"source": "1", "target": "2"}),
        ("a b 1\nd b 2\n", {}),
    ],
)
def test_what_only_resembles_ops_is_left_alone(text, options):
    assert read(text, **options).signs == [1, 1]


def test_parquet_and_data_frames_go_by_the_name_of_the_column(tmp_path):
    frame = pd.DataFrame({"source": ["a", "a"], "target": ["b", "b"], "action": ["add", "delete"]})
    frame.to_parquet(path := tmp_path / "edges.parquet")
    with pytest.raises(InputError, match=r"row 2: .* --op 3 or --op none"):
        read_paths([path])
    for form in (frame, pa.table(frame)):
        with pytest.raises(InputError, match="'action' holds deletes"):
            livecut.min_cut(form)
    nested = frame.assign(action=[["delete"], []])
    for other in (nested, frame.assign(action=[b"\xff", b""]), frame.assign(action=["like", None])):
        other.to_parquet(path)
        assert read_paths([path]).signs == [1, 1]
    assert livecut.min_cut(nested).value == livecut.min_cut(pa.table(nested)).value == 2
