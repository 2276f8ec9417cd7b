"""Coverage-guided fuzzing of the readers: `pip install atheris`, then

    python -m tests.files.fuzz -max_total_time=600 CORPUS_FOLDER

`check` is also what the property test in test_robustness.py calls.
"""

import sys
import tempfile
from pathlib import Path

from livecut.files.options import FORMATS

SEEDS = [
    b"\xef\xbb\xbfTitle\n\n# c\nsource,target,weight\r\n"
    b'"a ""b""",c,1.5\nc,"d\ne","1,200.5"\n,x,1\n',
    b"sep=;\nop;id;from;to;w\n+;1;a;b;1,5\n+;2;'=b;c;2\n-;1;;;\n-;2;c;'=b;\n",
    b"% c\n# FromNodeId ToNodeId\n1 2 # x\n2.0\t3\n",
    b"+ a b\n+ b \xe9\n- a b\n",
    "from\tto\ttime\na\tb\t13/01/2024 9:48 pm\nb\tc\t1/2/24\n".encode("utf-16"),
    b"u,v,time\na,b,2024-01-02T10:00:00.5+01:00\n",
    b"u,v,time\na,b,1700000000\n",
    b"% c\n3 2 011 1\n7 2 4\n7 1 4 3 5\n7 2 5\n",
    b"c x\np edge 3 2\nn 1 5\ne 1 2 3\ne 2 3 4\n",
    b"p min 2 1\na 1 2 0 7 3\n",
    b"%%MatrixMarket matrix coordinate real general\n2 3 2\n1 2 1.5\n2 3 1e3\n",
    b"%%MatrixMarket matrix array real symmetric\n2 2\n0\n1\n2\n",
    b"a b {'weight': 2, 'c': 'x'}\nb c {'weight': np.float64(1.5)}\n",
    b'graph [ node [ id 1 label "a&amp;" ] node [ id 2 label "b" ]\n'
    b"edge [ source 1 target 2 weight 3 ] ]",
    b'<?xml version="1.0" encoding="latin-1"?><graphml><key id="d" attr.name="weight"><default>2'
    b'</default></key><graph><node id="a"/><edge source="a" target="b"><data key="d">1</data>'
    b"</edge></graph></graphml>",
    b'<gexf><graph><attributes class="edge"><attribute id="0" title="w"><default>2</default>'
    b'</attribute></attributes><node id="a" label="x"/><node id="b" label="y"/><edge source="a" '
    b'target="b"><attvalues><attvalue for="0" value="1"/></attvalues></edge></graph></gexf>',
    b'*Vertices 3\n1 "a b" 0.1\n2 c\n*Arcs\n1 2 1.5\n*Edgeslist\n1 2 3\n'
    b"*Matrix\n0 1 0 1 0 0 0 0 0\n",
    b'{"nodes":[{"id":"a"},{"id":[1]}],"links":[{"source":"a","target":[1],"weight":2}]}',
    b'{"type":"node","id":"0","labels":["A"],"properties":{"label":"a"}}\n'
    b'{"type":"relationship","id":"0","label":"R","start":{"id":"0"},"end":{"id":"1"}}\n',
    b'[{"u":1,"v":2,"w":1.5},[2,3]]',
    b",a,b,c\na,0,1,2\nb,1,0,\nc,2,-,0\n",
    b"1 2 3 4\n2 3 4\n3 4\n4\n",
    b'node,friends\na,"b,c"\nb,c\nc,\n',
    b"% bip posweighted\n% 2 2 1\n1 1 2\n2 1 3\n",
    b"p tw 3 2\n1 2\n2 3\n",
    b"<NUMBER OF NODES> 2\n<NUMBER OF LINKS> 1\n<END OF METADATA>\n~\ta\tb\tw\t;\n\t1\t2\t3\t;\n",
    b"_id,_labels,label,_start,_end,_type,w\n0,:A,a,,,,\n1,:A,b,,,,\n,,,0,1,R,2\n",
    b'a.name,b.name\n"""x""","""y"""\n"""z""",null\n',
    b":START_ID(A),:END_ID(B)\n1,1\n1,2\n",
]
OPTIONS = [
    {},
    {"time": "auto"},
    {"weight": "3", "default_weight": 1},
    {"source": "2", "target": "1", "header": False},
    {"header": True, "comment": "none", "where": ("1!=a",), "node_names": "label"},
    {"status": "3", "down_values": ("1",), "merge_parallel": True, "two_sides": True},
    *({"format": name} for name in FORMATS),
]


def check(content, options):
    """Input is refused with a message, or read the same in any chunks and written back whole."""
    import numpy as np

    from livecut.files.writing import write_edges
    from livecut_core.errors import InputError
    from livecut_core.stream import MAX_WEIGHT
    from tests.support.files import read, read_paths, small_chunks

    try:
        found = read(content, **options)
    except InputError as error:
        assert "edges.txt" in str(error) or "--" in str(error)
        return
    assert len(found.edges) == found.file.update_count
    assert all(u and v and 0 <= weight < MAX_WEIGHT for u, v, weight in found.edges)
    assert np.isfinite(found.file.times).all()
    if len(found.nodes) > 1000:
        return
    # Stray bytes are judged by their neighbours, which only a line of over 4 KiB would part.
    if content.isascii():
        with small_chunks(7):
            again = read(content, **options)
        assert (again.edges, again.ids, again.nodes) == (found.edges, found.ids, found.nodes)
    numbers = {name: number for number, name in enumerate(found.nodes)}
    columns = [np.array([numbers[edge[end]] for edge in found.edges], int) for end in (0, 1)]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "out.csv"
        weights = np.array([edge[2] for edge in found.edges], float)
        write_edges(path, found.file.names, *columns, weights)
        back = read_paths([path])
    assert back.edges == found.edges or any(
        it in back.notes for it in ("written in two ways", "Browser")
    )


def main():
    import atheris

    # Modules with kernels are left out: numba cannot compile instrumented code.
    import livecut_core.hashing  # noqa: F401

    kernels = [f"livecut.files.{name}" for name in ("names", "identity", "deletes")]
    with atheris.instrument_imports(include=["livecut.files"], exclude=kernels):
        for name in FORMATS:
            __import__(f"livecut.files.formats.{name}")
        __import__("livecut.files.edges")
        __import__("livecut.files.writing")
    corpus = Path(sys.argv[-1])
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(SEEDS):
        for choice in range(5):
            (corpus / f"seed-{number}-{choice}").write_bytes(seed + bytes([choice]))
    atheris.Setup(
        sys.argv, lambda data: data and check(data[:-1], OPTIONS[data[-1] % len(OPTIONS)])
    )
    atheris.Fuzz()


if __name__ == "__main__":
    main()
