"""`livecut.watch.create`, `list` and `drop`."""

from datetime import UTC, datetime

from livecut.requests.call import Call
from livecut.requests.table import Table
from livecut.watches.definition import KEYS, WatchDefinition
from livecut.watches.registry import watches_of
from livecut.watches.value import WatchValue


def create(call: Call) -> Table:
    graph, watches, name = call.graph().name, watches_of(call.service), call.options["watchName"]
    definition = WatchDefinition.from_config(name, {key: call.options[key] for key in KEYS})
    watches.create(graph, definition, call.deadline)
    values = watches.current(graph, call.deadline)
    return _table(call, [(value, definition) for value in values if value.name == name])


def list_watches(call: Call) -> Table:
    watches, rows = watches_of(call.service), []
    every = [status.name for status in call.service.statuses()]
    for graph in [call.graph().name] if call.request.graph_name else sorted(every):
        values, definitions = watches.current(graph, call.deadline), watches.definitions(graph)
        rows += [(value, definitions[value.name]) for value in values if value.name in definitions]
    return _table(call, rows)


def drop(call: Call) -> Table:
    graph, watches, name = call.graph_name, watches_of(call.service), call.options["watchName"]
    last = [value for value in watches.values(graph) if value.name == name]
    definition = watches.drop(graph, name, missing_ok=not call.options["failIfMissing"])
    return _table(call, [(value, definition) for value in last if definition])


def _table(call: Call, watches: list[tuple[WatchValue, WatchDefinition]]) -> Table:
    rows = [
        {
            "graphName": value.graph,
            **value.columns(),
            "configuration": definition.config(),
            "asOf": datetime.fromtimestamp(value.as_of, UTC),
        }
        for value, definition in watches
    ]
    names = [column.name for column in call.procedure.yields]
    return Table({}, {name: [row[name] for row in rows] for name in names})
