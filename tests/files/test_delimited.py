"""Delimited text as people save it."""

import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from livecut.files import limits
from livecut_core.errors import InputError
from tests.support.files import read, small_chunks

CLEAN = "source,target,weight\nZoë,007,1.5\n007,NA,2500\nNA,Zoë,3\n"
EDGES = [("Zoë", "007", 1.5), ("007", "NA", 2500), ("NA", "Zoë", 3)]
SEMICOLONS = CLEAN.replace(",", ";")
TRIANGLE = [("1", "2", 1), ("2", "3", 1), ("3", "1", 1)]

SAME = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "windows-1252": CLEAN.encode("cp1252"),
    "one stray byte": CLEAN.encode().replace("ë".encode(), b"\xeb", 1),
    "one decomposed accent": CLEAN.replace("ë", "e\u0308", 1),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "doubled cr": CLEAN.replace("\n", "\r\r\n"),
    "bare cr": CLEAN.replace("\n", "\r"),
    "no final line end": CLEAN.rstrip(),
    "dos end of file": CLEAN + "\x1a",
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "aligned spaces": CLEAN.replace(",", "   ").replace("\n", " \n  "),
    "padding": CLEAN.replace(",", " ,\t"),
    "decimal comma": SEMICOLONS.replace("1.5", "1,5"),
    "grouping points": SEMICOLONS.replace("1.5", "1,5").replace("2500", "2.500"),
    "grouping spaces": CLEAN.replace("2500", "2\xa0500"),
    "grouping commas": CLEAN.replace("2500", '"2,500"'),
    "exponent": CLEAN.replace("2500", "2.5E+03"),
    "quotes after spaces": CLEAN.replace(",007", ', "007"'),
    "separator hint": "sep=;\n" + SEMICOLONS,
    "title": "Links in March\n\n" + CLEAN,
    "padded title": "Links, from A to B,\n,,\n" + CLEAN,
    "export details": "Exported,2024-01-31,\nBy,the tool,\n\n" + CLEAN,
    "comments": "# it's \"open\n" + CLEAN.replace("\n007", "\n% a,b,c\n  // x\n007") + "#end\n",
    "header in a comment": "# made by hand\n#" + CLEAN,
    "empty rows": CLEAN.replace("\n007", "\n\n   \n,,\n007"),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "capitals": CLEAN.replace("source,target,weight", "SOURCE ,Target, WEIGHT"),
    "joined with cat": CLEAN.replace("\n007", "\n\ufeffsource,target,weight\n007"),
    "code fence": f"```csv\n{CLEAN}```\n",
    "pandas index": ",source,target,weight\n0,Zoë,007,1.5\n1,007,NA,2500\n2,NA,Zoë,3\n",
    "R row names": '"from","to","weight"\n"1","Zoë","007",1.5\n"2","007","NA",2500\n"3",NA,Zoë,3\n',
    "text over two lines": 'to,note,from,w\n007,"a\n# b",Zoë,1.5\nNA,5" disk,007,2500\nZoë,,NA,3\n',
    "other script, unused": CLEAN.replace("\n", ",x\n").encode() + "# Привет".encode("cp1251"),
}


@pytest.mark.parametrize("form", SAME)
def test_saved_forms_give_the_clean_file(form):
    found = read(SAME[form])
    assert found.edges == EDGES
    assert found.ids == read(CLEAN).ids
    assert found.file.skipped == 0


@pytest.mark.parametrize(
    "header",
    [
        "src,dst", "FROM,TO", "id1,id2", "u,v", "node_1,node_2", "~from,~to", "Origin,Dest",
        ":START_ID(User),:END_ID(User)", "FromNodeId,ToNodeId", "fromid,toid", "user_a,user_b",
        "start_station_id,end_station_id", "protein1,protein2", "sender,recipient",
    ],
)  # fmt: skip
def test_usual_names_are_found_among_others(header):
    source, target = header.split(",")
    found = read(f"start_time,{target},end_time,{source}\nx,b,y,a\nx,c,y,b\n")
    assert found.edges == [("a", "b", 1), ("b", "c", 1)]
    assert f"source = {source!r}, target = {target!r}" in found.notes


@pytest.mark.parametrize(
    "content",
    [
        "1 2\n2 3\n3 1",
        "1,2,9\n2,3,8\n3,1,7\n",
        "1 2 0,5\n2 3 1,5\n3 1 2,5\n",
        "1\t2 9\n2\t3 9\n3\t1 9\n",
        "1\t\t2\n2\t\t3\n3\t\t1\n",
        "1 2  # the first\n2 3\n#9 9\n3 1\n",
        "% sym unweighted\n% 3 3 3\n1 2\n2 3\n3 1\n",
        "My small network\n1 2\n2 3\n3 1\n",
        "Links from A to B\n1 2\n2 3\n3 1\n",
        ",0,1\n0,1,2\n1,2,3\n2,3,1\n",
        "| src | dst |\n|---|---|\n| 1 | 2 |\n| 2 | 3 |\n| 3 | 1 |\n",
        "Report,\n\n1,2\n2,3\n3,1\n",
        "left,right\n1,2\n2,3\n3,1\n",
        "1\t2\t#a\n2\t3\t#a\t#b\n3\t1\t#c\n",
        "1.0,2\n2.0,3\n3.0,1\n",
        "%%MatrixMarket matrix coordinate pattern symmetric\n%3 3 3\n1 2\n2 3\n3 1\n",
    ],
)
def test_files_without_usual_names(content):
    found = read(content)
    assert found.edges == TRIANGLE
    assert found.nodes == ["1", "2", "3"]


