"""One handler a procedure. The plugin's records name the same columns."""

from livecut.requests.handlers import catalogue, connectivity, cuts, subgraphs
from livecut.requests.question import Question
from livecut.requests.request import Request, RequestError
from livecut.requests.signatures import known_procedure
from livecut.requests.table import Table
from livecut.service.context import explain
from livecut.service.deadline import DeadlineError
from livecut.service.service import Service
from livecut_core.errors import LivecutError

HANDLERS = catalogue.HANDLERS | cuts.HANDLERS | connectivity.HANDLERS | subgraphs.HANDLERS


def answer(service: Service, request: Request) -> Table:
    """Raises nothing but `LivecutError`."""
    name = known_procedure(request.procedure)
    try:
        return HANDLERS[name].answer(Question(service, request, HANDLERS[name].keys))
    except DeadlineError:
        request.check()
        raise
    except LivecutError:
        raise
    except Exception as error:
        raise RequestError(f"livecut.{name} failed: {explain(error)}") from error
