"""`livecut.graph.*`: which graphs are followed, and how."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from livecut.db.names import suggestion
from livecut.requests.call import Call
from livecut.requests.node_layout import LABEL, RUNNING
from livecut.requests.table import Table
from livecut.service.definition import KEYS, GraphDefinition
from livecut.service.publish.rows import cut_columns
from livecut.service.runtime.memory import count_selection, format_bytes
from livecut.service.values.status import Status
from livecut.sources.catalog import unknown_names
from livecut.sources.contract import Size
from livecut.sources.groups import count_groups
from livecut.writeback.summary import read_summaries
from livecut_core.errors import InputError

_ALLOW_MISSING = "allowMissingNames"
_NAMING_KEYS = (
    *("relationshipTypes", "nodeLabels", "relationshipWeightProperty", "rootLabels"),
    *("impactProperty", "statusProperty", "throughLabels"),
)
_SIZE_KEYS = ("nodeCount", "relationshipCount")


def create(call: Call) -> Table:
    definition = _definition(call, call.graph_name, {})
    _check_names(call, definition)
    call.service.define(definition, replace=False)
    return _when_current(call)


def alter(call: Call) -> Table:
    if (old := call.stored_config()) is None:
        raise _missing(call)
    definition = _definition(call, call.graph_name, old)
    if any(key in call.options for key in _NAMING_KEYS):
        _check_names(call, definition)
    call.service.define(definition)
    return _when_current(call)


def list_graphs(call: Call) -> Table:
    name = call.request.graph_name
    if name and not _exists(call):
        raise _missing(call)
    for stored in read_summaries(call.database):
        with suppress(InputError):
            call.service.graph(stored)  # So that the service notices one that is new.
    statuses = call.service.statuses()
    rows = [_row(call, status) for status in statuses if not name or status.name == name]
    return Table({}, {c.name: [row[c.name] for row in rows] for c in call.procedure.yields})


def exists(call: Call) -> Table:
    return Table({"graphName": call.graph_name, "exists": _exists(call)})


def drop(call: Call) -> Table:
    name, service = call.graph_name, call.service
    columns = ("graphName", *_SIZE_KEYS)
    if not call.options["failIfMissing"] and not _exists(call):
        return Table({}, {column: [] for column in columns})
    last = next((s for s in service.statuses() if s.name == name), Status(name, None))
    service.drop(name, call.deadline)
    call.database.transact(
        lambda tx: tx.run(
            f"MATCH (r:{LABEL} {{graphName: $name}}) WHERE r.status <> '{RUNNING}' DETACH DELETE r",
            name=name,
        ).consume(),
        timeout=max(1.0, call.request.seconds_left),
    )
    return Table(dict(zip(columns, (name, last.node_count, last.relationship_count), strict=True)))


def rebuild(call: Call) -> Table:
    call.graph().rebuild()
    return _when_current(call)


def audit(call: Call) -> Table:
    report = call.on_graph(lambda graph: graph.audit(call.deadline))
    return Table(
        {
            "graphName": call.graph_name,
            "matches": bool(report.matches),
            "driftedNodes": int(report.drifted_nodes),
            "nodeCount": report.node_count,
            "relationshipCount": report.relationship_count,
            "computeMillis": call.millis(),
            "mended": int(report.mended),
        }
    )


def estimate(call: Call) -> Table:
    definition, options, groups = _definition(call, "estimate", {}), call.options, None
    if any(key in options for key in _SIZE_KEYS):
        if definition.through_labels:
            raise InputError(
                "the size of an implied graph follows from its groups, which are counted in the "
                "database. Leave out nodeCount and relationshipCount."
            )
        for key in _SIZE_KEYS:
            if options[key] is None:
                raise InputError(f"the configuration needs {key}: an integer of at least 0.")
        size = Size(*(options[key] for key in _SIZE_KEYS))
    elif definition.through_labels:
        _check_names(call, definition)
        groups = count_groups(call.database, definition.selection(), definition.max_group_size)
        size = Size(groups.nodes, groups.paths)
    else:
        _check_names(call, definition)
        size = count_selection(call.database, definition.selection())
    forecast = call.service.memory.forecast(definition, size)
    needed, free = forecast.needed, forecast.free
    return Table(
        {
            "requiredMemory": format_bytes(needed),
            "bytesMax": needed,
            "nodeCount": size.nodes,
            "relationshipCount": (groups or size).relationships,
            "bytesAvailable": free,
            "fits": needed <= free,
            "epsilonThatFits": forecast.epsilon,
            "pathCount": groups and groups.paths,
            "largestGroups": groups and groups.largest,
        }
    )


def _definition(call: Call, name: str, base: Mapping[str, Any]) -> GraphDefinition:
    given = {key: value for key, value in call.options.as_given().items() if key in KEYS}
    return GraphDefinition.from_config(name, {**base, **given})


def _check_names(call: Call, definition: GraphDefinition) -> None:
    """A database that is still to be filled lacks every name. There they are only warnings."""
    if call.options[_ALLOW_MISSING]:
        return
    problems = unknown_names(call.database, definition.selection(), faults_only=True)
    if problems and call.database.run("MATCH ()-[r]->() RETURN 1 LIMIT 1"):
        advice = f"To follow data that is yet to come, set {_ALLOW_MISSING}: true."
        raise InputError(" ".join([*problems, advice]))


def _exists(call: Call) -> bool:
    return call.stored_config() is not None


def _missing(call: Call) -> InputError:
    name = call.graph_name
    known = read_summaries(call.database)
    return InputError(f"there is no graph {name!r}.{suggestion(name, known)}")


def _when_current(call: Call) -> Table:
    return Table(_row(call, call.on_graph(lambda graph: graph.settled_status(call.deadline))))


def _row(call: Call, status: Status) -> dict[str, Any]:
    definition = status.definition
    answer = None if definition is None else call.service.graph(status.name).answer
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
