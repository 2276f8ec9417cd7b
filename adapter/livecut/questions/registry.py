"""All that is declared. A module in `declared/` is found by its `PROCEDURES`."""

import importlib
import pkgutil
from functools import cache

from livecut.db.names import suggestion
from livecut.questions import declared
from livecut.questions.declaration import Procedure, Question
from livecut_core.errors import InputError


@cache
def by_module() -> dict[str, tuple[Procedure, ...]]:
    names = (module.name for module in pkgutil.iter_modules(declared.__path__))
    return {n: importlib.import_module(f"{declared.__name__}.{n}").PROCEDURES for n in names}


@cache
def procedures() -> dict[str, Procedure]:
    return {one.name: one for module in by_module().values() for one in module}


def questions_on_files() -> list[Question]:
    """Those that are a command and a Python function."""
    return [one for one in procedures().values() if isinstance(one, Question) and one.on_files]


def find_procedure(name: str) -> Procedure:
    """By its name, with or without `livecut.`."""
    name = name.removeprefix("livecut.")
    if name not in procedures():
        raise InputError(f"there is no procedure {name!r}.{suggestion(name, procedures())}")
    return procedures()[name]


def find_question(name: str) -> Question:
    question = find_procedure(name)
    assert isinstance(question, Question)
    return question
