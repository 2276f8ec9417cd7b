"""Which format a file has. Its content tells, and only then its name."""

import re
from collections.abc import Sequence
from pathlib import Path

from livecut.files.formats import metis
from livecut.files.guess.words import named_pairs
from livecut.files.opening import Opened
from livecut.files.options import FORMATS, ReadOptions
from livecut.files.text import Text
from livecut_core.errors import InputError

_FOREIGN_BYTES = (
    (b"\xd0\xcf\x11\xe0", "an old or encrypted workbook; save it as xlsx or CSV"),
    (b"ARROW1", "an Arrow file; save it as Parquet"),
)
_AT_THE_START = (
    ("mtx", r"(?i)%+ ?MatrixMarket"),
    ("konect", r"%\s*(sym|asym|bip)\b[ \t,;]*(\w*(weighted|signed)|positive|dynamic)?[ \t,;]*\n"),
    ("adjlist", r"#.*\n# GMT .*\n# .*\n(?!.*\n[^\n]*\{)"),
)
_BELOW_COMMENTS = (
    ("gexf", r"(?s)(<\?.*?\?>\s*|<!--.*?-->\s*|<!DOCTYPE[^>]*>\s*)*+<(\w+:)?gexf"),
    ("graphml", r"<(\?xml|!--|!DOCTYPE|(\w+:)?graphml|html)"),
    ("tntp", r"(~.*\n\s*)*+<(NUMBER OF|FIRST THRU|END OF METADATA)"),
    ("gml", r'(?i)((creator|version)\s+("[^"]*"|[\d.]+)\s*)*graph\s*\['),
    ("dimacs", r"(c.*\n\s*)*+p[ \t]+[a-zA-Z]+[ \t]+\d+[ \t]+\d+"),
    ("pajek", r"(?i)\*(vertices|network)\b|(.*\n){1,20}?\*vertices[ \t]+\d"),
    ("json", r"""\{\s*["}]|\[\s*[\[\]{]"""),
    ("edgelist", r"((\([^()\n]*\)|[^\s,]+)[ \t,]+){2}\{('.*)?\}[ \t]*(\n|$)"),
    # With spaces in the names.
    ("edgelist", r"[^\n\t,;|{]+([\t,;|])[^\n\t,;|{]+\1 *\{('.*)?\}[ \t]*(\n|$)"),
    ("edgelist", r"(?![-\d. ]+\{)[^\n\t,;|{]+ \{('.*)?\}[ \t]*(\n|$)"),
)
_FOREIGN_TEXT = (
    (r"(?i)(strict\s+)?(di)?graph(\s+\S+)?\s*\{", "a Graphviz file"),
    (r"(?i)nodedef>", "a GDF file"),
    (r"(?i)dl\s+n\s*=|\*node data", "a UCINET file"),
    (r"(?i)33D32945|section\s+(graph|comment)\s", "a Steiner tree problem"),
    (r"(:begin|BEGIN)\n|CREATE (\(|CONSTRAINT|INDEX|RANGE)|UNWIND \[|MERGE \(", "a Cypher script"),
    (r"\S+ \d+\n\S+ \{('.*)?\}\n", "a multiline adjacency list"),
    (r"version https://git-lfs", "a Git LFS pointer and not the data"),
)
_FOREIGN_SUFFIXES = {".tgf": "Trivial Graph Format", ".lgl": "an LGL file", ".g6": "graph6"}
_BY_SUFFIX = {
    **{f".{name}": name for name in ("mtx", "graphml", "gml", "metis", "dimacs", "gexf")},
    ".clq": "dimacs",
    ".col": "dimacs",
    ".adjlist": "adjlist",
    ".tntp": "tntp",
}
_CONTROLS = re.compile("[\0-\x08\x0e-\x19]")
_NEO4J_NODE = re.compile(
    r"(?i)[^_].*:id(\(.*\))?(\{.*\})?|:id(\(.*\))?(\{.*\})?|~id|_labels(:label)?"
)
_NEO4J_END = re.compile(r"(?i).*:start_id.*")


def binary_format(opened: Opened) -> str | None:
    # The gene PAR1 can open a text file too.
    if opened.head.startswith(b"PAR1" if opened.suffix == ".parquet" else b"PAR1\x15"):
        return "parquet"
    if opened.head.startswith(b"PK\x03\x04"):
        return "xlsx"
    for magic, what in _FOREIGN_BYTES:
        if opened.head.startswith(magic):
            raise InputError(f"this is {what}.")
    if opened.head[257:262] == b"ustar" and b"\0" in opened.head[:257]:
        raise InputError("this is a tar archive; unpack it.")
    return None


def is_binary(head: str) -> bool:
    """Fixed-width exports pad their rows with NUL, but not their header."""
    has_header = re.match(r"[ -~]+[,;|\t][\t -~]+\n", head)
    return not has_header and len(_CONTROLS.findall(head)) > max(len(head) // 16, 4)


def text_format(text: Text, suffix: str, options: ReadOptions) -> str:
    if options.names:
        return "delimited"
    start = text.head.lstrip()
    body = re.sub(r"\A((#|%|```|//).*\n\s*)*+", "", start)
    # Some collections keep the banner of a matrix but comment out its size.
    if re.match(r"(?i)%+ ?MatrixMarket.*coordinate", start) and re.match(r"\d+ +\d+ *\n", body):
        return "delimited"
    for signatures, part in ((_AT_THE_START, start), (_BELOW_COMMENTS, body)):
        for name, signature in signatures:
            if re.match(signature, part):
                return name
    foreign = [what for signature, what in _FOREIGN_TEXT if re.match(signature, body)]
    if what := next(iter(foreign), _FOREIGN_SUFFIXES.get(suffix)):
        raise InputError(f"this is {what}. livecut reads these formats: {', '.join(FORMATS)}.")
    if suffix == ".adjlist" or not (options.delimiter or options.header is not None):
        if suffix in _BY_SUFFIX:
            return _BY_SUFFIX[suffix]
        if not options.of_nodes and metis.looks_like(text, suffix):
            return "metis"
    return "delimited"


def first_cells(head: bytes) -> list[str]:
    """The first line's cells, roughly, before anything is known of the file."""
    line = re.split(r"[\r\n]", head.replace(b"\0", b"").decode(errors="ignore").strip())[0]
    return [cell.strip("\ufeff\"' ") for cell in re.split(r"[;|\t]|,(?![^{]*\})", line)]


def is_neo4j_header(names: Sequence[str]) -> bool:
    return any(_NEO4J_NODE.fullmatch(name) or _NEO4J_END.fullmatch(name) for name in names)


def holds_nodes(names: Sequence[str], path: str, alone: bool) -> bool:
    """Whether a file among the edge files has a node in each row: by its header, or its name."""
    if any(pair.rank <= 2 for pair in named_pairs(names)):
        return False
    if any(map(_NEO4J_NODE.fullmatch, names)):
        return True
    has_id = any(re.fullmatch(r"(?i)(node[ _]?)?id|name|node", name) for name in names)
    return is_called_nodes(path) and has_id and not alone and not named_pairs(names)


def is_called_nodes(path: str) -> bool:
    return bool(re.search(r"(?i)(?<![a-z])(nodes?|vertices|nodelist)(?![a-z])", Path(path).name))