@pytest.mark.parametrize(
    ("content", "pairs"),
    [
        ("a,b\nc,d\n", "a-b c-d"),
        ("ann,bob\n", "ann-bob"),
        ("ann,bob\nbob,cy\n", "ann-bob bob-cy"),
        ("node1,node2\nnode3,node4\n", "node1-node2 node3-node4"),
        ("u,v\nv,w\n", "u-v v-w"),
        ("u,v\na,b\n", "a-b"),
        ("0,1\nann,bob\n", "ann-bob"),
        ("person,friend\nann,bob\n", "ann-bob"),
        ("a,b,weight\na,c,1\n", "a-c"),
        ("source,target\nsource,a\na,target\n", "source-a a-target"),
        ("from,to,2020,2021\na,b,5,6\n", "a-b"),
        ("source,target\n#ai,#ml\n#ml,bob\n", "#ai-#ml #ml-bob"),
        ("#ai,ann\n#ml,bob\n#ai,bob\n", "#ai-ann #ml-bob #ai-bob"),
        ('"New York" Reno\nReno "Salt Lake"\n', "New_York-Reno Reno-Salt_Lake"),
        ("New York,Salt Lake\nSalt Lake,Las Vegas\n", "New_York-Salt_Lake Salt_Lake-Las_Vegas"),
        ("from,to\n1.0,1.1\n1,7\n007,7\n", "1.0-1.1 1-7 007-7"),
    ],
)
def test_first_rows_and_names_that_could_mislead(content, pairs):
    expected = [(*pair.replace("_", " ").split("-"), 1) for pair in pairs.split()]
    assert read(content).edges == expected


