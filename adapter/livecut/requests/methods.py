"""Run one of the registry's methods, as `method:` and its options in a configuration ask."""

from collections.abc import Callable
from typing import Any, TypeVar

from livecut.requests.question import Question
from livecut.requests.view import View, spooled_view
from livecut_core.methods.options import Options
from livecut_core.methods.registry import find_method
from livecut_core.methods.results import Answer
from livecut_core.stream import EdgeStream

R = TypeVar("R")

LIVE = "live"
_PASSED_ON = ("epsilon", "seed", "constants", "randomness")
METHOD_KEYS = ("method", "secondStage", *_PASSED_ON)


def is_asked(question: Question) -> bool:
    """False if the live sketch can answer. With another epsilon or seed it cannot."""
    options = question.options
    return options.text("method", LIVE) != LIVE or any(key in options for key in METHOD_KEYS[1:])


def name(question: Question) -> str | None:
    """None for the task's default."""
    return question.options.text("method") if "method" in question.options else None


def settings(question: Question, task: str, **fields: Any) -> Options:
    """The method's options. Bad ones are refused here, before the graph is read."""
    find_method(task, name(question))
    definition = question.graph().definition
    inherited = {"epsilon": definition.epsilon} if task in ("sparsify", "mincut") else {}
    given = {key: value for key, value in question.options.as_given().items() if key in _PASSED_ON}
    return Options(
        **{"seed": definition.seed, **inherited, **given, **fields},
        second_stage=question.options.flag("secondStage"),
        memory_limit=max(1, question.service.memory.free()),
    )


def run(
    question: Question,
    task: str,
    entry: Callable[[EdgeStream, str | None, Options], Answer[R]],
    **fields: Any,
) -> tuple[View, Answer[R]]:
    options = settings(question, task, **fields)
    with spooled_view(question) as (view, stream):
        return view, entry(stream, name(question), options)
