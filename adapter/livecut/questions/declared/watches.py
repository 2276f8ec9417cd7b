"""Watches: standing cuts between two sets of nodes."""

from livecut.questions.declaration import Procedure
from livecut.questions.options import Kind, Option

_HANDLERS = "livecut.requests.handlers.watches"
_COLUMNS = (
    "watchName: STRING, minCut: FLOAT?, exact: BOOLEAN, lowerBound: FLOAT?, upperBound: FLOAT?, "
    "alertBelow: FLOAT?, sourceCount: INTEGER, targetCount: INTEGER, problem: STRING?, "
    "warnings: LIST<STRING>, configuration: MAP, asOf: DATETIME"
)
_NAME = Option("watchName", Kind.TEXT, "the watch's name", required=True)


def _end(role: str) -> tuple[Option, ...]:
    return (
        Option(f"{role}Nodes", Kind.NODES, f"these nodes are {role}s, until they are deleted"),
        Option(f"{role}Labels", Kind.ANY, f"labels whose nodes are {role}s, as they come and go"),
        Option(f"{role}Names", Kind.ANY, f"names of {role}s, in the graph's nodeNameProperty"),
    )


PROCEDURES = (
    Procedure(
        "watch.create",
        "Keep the minimum cut between two sets of nodes current, with an alert and a history.",
        columns=_COLUMNS,
        options=(
            _NAME,
            *_end("source"),
            *_end("target"),
            Option("alertBelow", Kind.NUMBER, "alert while the cut is lighter than this"),
        ),
        arguments=("graphName", "watchName"),
        writes=True,
        handler=f"{_HANDLERS}:create",
    ),
    Procedure(
        "watch.list",
        "The present value of each watch of a graph, or of all graphs.",
        columns=f"graphName: STRING, {_COLUMNS}",
        arguments=("graphName?",),
        handler=f"{_HANDLERS}:list_watches",
    ),
    Procedure(
        "watch.drop",
        "End a watch, and give its last value.",
        columns=_COLUMNS,
        options=(_NAME, Option("failIfMissing", Kind.FLAG, "refuse an unknown name", default=True)),
        arguments=("graphName", "watchName"),
        writes=True,
        handler=f"{_HANDLERS}:drop",
    ),
)
