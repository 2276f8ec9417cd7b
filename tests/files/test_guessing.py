"""A guess needs support and no rival, rows of another shape are no edges, and advice works."""
# ruff: noqa: E501

import re
import shlex

import networkx as nx
import numpy as np
import pytest

from livecut.cli.main import build_parser
from livecut.cli.reading import read_options
from livecut_core.errors import InputError
from tests.support.files import read, small_chunks


def pairs(found):
    return sorted("-".join(sorted(edge[:2])) for edge in found.edges)


def table(text):
    return text.replace(" / ", "\n") + "\n"


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("bus0,bus1,r0,r1 / 1,2,0.1,0.2 / 2,3,0.3,0.2", "1-2 2-3"),
        ("V1,V2,V3 / 1,2,7 / 2,3,8", "1-2 2-3"),
        ("_c0,_c1,_c2 / a,b,7 / b,c,8", "a-b b-c"),
        ("start,end,km / 2001,2002,5 / 2002,2003,6", "2001-2002 2002-2003"),
        ("start,end,line,colour / 2,1,x,red / 2,3,y,blue", "1-2 2-3"),
        (
            "gene1,gene2,start,end / a,b,2020-01-01,2020-02-01 / b,c,2020-03-01,2020-04-01",
            "a-b b-c",
        ),
        ("from,to,from_zone,to_zone / 1,2,x,y / 3,4,y,z / 5,6,z,x", "1-2 3-4 5-6"),
        ("from,to,lanes,grade / 11,12,1,2 / 12,13,2,3 / 13,14,3,1", "11-12 12-13 13-14"),
        ("protein1,protein2,fusion,text / p1,p2,1,2 / p1,p3,2,3 / p1,p4,3,1", "p1-p2 p1-p3 p1-p4"),
        ("u,v,key,length / 7,8,0,1.5 / 8,9,0,2.5", "7-8 8-9"),
        ("n.name,m.name / a,b / b,c", "a-b b-c"),
        ("a b friend / b c foe / c a friend", "a-b a-c b-c"),
        ("a b a / b c c / b a b", "a-b a-b b-c"),
        ("a b friend / b c / c a foe", "a-b a-c b-c"),
        ("1 2 5 / 2 3 / 3 1 7", "1-2 1-3 2-3"),
        ("0 1 1 / 1 2 1 / 2 0 1 / 2 3 1", "0-1 0-2 1-2 2-3"),
        ("1 2 1 / 2 3 2 / 3 4 3 / 4 5 1 / 5 6 2 / 6 1 3", "1-2 1-6 2-3 3-4 4-5 5-6"),
        (",bus0,bus1,r / L1,1,2,0 / L2,2,3,0", "1-2 2-3"),
        ('"Smith, J","Lee, K" / "Lee, K","Wu, A"', "Lee, K-Smith, J|Lee, K-Wu, A"),
    ],
)
def test_a_supported_guess_is_taken(content, expected):
    assert pairs(read(table(content))) == expected.split("|" if "|" in expected else " ")


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("who,whom,start,end / a,b,1,2 / b,c,2,3 / c,a,1,3", "a-b a-c b-c"),
        ("who,whom,from,to / a,b,1999,2004 / b,c,2004,2009 / c,a,2001,2004", "a-b a-c b-c"),
        ("x,y,valid_from,valid_to / a,b,2020-01-01,2021-01-01 / b,c,2021-01-01,2022-01-01 / c,a,2020-01-01,", None),
        ("userId,Id,rating / 1,1,4 / 1,3,1", None),
        ("home,away,goals1,goals2 / a,b,1,2 / b,c,2,0 / c,a,0,1", "a-b a-c b-c"),
        ("place,near,u,v / a,b,0.5,1.5 / b,c,1.5,0.5 / c,a,2.5,0.5", "a-b a-c b-c"),
        ("id,name,boss / 1,ann,2 / 2,bob,3 / 3,cy,1", "1-2 1-3 2-3"),
        ("1 1 2 / 2 2 3 / 3 3 1 / 4 1 2 / 5 2 3 / 6 3 1", "1-2 1-2 1-3 1-3 2-3 2-3"),
        ("a pp b / b pp c / c pd a", "a-b a-c b-c"),
        ("id,name,type / 1,ann,x / 2,bob,y", None),
        ("gene,sample1,sample2 / a,0.5,1.5 / b,1.5,0.5", None),
        ("chrom,name,start,end / x,a,10,20 / x,b,30,40", None),
        ("ann,0.5 / bob,0.25", None),
        ("0 1 0 1 / 1 0 1 0 / 0 1 0 1 / 1 0 1 0", "1-2 1-4 2-3 3-4"),
        ("0 2.5 0 / 2.5 0 4 / 0 4 0", "1-2 2-3"),
        ("a,b,c / 0,1,0 / 1,0,1 / 0,1,0", "a-b b-c"),
        ("0,1,2 / 0,1,0 / 1,0,1 / 0,1,0", "0-1 1-2"),
        ("who,x,y / ann,1,0 / bob,1,1", "ann-x bob-x bob-y"),
        (",x,y,z / ann,3,0,0 / bob,2,0,5", "ann-x bob-x bob-z"),
        ("1 0 0 / 1 1 0 / 0 0 1 / 0 1 0", "column:1-row:1 column:1-row:2 column:2-row:2 column:2-row:4 column:3-row:3"),
        ("a;b;c / b;c;d / a;d", "a-b a-c a-d b-c b-d"),
        ("1 2 3 4 / 2 3 5 / 3 4", "1-2 1-3 1-4 2-3 2-5 3-4"),
        ("1 2 4 / 2 1 3 / 3 2 4 / 4 3 1", "1-2 1-4 2-3 3-4"),
        ("a;b / b;c;d / f;a;g;h", "a-b a-f b-c b-d f-g f-h"),
        ("node,friend1,friend2,friend3 / a,b,c,d / b,c,, / c,d,a,", "a-b a-c a-c a-d b-c c-d"),
        ("Id,Label / 1,ann / 2,bob", None),
        ("1: 2 3 / 2: 3 4", "1-2 1-3 2-3 2-4"),
        ('node,neighbours / a,"b,c" / b,"c,d" / c,d / d,', "a-b a-c b-c b-d c-d"),
        ("1\t[2, 3] / 2\t[3]", "1-2 1-3 2-3"),
        ("source,target / a,b / c, / d, / e,", "a-b"),
    ],
)  # fmt: skip
def test_a_doubt_is_refused_and_its_advice_is_right(content, expected):
    with pytest.raises(InputError) as refusal:
        read(table(content))
    advice = re.search(
        r"--format \w+|--source \d --target \d|(--where \S+' ?)+", str(refusal.value)
    )
    assert "--" in str(refusal.value)
    assert bool(advice) == (expected is not None), refusal.value
    if advice:
        args = build_parser("mincut").parse_args(["mincut", "x", *shlex.split(advice[0])])
        assert pairs(read(table(content), **vars(read_options(args)))) == expected.split()


