"""GraphML, also as APOC writes it."""

from livecut.files.formats.markup import Elements
from livecut.files.formats.xml import Open, Parser
from livecut.files.options import ReadOptions, Report
from livecut.files.table import Table
from livecut.files.text import Text


def read(text: Text, options: ReadOptions, report: Report) -> Table:
    elements = Elements(options)
    _GraphML(elements).parse(text)
    return elements.table("GraphML", report)


class _GraphML(Parser):
    root, kind, values = "graphml", "GraphML", ("data", "default")

    def __init__(self, elements: Elements) -> None:
        super().__init__()
        self._elements = elements
        self._key_names: dict[str, str] = {}

    def ended(self, element: Open) -> None:
        given = element.attributes
        if element.tag == "data" and self.open[-1].tag in ("node", "edge"):
            key = given.get("key", "")
            self.open[-1].data[self._key_names.get(key, key)] = element.text
        elif element.tag == "default":
            self.open[-1].text = element.text
        elif element.tag == "key":
            self._key(element)
        elif element.tag == "node":
            self._elements.node(element.line, given.pop("id", None), given | element.data)
        elif element.tag == "edge":
            source, target = given.pop("source", None), given.pop("target", None)
            given.pop("id", None)
            self._elements.edge(element.line, source, target, given | element.data)

    def _key(self, element: Open) -> None:
        given = element.attributes
        name = given.get("attr.name", given.get("id", ""))
        self._key_names[given.get("id", "")] = name
        # A weight that is declared but never given must not count as a column.
        if given.get("for", "all") in ("edge", "all") and element.text.strip():
            self._elements.declare(element.line, name, element.text)
        if given.get("for", "all") in ("node", "all") and element.text.strip():
            self._elements.node_defaults[name] = element.text
