"""GraphML, through expat's events, so that no tree is built."""

from dataclasses import dataclass, field
from xml.parsers import expat

from livecut.files import limits
from livecut.files.formats.markup import Elements
from livecut.files.options import ReadOptions, Report
from livecut.files.table import LineError, Table, shown
from livecut.files.text import Text, too_long


def read(text: Text, options: ReadOptions, report: Report) -> Table:
    elements = Elements(options)
    _Parser(elements).parse(text)
    return elements.table("GraphML", report)


@dataclass
class _Open:
    """An element whose end tag is still to come."""

    tag: str
    line: int
    attributes: dict[str, str]
    data: dict[str, str] = field(default_factory=dict)
    text: str = ""


class _Parser:
    def __init__(self, elements: Elements) -> None:
        self._elements = elements
        self._open: list[_Open] = []
        self._key_names: dict[str, str] = {}
        self._graphs = 0
        self._lines_before = 0
        # The text is UTF-8 by now, whatever its declaration says.
        self._expat = expat.ParserCreate("utf-8")
        self._expat.buffer_text = True
        self._expat.StartElementHandler = self._start
        self._expat.EndElementHandler = self._end
        self._expat.CharacterDataHandler = self._characters
        self._expat.EntityDeclHandler = self._expat.SkippedEntityHandler = self._entity
        self._expat.AttlistDeclHandler = self._entity

    @property
    def _line(self) -> int:
        return self._expat.CurrentLineNumber + self._lines_before

    def parse(self, text: Text) -> None:
        fed = 0
        try:
            for chunk in text.chunks():
                if not fed:
                    self._lines_before += chunk.count(b"\n", 0, len(chunk) - len(chunk.lstrip()))
                    chunk = chunk.lstrip()
                self._expat.Parse(chunk)
                fed += len(chunk)
                if fed - self._expat.CurrentByteIndex > limits.MAX_LINE_BYTES:
                    raise LineError(self._line, too_long("tag"))
            self._expat.Parse(b"", True)
        except expat.ExpatError as error:
            cause = f"this is not well-formed XML ({expat.ErrorString(error.code)})."
            raise LineError(error.lineno + self._lines_before, cause) from None

    def _entity(self, *_: object) -> None:
        cause = "XML entities and DTD rules are refused; write the text out in place."
        raise LineError(self._line, cause)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(":")[2]
        parent = self._open[-1].tag if self._open else None
        if parent is None and tag != "graphml":
            raise LineError(self._line, f"this XML is {shown(tag)}, not GraphML.")
        if len(self._open) >= limits.MAX_NESTING:
            raise LineError(
                self._line, f"elements nest deeper than {limits.MAX_NESTING}, the limit."
            )
        if parent in ("data", "default", ""):
            tag = ""  # Drawing programs keep their own elements inside values.
        if tag == "hyperedge":
            raise LineError(self._line, "a hyperedge has no place in a cut of edges with two ends.")
        self._graphs += tag == "graph" and parent == "graphml"
        if self._graphs > 1:
            raise LineError(
                self._line, "a second graph starts here; put each in a file of its own."
            )
        self._open.append(_Open(tag, self._line, attributes))

    def _characters(self, text: str) -> None:
        element = self._open[-1]
        if element.tag in ("data", "default"):
            element.text += text
            if len(element.text) > limits.MAX_LINE_BYTES:
                raise LineError(element.line, too_long("text"))

    def _end(self, _: str) -> None:
        element = self._open.pop()
        given = element.attributes
        if element.tag == "data" and self._open[-1].tag in ("node", "edge"):
            key = given.get("key", "")
            self._open[-1].data[self._key_names.get(key, key)] = element.text
        elif element.tag == "default":
            self._open[-1].text = element.text
        elif element.tag == "key":
            self._key(element)
        elif element.tag == "node":
            self._elements.node(element.line, given.get("id"), element.data)
        elif element.tag == "edge":
            source, target = given.pop("source", None), given.pop("target", None)
            given.pop("id", None)
            self._elements.edge(element.line, source, target, given | element.data)

    def _key(self, element: _Open) -> None:
        given = element.attributes
        name = given.get("attr.name", given.get("id", ""))
        self._key_names[given.get("id", "")] = name
        # A weight that is declared but never given must not count as a column.
        if given.get("for", "all") in ("edge", "all") and element.text.strip():
            self._elements.declare(element.line, name, element.text)
        if given.get("for", "all") in ("node", "all") and element.text.strip():
            self._elements.node_defaults[name] = element.text
