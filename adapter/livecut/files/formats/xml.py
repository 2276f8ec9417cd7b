"""XML through expat's events, so that no tree is built, and within the limits."""

from dataclasses import dataclass, field
from xml.parsers import expat

from livecut.files import limits
from livecut.files.table import LineError, shown
from livecut.files.text import Text, too_long


@dataclass
class Open:
    """An element whose end tag is still to come."""

    tag: str
    line: int
    attributes: dict[str, str]
    data: dict[str, str] = field(default_factory=dict)
    text: str = ""


class Parser:
    """A format's reader overrides `ended`. Tags have lost their prefixes."""

    root = kind = ""
    values: tuple[str, ...] = ()
    """The elements whose text counts. Elements inside them have the tag ""."""

    def __init__(self) -> None:
        self.open: list[Open] = []
        self._graphs = 0
        self._lines_before = 0
        # The text is UTF-8 by now, whatever its declaration says.
        self._expat = expat.ParserCreate("utf-8")
        self._expat.buffer_text = True
        self._expat.StartElementHandler = self._start
        self._expat.EndElementHandler = lambda _: self.ended(self.open.pop())
        self._expat.CharacterDataHandler = self._characters
        self._expat.EntityDeclHandler = self._expat.SkippedEntityHandler = self._entity
        self._expat.AttlistDeclHandler = self._entity

    def ended(self, element: Open) -> None:
        raise NotImplementedError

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
        parent = self.open[-1].tag if self.open else None
        if parent is None and tag != self.root:
            raise LineError(self._line, f"this XML is {shown(tag)}, not {self.kind}.")
        if len(self.open) >= limits.MAX_NESTING:
            raise LineError(
                self._line, f"elements nest deeper than {limits.MAX_NESTING}, the limit."
            )
        if parent == "" or parent in self.values:
            tag = ""  # Drawing programs keep their own elements inside values.
        if tag == "hyperedge":
            raise LineError(self._line, "a hyperedge has no place in a cut of edges with two ends.")
        self._graphs += tag == "graph" and parent == self.root
        if self._graphs > 1:
            raise LineError(
                self._line, "a second graph starts here; put each in a file of its own."
            )
        self.open.append(Open(tag, self._line, attributes))

    def _characters(self, text: str) -> None:
        element = self.open[-1]
        if element.tag in self.values:
            element.text += text
            if len(element.text) > limits.MAX_LINE_BYTES:
                raise LineError(element.line, too_long("text"))
