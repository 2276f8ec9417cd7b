"""One handler a procedure. The plugin's records name the same columns."""

import pkgutil

from livecut.questions.registry import find_procedure
from livecut.requests.call import Call
from livecut.requests.handlers import connectivity, cuts, subgraphs
from livecut.requests.question import Handler, Question
from livecut.requests.request import Request, RequestError
from livecut.requests.table import Table
from livecut.service.runtime.context import explain
from livecut.service.runtime.deadline import DeadlineError
from livecut.service.service import Service
from livecut_core.errors import DecodeError, LivecutError, StreamError

HANDLERS = cuts.HANDLERS | connectivity.HANDLERS | subgraphs.HANDLERS


def answer(service: Service, request: Request) -> Table:
    """Raises nothing but `LivecutError`."""
    procedure = find_procedure(request.procedure)
    name = procedure.name
    try:
        if name not in HANDLERS:
            return pkgutil.resolve_name(procedure.handler)(Call(service, request, procedure))
        table = _handle(HANDLERS[name], service, request)
        nulls = {c.name: None for c in procedure.yields if c.name not in table.columns}
        return Table({**nulls, **table.shared}, table.columns)
    except DeadlineError:
        request.check()
        raise
    except LivecutError:
        raise
    except Exception as error:
        raise RequestError(f"livecut.{name} failed: {explain(error)}") from error


def _handle(handler: Handler, service: Service, request: Request) -> Table:
    question = Question(service, request, handler.keys)
    try:
        return handler.answer(question)
    except (DecodeError, StreamError) as error:
        if not question.uses_live_sketch:
            raise
        # A carried answer is given out before its decode. The engine's own advice, on ids and
        # shards, is for whoever feeds a sketch.
        raise RequestError(
            f"the sketch of graph {question.graph_name!r} would not decode. The service rebuilds "
            "such a sketch by itself, so ask again."
        ) from error
