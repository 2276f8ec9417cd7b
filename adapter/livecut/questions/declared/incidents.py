"""What has fired and resolved."""

from livecut.questions.declaration import Procedure
from livecut.questions.options import Kind, Option

PROCEDURES = (
    Procedure(
        "incidents",
        "The incidents of every graph, or of the one named: first those that fire, newest first.",
        columns=(
            "id: STRING, graphName: STRING, rule: STRING, status: STRING, since: DATETIME, "
            "resolvedAt: DATETIME?, summary: STRING, nodeCount: INTEGER?, impact: FLOAT?, "
            "remaining: INTEGER?, nodes: LIST<MAP>, cause: MAP?"
        ),
        options=(
            Option(
                "status", Kind.TEXT, "only these (default: both)", choices=("firing", "resolved")
            ),
            Option("limit", Kind.INTEGER, "at most so many resolved ones", default=100),
        ),
        arguments=("graphName?",),
        handler="livecut.monitoring.procedure:incidents",
    ),
)
