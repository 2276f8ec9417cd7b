"""`livecut.graph.*`: which graphs are followed, and how."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from livecut.db.names import suggestion
from livecut.requests.node_layout import LABEL, RUNNING
from livecut.requests.question import Handler, Question
from livecut.requests.table import Table
from livecut.service.definition import KEYS, GraphDefinition
from livecut.service.publish.rows import cut_columns
from livecut.service.runtime.memory import count_selection, estimate_bytes, format_bytes
from livecut.service.values.status import Status
from livecut.sources.catalog import unknown_names
from livecut.sources.contract import Size
from livecut.writeback.summary import read_summaries
from livecut_core.errors import InputError
from livecut_core.live.parameters import epsilon_that_fits

_ALLOW_MISSING = "allowMissingNames"
_SIZE_KEYS = ("nodeCount", "relationshipCount")
_GRAPH_COLUMNS = (
    *("graphName", "state", "error", "nodeCount", "relationshipCount", "minCut", "exact"),
    *("lowerBound", "upperBound", "componentCount", "skippedRelationships", "warnings"),
    *("lagSeconds", "source", "sizeInBytes", "memoryUsage", "configuration"),
)


def create(question: Question) -> Table:
    definition = _definition(question, question.graph_name, {})
    _check_names(question, definition)
    question.service.define(definition, replace=False)
    return _when_current(question)


def alter(question: Question) -> Table:
    if (old := question.stored_config()) is None:
        raise _missing(question)
    definition = _definition(question, question.graph_name, old)
    followed = ("relationshipTypes", "nodeLabels", "relationshipWeightProperty")
    if any(key in question.options for key in followed):
        _check_names(question, definition)
    question.service.define(definition)
    return _when_current(question)


def list_graphs(question: Question) -> Table:
    name = question.request.graph_name
    if name and not _exists(question):
        raise _missing(question)
    for stored in read_summaries(question.database):
        with suppress(InputError):
            question.service.graph(stored)  # So that the service notices one that is new.
    statuses = question.service.statuses()
    rows = [_row(question, status) for status in statuses if not name or status.name == name]
    return Table({}, {column: [row[column] for row in rows] for column in _GRAPH_COLUMNS})


def exists(question: Question) -> Table:
    return Table({"graphName": question.graph_name, "exists": _exists(question)})


def drop(question: Question) -> Table:
    name, service = question.graph_name, question.service
    columns = ("graphName", *_SIZE_KEYS)
    if not question.options.flag("failIfMissing", True) and not _exists(question):
        return Table({}, {column: [] for column in columns})
    last = next((s for s in service.statuses() if s.name == name), Status(name, None))
    service.drop(name, question.deadline)
    question.database.transact(
        lambda tx: tx.run(
            f"MATCH (r:{LABEL} {{graphName: $name}}) WHERE r.status <> '{RUNNING}' DETACH DELETE r",
            name=name,
        ).consume(),
        timeout=max(1.0, question.request.seconds_left),
    )
    return Table(dict(zip(columns, (name, last.node_count, last.relationship_count), strict=True)))


def rebuild(question: Question) -> Table:
    question.graph().rebuild()
    return _when_current(question)


def audit(question: Question) -> Table:
    report = question.on_graph(lambda graph: graph.audit(question.deadline))
    return Table(
        {
            "graphName": question.graph_name,
            "matches": bool(report.matches),
            "driftedNodes": int(report.drifted_nodes),
            "nodeCount": report.node_count,
            "relationshipCount": report.relationship_count,
            "computeMillis": question.millis(),
        }
    )


def estimate(question: Question) -> Table:
    definition, options = _definition(question, "estimate", {}), question.options
    if any(key in options for key in _SIZE_KEYS):
        size = Size(*(options.integer(key, None, 0) for key in _SIZE_KEYS))
    else:
        _check_names(question, definition)
        size = count_selection(question.database, definition.selection())
    needed, free = estimate_bytes(definition, size), question.service.memory.free()
    weighted = definition.weight is not None
    return Table(
        {
            "requiredMemory": format_bytes(needed),
            "bytesMax": needed,
            "nodeCount": size.nodes,
            "relationshipCount": size.relationships,
            "bytesAvailable": free,
            "fits": needed <= free,
            "epsilonThatFits": epsilon_that_fits(size.nodes, size.relationships, free, weighted),
        }
    )


def _definition(question: Question, name: str, base: Mapping[str, Any]) -> GraphDefinition:
    given = {key: value for key, value in question.options.as_given().items() if key in KEYS}
    return GraphDefinition.from_config(name, {**base, **given})


def _check_names(question: Question, definition: GraphDefinition) -> None:
    """A database that is still to be filled lacks every name. There they are only warnings."""
    if question.options.flag(_ALLOW_MISSING):
        return
    problems = unknown_names(question.database, definition.selection())
    if problems and question.database.run("MATCH ()-[r]->() RETURN 1 LIMIT 1"):
        advice = f"To follow data that is yet to come, set {_ALLOW_MISSING}: true."
        raise InputError(" ".join([*problems, advice]))


def _exists(question: Question) -> bool:
    return question.stored_config() is not None


def _missing(question: Question) -> InputError:
    name = question.graph_name
    known = read_summaries(question.database)
    return InputError(f"there is no graph {name!r}.{suggestion(name, known)}")


def _when_current(question: Question) -> Table:
    graph, _ = question.on_graph(lambda graph: (graph, graph.current(question.deadline)))
    return Table(_row(question, graph.status()))


def _row(question: Question, status: Status) -> dict[str, Any]:
    definition = status.definition
    answer = None if definition is None else question.service.graph(status.name).answer
    cut = None if answer is None else answer.min_cut
    config = {} if definition is None else definition.config()
    return {
        "graphName": status.name,
        "state": status.state.value,
        "error": status.error,
        "nodeCount": status.node_count,
        "relationshipCount": status.relationship_count,
        **cut_columns(cut),
        "componentCount": answer and int(answer.component_count),
        "skippedRelationships": status.skipped_relationships,
        "warnings": [] if answer is None else list(answer.warnings),
        "lagSeconds": float(status.lag_seconds),
        "source": status.source,
        "sizeInBytes": int(status.sketch_bytes),
        "memoryUsage": format_bytes(status.sketch_bytes),
        "configuration": {key: value for key, value in config.items() if value is not None},
    }


HANDLERS = {
    "graph.create": Handler(create, (*KEYS, _ALLOW_MISSING)),
    "graph.alter": Handler(alter, (*KEYS, _ALLOW_MISSING)),
    "graph.list": Handler(list_graphs),
    "graph.exists": Handler(exists),
    "graph.drop": Handler(drop, ("failIfMissing",)),
    "graph.rebuild": Handler(rebuild),
    "graph.audit": Handler(audit),
    "graph.estimate": Handler(estimate, (*KEYS, *_SIZE_KEYS, _ALLOW_MISSING)),
}
