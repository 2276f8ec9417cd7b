"""Put a question to a followed graph, in the cheapest form that can answer it."""

import threading
from contextlib import suppress
from dataclasses import replace
from functools import partial

from livecut.questions.declaration import Question
from livecut.questions.options import Kind
from livecut.questions.result import Result
from livecut.questions.shared import LIMIT, is_what_if, needs_edges
from livecut.questions.subject import Declined
from livecut.requests.call import Call
from livecut.requests.request import RequestError
from livecut.requests.subjects.answered import Answered
from livecut.requests.subjects.followed import Followed, Inquiry, NeedsScan, Outdated
from livecut.requests.subjects.scanned import Scanned
from livecut.requests.subjects.state import Copied, Frozen, Live
from livecut.requests.table import Table
from livecut.requests.tabling import tabled
from livecut.requests.what_if import NOTHING, WhatIf
from livecut.service.graph import FollowedGraph
from livecut.service.ingest.state import GraphState
from livecut_core.errors import DecodeError, InputError, StreamError, TooFewNodesError

TRIES = 3
FIRST_ROWS = 128

_COPIES = threading.Semaphore(2)
"""A what-if that needs a decode works on a copy of its own, so only a few may run at once."""
_SPOOLS = threading.Semaphore(1)
"""A method checks its memory as if it ran alone."""

Reply = tuple[Result, Followed]


def answer_question(call: Call) -> Table:
    return tabled(*ask(call))


def ask(call: Call) -> Reply:
    return call.on_graph(partial(_ask, call))


def _ask(call: Call, graph: FollowedGraph) -> Reply:
    asked = call.options
    keys = [option.key for option in call.procedure.options if option.kind is Kind.NODES]
    inquiry = Inquiry(call, graph, asked, {key: call.node_ids(key) for key in keys}, NOTHING)
    if not (needs_edges(asked) or is_what_if(asked)):
        return _as_it_is(inquiry)
    if asked["cached"]:
        what = "a what-if" if is_what_if(asked) else "a method that reads the database"
        raise InputError(f"there is no cached answer to {what}. Leave out `cached`.")
    inquiry = replace(inquiry, what_if=WhatIf.read(call, graph))
    # The sketch must hold just the relationships that were read. So they are read before and
    # after, until both readings agree. Those that never hold still cost a scan.
    with suppress(NeedsScan):
        for _ in range(0 if needs_edges(asked) else TRIES):
            reply, before = None, inquiry.what_if
            with suppress(Outdated, StreamError):
                reply = _changed(inquiry)
            inquiry = replace(inquiry, what_if=WhatIf.read(call, graph))
            if reply is not None and before.is_same(inquiry.what_if):
                return reply
    warnings = graph.ask(lambda state: state.warnings, call.deadline)
    with call.request.turn(_SPOOLS), graph.spool(call.deadline) as spool:
        return _reply(Scanned(inquiry, spool, warnings))


def _as_it_is(inquiry: Inquiry) -> Reply:
    call, graph = inquiry.call, inquiry.graph
    with suppress(Declined):
        return _reply(Answered(inquiry))
    with suppress(Declined):
        return graph.ask(partial(_live, inquiry), call.deadline, not inquiry.asked["cached"])
    try:
        return _reply(Frozen(inquiry, graph.frozen(call.deadline, current=False)))
    except (DecodeError, StreamError) as error:
        # The engine's own advice, on ids and shards, is for whoever feeds a sketch.
        graph.would_not_decode(error)
        raise RequestError(
            f"the sketch of graph {graph.name!r} would not decode. The service rebuilds "
            "such a sketch by itself, so ask again."
        ) from error


def _changed(inquiry: Inquiry) -> Reply:
    call, graph = inquiry.call, inquiry.graph
    with suppress(Declined):
        return graph.ask(lambda state: _reply(Live(inquiry, state)), call.deadline)
    with call.request.turn(_COPIES):
        return _reply(Copied(inquiry, graph.copy(call.deadline)))


def _live(inquiry: Inquiry, state: GraphState) -> Reply:
    """A caller with a LIMIT never reads past the first rows, so the rest wait until it does.

    Ingest waits too, for one round trip, since all rows must be of one moment.
    """
    asked, offer = inquiry.asked, inquiry.call.request.offer
    if offer and _question(inquiry).first_rows_are_cheap and asked[LIMIT.key] is None:
        few = replace(inquiry, asked=asked.with_value(LIMIT.key, FIRST_ROWS))
        first = _reply(Live(few, state))
        if len(first[0]) < FIRST_ROWS or not offer(tabled(*first)):
            return first
    return _reply(Live(inquiry, state))


def _reply(subject: Followed) -> Reply:
    inquiry = subject.inquiry
    with subject:
        try:
            return _question(inquiry).answer(subject, inquiry.asked), subject
        except TooFewNodesError as error:
            # A misspelt label is the likely cause, and only the warnings name it.
            problem = f"graph {inquiry.graph.name!r}: {error}"
            raise TooFewNodesError(" ".join([problem, *subject.moment().warnings])) from None


def _question(inquiry: Inquiry) -> Question:
    question = inquiry.call.procedure
    assert isinstance(question, Question)
    return question
