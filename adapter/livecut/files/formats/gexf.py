"""GEXF, as Gephi and networkx write it."""

from livecut.files.formats.markup import Elements
from livecut.files.formats.xml import Open, Parser
from livecut.files.options import ReadOptions, Report
from livecut.files.table import Table
from livecut.files.text import Text

_CHANGING = "changes over time"
"""In place of an attribute's several values. Where one is needed, an error then shows this."""
_TIMES = {"start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals"}


def read(text: Text, options: ReadOptions, report: Report) -> Table:
    parser = _Gexf(options)
    parser.parse(text)
    if parser.dynamic:
        report("its edges come and go over time; all of them were read, as if at once.")
    return parser.elements.table("GEXF", report)


class _Gexf(Parser):
    root, kind, values = "gexf", "GEXF", ("default",)

    def __init__(self, options: ReadOptions) -> None:
        super().__init__()
        self.elements = Elements(options, "label")
        self.dynamic = False
        self._default_weight = "1" if options.default_weight is None else ""
        self._titles: dict[tuple[str, str], str] = {}

    def ended(self, element: Open) -> None:
        given = element.attributes
        if element.tag == "default":
            self.open[-1].text = element.text
        elif element.tag == "attribute":
            self._attribute(element, self.open[-1].attributes.get("class", "node"))
        elif element.tag == "attvalue" and len(self.open) > 1:
            owner, key = self.open[-2], given.get("for", given.get("id", ""))
            title, value = self._titles.get((owner.tag, key), key), given.get("value", "")
            owner.data[title] = value if owner.data.get(title, value) == value else _CHANGING
        elif element.tag == "spell":
            self.dynamic = True
        elif element.tag == "node":
            self.elements.node(element.line, given.pop("id", None), given | element.data)
        elif element.tag == "edge":
            source, target = given.pop("source", None), given.pop("target", None)
            given.pop("id", None)
            self.dynamic |= not _TIMES.isdisjoint(given)
            if "weight" in given or "weight" in element.data:
                # Gephi leaves out a weight of 1.
                self.elements.declare(element.line, "weight", self._default_weight)
            self.elements.edge(element.line, source, target, given | element.data)

    def _attribute(self, element: Open, owner: str) -> None:
        key = element.attributes.get("id", "")
        title = element.attributes.get("title", key)
        title = "weight" if owner == "edge" and title.lower() == "weight" else title
        self._titles[owner, key] = title
        if element.text.strip() and owner == "edge":
            self.elements.declare(element.line, title, element.text)
        elif element.text.strip():
            self.elements.node_defaults[title] = element.text
