"""Answer a request: a question by its declaration, and any other procedure by its handler."""

import pkgutil
from collections.abc import Callable

from livecut.questions.declaration import Procedure
from livecut.questions.registry import find_procedure
from livecut.requests.asking import answer_question
from livecut.requests.call import Call
from livecut.requests.request import Request, RequestError
from livecut.requests.table import Table
from livecut.service.runtime.context import explain
from livecut.service.runtime.deadline import DeadlineError
from livecut.service.service import Service
from livecut_core.errors import LivecutError


def answer(service: Service, request: Request) -> Table:
    """Raises nothing but `LivecutError`."""
    procedure = find_procedure(request.procedure)
    try:
        return handler_of(procedure)(Call(service, request, procedure))
    except DeadlineError:
        request.check()
        raise
    except LivecutError:
        raise
    except Exception as error:
        raise RequestError(f"livecut.{procedure.name} failed: {explain(error)}") from error


def handler_of(procedure: Procedure) -> Callable[[Call], Table]:
    return pkgutil.resolve_name(procedure.handler) if procedure.handler else answer_question