@pytest.mark.parametrize(
    ("content", "message", "options", "edges"),
    [
        ("x,y,z\n1,2,3\n", "--source and --target.*1 'x', 2 'y', 3 'z'",
         {"source": "Z", "target": "1"}, [("3", "1", 1)]),
        ("start,end,cow1,cow2\n5,6,a,b\n", "--source and", {"source": "3", "target": "4"},
         [("a", "b", 1)]),
        ("from,to,src,dst\na,b,c,d\n", "--source and --target", {"source": "src"}, [("c", "d", 1)]),
        ("from,to,weight,Weight\na,b,1,2\n", "could be the weight", {"weight": "4"},
         [("a", "b", 2)]),
        ("left,right\nann,bob\n", "line 1.*header or an edge", {"header": True},
         [("ann", "bob", 1)]),
        ("3 3\n1 2\n2 3\n3 1\n", "line 1.*count the nodes", {"header": True}, TRIANGLE),
        ("20 1 2\n40 2 3\n60 3 1\n", "columns 2 and 3", {"source": "2", "target": "3"}, TRIANGLE),
        ("1 -> 2\n2 -> 3\n3 -> 1\n", "columns 1 and 3", {"source": "1", "target": "3"}, TRIANGLE),
        ("1 2\n2 3 4 5\n3 1\n", "line 2.*4 fields", {"source": "1", "target": "2"}, TRIANGLE),
        ("from;to;w\na;b;1,200\n", "line 2.*--decimal", {"decimal": ","}, [("a", "b", 1.2)]),
        ("from;to;w\na;b;1.200\n", "line 2.*--decimal", {"decimal": ","}, [("a", "b", 1200)]),
        ("from,to,w\na,b,\n", "line 2.*no weight", {"default_weight": 4}, [("a", "b", 4)]),
        ("from,to,w\n\n\na,b,-1\n", "line 4.*negative", {"weight": "none"}, [("a", "b", 1)]),
        ("from,to,op\na,b,call\n", "line 2.*an op is", {"op": "none"}, [("a", "b", 1)]),
        ("from,to\na,b\n#c,d\n", "line 3.*--comment", {"comment": "#"}, [("a", "b", 1)]),
        ("from,to\n大阪,b\n".encode("cp932"), "line 2.*--encoding", {"encoding": "cp932"},
         [("大阪", "b", 1)]),
        ("1:2\n2:3\n3:1\n", "only one column", {"delimiter": ":"}, TRIANGLE),
    ],
)  # fmt: skip
def test_a_doubt_names_the_option_that_settles_it(content, message, options, edges):
    with pytest.raises(InputError, match=message):
        read(content)
    assert read(content, **options).edges == edges


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            'from,to,w,note\na,b,1,"x\ny"\n# c\nb,c,NaN,\n',
            "line 5: the weight 'NaN' is not a number",
        ),
        ("from,to,w\na,b,inf\n", "line 2.*not a number"),
        ("from,to,w\na,b,1e30\n", "line 2.*out of range"),
        ("from,to,w\na,b,1e-400\n", "line 2.*out of range"),
        ("from;to;w\na;b;1.5\nb;c;1,5\n", "line 3.*decimal mark"),
        ("from,to,w\na,b,1\nb,c,1,5\n", "line 3: this row has 4 fields"),
        ('from,to\na,b\n"b,c\nc,d\n', "line 3: a quote opens here"),
        ('from,to\n"a,b\nb,c\n"c",d\n', "line 2: a quote opens here"),
        ("from,to\na,b\nb,c\nc;d\n", "line 4: this row is semicolon-separated"),
        ("from,to\na,\n", "every row has a blank end"),
        ("0,1,1\n1,0,1\n1,1,0\n", "adjacency matrix"),
        ("a 1 2 5\na 2 3 5\n", "columns 2 and 3"),
        ("*Vertices 3\n1 a\n", "Pajek"),
        ('{"a": ["b"]}', "JSON"),
        (b"PK\x03\x04rest", "workbook"),
        (bytes(range(256)), "not text"),
        ("," * limits.MAX_COLUMNS + "a\n", "more than 4,096 columns"),
    ],
)
def test_faults_name_their_cause(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize("tail", ["x" * 5000, '"' + "x\n" * 2500])
def test_long_lines_and_fields_are_refused(monkeypatch, tail):
    monkeypatch.setattr(limits, "MAX_LINE_BYTES", 1000)
    with small_chunks(100), pytest.raises(InputError, match=r"line 3: .* longer than the limit"):
        read("from,to\na,b\n" + tail)


@pytest.mark.parametrize(
    ("content", "remark"),
    [
        ("1 2 5\n2 3 6\n", "every edge weighs 1 (--weight picks a column; not used: column 3)"),
        ("from,to\na,b\n,c\nd\n", "skipped 2 rows with a blank end, the first at line 3"),
        ("from,to\nRome,b\nrome,b\n", "'Rome' and 'rome' look alike"),
        ("from,to\n1,2\n2,3\nTotal,5\n", "whole numbers except 'Total'"),
        ("from,to\na,b\nb,a\n", "both directions"),
        ("from,to\n1.23457E+11,a\n", "rounded by a spreadsheet"),
        (CLEAN.encode("cp1252"), "line 2 is not UTF-8, so it was read as Windows-1252"),
        ("", "found no edges"),
        ("# nothing\n", "found no edges"),
    ],
)
def test_remarks(content, remark):
    assert remark in read(content).notes


def test_filters():
    content = "from,to,kind,site\na,b,x,1\nb,c,y,1\nc,d,z,1\nd,e,x,2\n"
    assert read(content, where=("kind=x", "kind=z", "site!=2")).nodes == ["a", "b", "c", "d"]
    assert (
        "no row passes --where; 'kind' holds 'x', 'y', 'z'" in read(content, where=("3=q",)).notes
    )


def test_a_late_decimal_comma_does_not_pass_silently():
    with small_chunks(8), pytest.raises(InputError, match=r"line 2: '1\.200' could have"):
        read("from\tto\tw\na\tb\t1.200\n" + "a\tb\t1\n" * 9 + "a\tb\t1,5\n")


names = st.text('ab1 ,;|\t"\n#é語', min_size=1, max_size=5).filter(
    lambda name: name == name.strip() and not name[0] == name[-1] == '"'  # as Browser has them
)


@settings(max_examples=150)
@given(
    rows=st.lists(st.tuples(names, names, st.integers(0, 9999), st.text('x,"\n')), max_size=12),
    delimiter=st.sampled_from(",;\t|"),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    quoting=st.sampled_from([csv.QUOTE_ALL, csv.QUOTE_NONNUMERIC, csv.QUOTE_MINIMAL]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    chunk=st.sampled_from([3, 16, 4096]),
)
def test_reads_what_the_csv_module_writes(rows, delimiter, line_end, quoting, encoding, chunk):
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\n", quoting=quoting)
    writer.writerows([("source", "target", "weight", "note"), *rows])
    content = text.getvalue().replace("\n", line_end).encode(encoding)
    with small_chunks(chunk):
        found = read(content, comment="none" if quoting == csv.QUOTE_MINIMAL else None)
    assert found.edges == [row[:3] for row in rows]


@given(
    st.lists(st.sampled_from(["1,2,3", "", "# x", '1,"2\n2",3', ",,"]), max_size=12),
    st.integers(2, 40),
)
def test_a_fault_is_reported_on_its_own_line(lines, chunk):
    content = "\n".join(["from,to,w", *lines, "1,2,bad", "1,2,3"])
    line = content[: content.index("bad")].count("\n") + 1
    with small_chunks(chunk), pytest.raises(InputError, match=f"line {line}: the weight 'bad'"):
        read(content)