@pytest.mark.parametrize(
    "content",
    [
        "Old Town New Quay / New Quay East Gate",
        "Old Town New Quay 2 / Old Town East Gate 4",
        "Old Town Reno / Reno Boise / Boise Salt Lake",
        "Reno Boise 4 / Boise Salt Lake 5 / Salt Lake Reno 6",
        "a b {} / Old Town b {}",
    ],
)
def test_names_that_are_split_at_their_spaces_are_refused(content):
    with pytest.raises(InputError, match=r"line \d.*spaces"):
        read(table(content))


def test_a_row_of_counts_above_weighted_edges():
    content = table("4 3 / 0 1 41 / 1 2 7 / 2 3 9")
    with pytest.raises(InputError, match=r"count the nodes.*--header"):
        read(content)
    assert read(content, header=True, weight="3").edges == [
        ("0", "1", 41),
        ("1", "2", 7),
        ("2", "3", 9),
    ]


@pytest.mark.parametrize(
    ("content", "name", "what"),
    [
        (":begin\nCREATE (:A);\n", "x", "Cypher script"),
        ("a 2\nb {}\nc {}\n", "x", "multiline adjacency list"),
        ("1 A\n2 B\n#\n1 2\n", "x.tgf", "Trivial Graph Format"),
        ("dl n=3\ndata:\n0 1 0\n", "x", "UCINET"),
        ('p\n"(:A {n: 1})-[:R]->(:A {n: 2})"\n', "x", "elementId"),
    ],
)
def test_other_formats_are_refused_by_name(content, name, what):
    with pytest.raises(InputError, match=what):
        read(content, name)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("c,b,a, / 0,2,0,a / 1,0,2,b / 0,1,0,c", "last column"),
        ('friends,node / "b,c",a / "a,c",b / "a,b",c', "last column"),
        (":END_ID,:TYPE,weight / a,R,1 / b,R,2", "--source and --target"),
        ("_id,_labels,_start,_end / 0,:A,, / 1,:A,, / ,,0,1 / Total,,0,1", "line 5.*neither"),
    ],
)
def test_a_table_that_was_rearranged_is_refused(content, cause):
    with pytest.raises(InputError, match=cause):
        read(table(content))


def test_a_querys_weight_is_found_in_any_case():
    assert read("A.NAME,B.NAME,R.WEIGHT\nx,y,2\n").edges == [("x", "y", 2)]


@pytest.mark.parametrize(("share", "remarked"), [(0.4, False), (0.6, True)])
def test_both_directions_are_noticed_from_a_sample_of_a_long_file(share, remarked):
    edges = np.array(nx.gnm_random_graph(5000, 60_000, seed=1).edges)
    rows = np.concatenate([edges, edges[: int(share * len(edges)), ::-1]])
    with small_chunks(2**16):
        found = read("source,target\n" + "".join(f"{u},{v}\n" for u, v in rows.tolist()))
    assert ("--merge-parallel" in found.notes) == remarked
