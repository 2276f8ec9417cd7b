"""The Python functions of the questions that were not released with a result type of their own."""

import re
import textwrap

from livecut.api import questions, subgraphs, tasks
from livecut.questions.declaration import Question
from livecut.questions.options import Front, Kind, Option
from livecut.questions.registry import questions_on_files
from livecut.questions.shared import WHAT_IF

_TYPES = {
    Kind.FLAG: "bool",
    Kind.INTEGER: "int",
    Kind.NUMBER: "float",
    Kind.TEXT: "str",
    Kind.NODES: "Nodes",
    Kind.RELATIONSHIPS: "Edges",
}
_HEAD = '''"""Written by `python -m tools.derive` from livecut/questions/declared."""

from typing import Any, Unpack

from livecut.api.asking import {names}
from livecut.api.results import NamedRows

__all__ = [
{listed}]
'''
_GRAPH = "A networkx graph, a matrix, a data frame or a sketch. See `help(livecut)`."
_READING = "The reading keywords of `help(livecut)`, such as `roots`, `impact` and `without_edges`."
_ERRORS = "For a graph, node, edge or keyword that it cannot take."


def module() -> str:
    body = "".join(f"\n\n{_function(question)}\n" for question in _questions())
    used = [name for name in ("Edges", "Nodes") if re.search(rf": {name}\b", body)]
    return _HEAD.format(names=", ".join([*used, "WhatIf", "rows"]), listed=_listed()) + body


def package(text: str) -> str:
    """`livecut/__init__.py`, with these functions among its names."""
    return re.sub(r"__all__ \+= \[.*?\]", f"__all__ += [\n{_listed()}]", text, flags=re.DOTALL)


def _questions() -> list[Question]:
    written = {*vars(questions), *vars(subgraphs), *vars(tasks)}
    wanted = (one for one in questions_on_files() if one.function not in written)
    return sorted(wanted, key=lambda one: one.function)


def _listed() -> str:
    return "".join(f'    "{question.function}",\n' for question in _questions())


def _function(question: Question) -> str:
    shared = {option.key for option in WHAT_IF}
    options = [o for o in question.options_at(Front.PYTHON) if o.key not in shared]
    optional = [_parameter(option) for option in options if not option.required]
    parameters = [
        "graph: Any",
        *(_parameter(option) for option in options if option.required),
        *(["*", *optional] if optional else []),
        "**reading: Unpack[WhatIf]",
    ]
    keywords = ", ".join(["**reading", *(f'"{o.name}": {o.name}' for o in options)])
    lines = [
        f'"""{_docstring(question, options)}\n"""',
        f"keywords = {{{keywords}}}",
        f'return rows("{question.name}", graph, keywords)',
    ]
    head = f"def {question.function}(\n" + "".join(f"    {p},\n" for p in parameters)
    return f"{head}) -> NamedRows:\n" + textwrap.indent("\n".join(lines), "    ")


def _parameter(option: Option) -> str:
    kind = _TYPES.get(option.kind, "Any")
    if option.required:
        return f"{option.name}: {kind}"
    default = repr(option.default).replace("'", '"')
    return f"{option.name}: {kind}{' | None' * (option.default is None)} = {default}"


def _docstring(question: Question, options: list[Option]) -> str:
    def entry(name: str, text: str) -> str:
        return f"{name}\n" + textwrap.fill(
            text, 96, initial_indent="    ", subsequent_indent="    "
        )

    def meaning(option: Option) -> str:
        choices = f": {option.wanted}" if option.choices else ""
        return f"{option.help[0].upper()}{option.help[1:]}{choices}."

    def labelled(label: str, text: str) -> str:
        return text and f"{label}: {text[0].lower()}{text[1:]}"

    promises = labelled("Guarantee", question.guarantee), labelled("Cost", question.cost)
    notes = (textwrap.fill(text, 96) for text in (question.notes, *promises) if text)
    parameters = [("graph", _GRAPH), *((o.name, meaning(o)) for o in options)]
    imports = ">>> import livecut\n>>> import networkx as nx\n"
    sections = {
        "Parameters": "\n".join(entry(*one) for one in (*parameters, ("**reading", _READING))),
        "Returns": question.returns and entry("NamedRows", question.returns),
        "Raises": entry("InputError", _ERRORS),
        "Notes": "\n\n".join(notes),
        "Examples": question.example and imports + question.example,
    }
    parts = (f"{title}\n{'-' * len(title)}\n{text}" for title, text in sections.items() if text)
    return "\n\n".join([question.description, *parts])
