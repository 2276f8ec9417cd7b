"""`CALL livecut.incidents`."""

from weakref import WeakKeyDictionary

from livecut.monitoring.storage import listing
from livecut.monitoring.storage.journal import Journal
from livecut.requests.call import Call
from livecut.requests.table import Table
from livecut.service.service import Service
from livecut.service.values.status import State
from livecut_core.errors import InputError

JOURNALS: WeakKeyDictionary[Service, Journal] = WeakKeyDictionary()
"""Of each service that has a monitor."""


def incidents(call: Call) -> Table:
    if (journal := JOURNALS.get(call.service)) is None:
        raise InputError("this service was started without monitoring, so it has no incidents.")
    graph = None if call.request.graph_name is None else call.graph_name
    if graph is not None and not journal.incidents(graph, limit=1):
        # An unknown name is refused. A graph that has ended still has an incident that says so.
        call.graph()
    # What the caller has just committed is listed too.
    running = [call.service.running(status.name) for status in call.service.statuses()]
    for followed in filter(None, running):
        if graph in (None, followed.name) and followed.status().state is State.READY:
            followed.ask(lambda _: None, call.deadline)
    call.service.flush()
    rows = listing.rows(journal, graph, call.options["status"], call.options["limit"])
    names = [column.name for column in call.procedure.yields]
    return Table({}, {name: [row[name] for row in rows] for name in names})
