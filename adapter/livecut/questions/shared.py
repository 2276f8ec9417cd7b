"""Options and columns that several questions have."""

from livecut.questions.options import IN_CYPHER, ON_FILES, Asked, Front, Kind, Option
from livecut_core.errors import InputError
from livecut_core.methods.options import CONSTANTS, RANDOMNESS
from livecut_core.methods.registry import DEFAULTS, method_names

LIVE = "live"

PROVENANCE = "skippedRelationships: INTEGER, warnings: LIST<STRING>, asOf: DATETIME"
SIZE = "nodeCount: INTEGER, relationshipCount: INTEGER"
BOUNDS = "exact: BOOLEAN, lowerBound: FLOAT, upperBound: FLOAT"
REPORT = "method: STRING, computeMillis: INTEGER, configuration: MAP"

WITHOUT_NODES, WITHOUT_LINKS = "withoutNodes", "withoutRelationships"
WHAT_IF = (
    Option(WITHOUT_NODES, Kind.NODES, "answer as if these nodes were gone"),
    Option(
        WITHOUT_LINKS,
        Kind.RELATIONSHIPS,
        "answer as if these links were gone; their ends stay",
        differs={
            Front.COMMAND: {"name": "--without-edge"},
            Front.PYTHON: {"name": "without_edges"},
        },
    ),
)
CACHED = Option("cached", Kind.FLAG, "do not wait for the service to catch up", fronts=IN_CYPHER)
LIMIT = Option("limit", Kind.INTEGER, "only so many rows, from the first", low=1)
"""With it, a question's rows must be the first of those without it."""
LARGEST_COMPONENT = Option("largestComponent", Kind.FLAG, "leave the other components out")
SOURCES, TARGETS = "sourceNodes", "targetNodes"


def ends(required: bool = False) -> tuple[Option, ...]:
    """The two sets of nodes between which something is asked."""
    return tuple(
        Option(
            key,
            Kind.NODES,
            meaning,
            required=required,
            differs={Front.COMMAND: {"name": flag}, Front.PYTHON: {"name": keyword}},
        )
        for key, flag, keyword, meaning in (
            (SOURCES, "--from", "sources", "the nodes at one end"),
            (TARGETS, "--to", "targets", "the nodes at the other end"),
        )
    )


def is_what_if(asked: Asked) -> bool:
    return bool(asked[WITHOUT_NODES] or asked[WITHOUT_LINKS])


def needs_edges(asked: Asked) -> bool:
    """Whether a method must read the edges themselves, and a sketch that is there will not do."""
    return bool(asked.needing_edges) or asked.get("method") not in (None, LIVE)


def need_nodes(asked: Asked, *keys: str, because: str = "") -> None:
    for key in keys:
        if not asked[key]:
            raise InputError(f"{because}{asked.name(key)} must name at least one node.")


def method_options(task: str) -> tuple[Option, ...]:
    """Choose one of the methods that can do `task`, and tune it."""

    def option(key: str, kind: Kind, meaning: str, **more: object) -> Option:
        return Option(key, kind, meaning, needs_edges=True, **more)  # type: ignore[arg-type]

    def choice(key: str, meaning: str, choices: tuple[str, ...]) -> Option:
        return option(key, Kind.TEXT, meaning, default=choices[0], choices=choices)

    # On files, epsilon and seed are among the options for reading. Every question took
    # secondStage in Cypher and in Python, if only to refuse it.
    second_stage = {*Front} if task in ("sparsify", "mincut") else {Front.CYPHER, Front.PYTHON}
    return (
        option("method", Kind.TEXT, ", ".join(method_names(task)), default=DEFAULTS[task]),
        option("epsilon", Kind.ANY, "0.01 to 1, in place of the graph's error", fronts=IN_CYPHER),
        option("seed", Kind.ANY, "an integer, in place of the graph's seed", fronts=IN_CYPHER),
        choice("constants", "measured ones, or those of the paper's proof", CONSTANTS),
        choice("randomness", "seeded hashes, or Nisan's generator", RANDOMNESS),
        option(
            "secondStage",
            Kind.FLAG,
            "sample a refinement method's result once more",
            fronts=frozenset(second_stage),
        ),
        option(
            "memoryLimit",
            Kind.INTEGER,
            "refuse a method that needs more bytes",
            low=1,
            fronts=ON_FILES,
        ),
    )
