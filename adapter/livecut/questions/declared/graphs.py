"""The catalogue of followed graphs."""

from livecut.questions.declaration import Procedure
from livecut.questions.options import Kind, Option
from livecut.questions.shared import SIZE

_HANDLERS = "livecut.requests.handlers.catalogue"
_DEFINITION = "livecut.service.definition:KEYS"
_ALLOW_MISSING = Option(
    "allowMissingNames", Kind.FLAG, "accept a label, type or property that the database lacks"
)
_GRAPH = (
    f"graphName: STRING, state: STRING, error: STRING?, {SIZE}, minCut: FLOAT?, exact: BOOLEAN?, "
    "lowerBound: FLOAT?, upperBound: FLOAT?, componentCount: INTEGER?, "
    "skippedRelationships: INTEGER, warnings: LIST<STRING>, lagSeconds: FLOAT, source: STRING?, "
    "sizeInBytes: INTEGER, memoryUsage: STRING, configuration: MAP"
)

PROCEDURES = (
    Procedure(
        "graph.create",
        "Follow a graph, and wait until it is loaded.",
        columns=_GRAPH,
        options=(_ALLOW_MISSING,),
        more_keys=_DEFINITION,
        writes=True,
        handler=f"{_HANDLERS}:create",
    ),
    Procedure(
        "graph.alter",
        "Change some keys of a graph's configuration.",
        columns=_GRAPH,
        options=(_ALLOW_MISSING,),
        more_keys=_DEFINITION,
        writes=True,
        handler=f"{_HANDLERS}:alter",
    ),
    Procedure(
        "graph.list",
        "The followed graphs, or the one named.",
        columns=_GRAPH,
        arguments=("graphName?",),
        handler=f"{_HANDLERS}:list_graphs",
    ),
    Procedure(
        "graph.exists",
        "Whether a graph of this name is followed.",
        columns="graphName: STRING, exists: BOOLEAN",
        handler=f"{_HANDLERS}:exists",
    ),
    Procedure(
        "graph.drop",
        "Stop following a graph, and remove all that livecut wrote for it.",
        columns=f"graphName: STRING, {SIZE}",
        options=(Option("failIfMissing", Kind.FLAG, "fail if there is none", default=True),),
        arguments=("graphName", "failIfMissing"),
        writes=True,
        handler=f"{_HANDLERS}:drop",
    ),
    Procedure(
        "graph.rebuild",
        "Read a graph afresh from the database.",
        columns=_GRAPH,
        admin=True,
        handler=f"{_HANDLERS}:rebuild",
    ),
    Procedure(
        "graph.audit",
        "Compare a graph's sketch with the database, and rebuild it if they differ.",
        columns=f"graphName: STRING, matches: BOOLEAN, driftedNodes: INTEGER, {SIZE}, "
        "computeMillis: INTEGER, mended: INTEGER",
        admin=True,
        handler=f"{_HANDLERS}:audit",
    ),
    Procedure(
        "graph.estimate",
        "The memory that the service would need to follow a graph.",
        columns=f"requiredMemory: STRING, bytesMax: INTEGER, {SIZE}, bytesAvailable: INTEGER, "
        "fits: BOOLEAN, epsilonThatFits: FLOAT?, pathCount: INTEGER?, largestGroups: LIST<MAP>?",
        options=(
            Option("nodeCount", Kind.INTEGER, "the nodes of a graph that is not stored yet"),
            Option("relationshipCount", Kind.INTEGER, "the relationships of such a graph"),
            _ALLOW_MISSING,
        ),
        more_keys=_DEFINITION,
        arguments=(),
        handler=f"{_HANDLERS}:estimate",
    ),
)
