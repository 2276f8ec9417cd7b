"""docs/reference.md: every procedure and command."""

import argparse
import json
import textwrap
from collections.abc import Iterable, Iterator

from livecut.cli.main import build_parser
from livecut.questions.declaration import Procedure, Question
from livecut.questions.options import Front, Kind, Option
from livecut.questions.registry import by_module, procedures
from livecut.questions.shared import CACHED, PROVENANCE, WHAT_IF, method_options

_INTRODUCTION = """# Reference of procedures and commands

<!-- Written by `python -m tools.derive` from adapter/livecut/questions/declared. -->

Each question has one name for Cypher, one for the command line and one for Python.
[Cypher](cypher.md), [commands on files](cli.md) and [Python](python.md) have examples.
[Request nodes, the client and `livecut ask`](requests.md) use the names of Cypher.

A column with a question mark may be null. The command line and Python write columns in snake case
(`nodes_cut_off`), and leave out those about the database. Every procedure also takes
`timeoutSeconds`.

## What all questions share

Every question also yields `skippedRelationships`, `warnings` and `asOf`, and takes these."""
_METHODS = """A question that several [methods](methods.md) can answer also takes these. On files,
`--epsilon` and `--seed` are among the options for reading."""
_SHARED = {option.key for option in (*WHAT_IF, CACHED)}
_TUNING = [option for option in method_options("sparsify") if option.key != "method"]


def page() -> str:
    parts = [_INTRODUCTION, _options((*WHAT_IF, CACHED)), _METHODS, _options(_TUNING)]
    for title, wanted in (("Questions", True), ("Other procedures", False)):
        parts.append(f"## {title}")
        for module in by_module().values():
            for family, modes in _families(module).items():
                if isinstance(modes[0], Question) is wanted:
                    parts += _section(family, modes)
    assert sum(map(len, by_module().values())) == len(procedures()), "a name is declared twice"
    return "\n\n".join([*parts, "## Commands", "Each has a `--help`.", _commands()]) + "\n"


def _families(module: Iterable[Procedure]) -> dict[str, list[Procedure]]:
    families: dict[str, list[Procedure]] = {}
    for one in module:
        family, _, mode = one.name.rpartition(".")
        is_mode = not isinstance(one, Question) or mode in ("stream", "stats", "write")
        families.setdefault(family if family and is_mode else one.name, []).append(one)
    return families


def _section(family: str, modes: list[Procedure]) -> Iterator[str]:
    yield f"### {family}"
    first, hidden = modes[0], set(_SHARED)
    if isinstance(first, Question):
        hidden |= {option.key for option in _TUNING if first.task}
        names = f"On files: `livecut {first.command}`. In Python: `livecut.{first.function}`."
        yield textwrap.fill(f"{names} {first.details}".strip(), 100, break_on_hyphens=False)
    yield _table(("Procedure", "Gives", "Columns"), map(_procedure, modes))
    options = {o.key: o for one in modes for o in one.options if o.key not in hidden}
    takers = {k: [m.name for m in modes if any(o.key == k for o in m.options)] for k in options}
    only = {key: names for key, names in takers.items() if len(names) < len(modes)}
    if options:
        yield _options(options.values(), only, isinstance(first, Question))
    if more := [f"`{one.name}`" for one in modes if one.more_keys]:
        yield f"{', '.join(more)} also take [the keys of a graph](cypher.md#graphs)."


def _procedure(one: Procedure) -> tuple[str, ...]:
    common = {entry.partition(":")[0] for entry in PROVENANCE.split(", ")}
    columns = [c for c in one.yields if not (isinstance(one, Question) and c.name in common)]
    rights = " For administrators." if one.writes or one.admin else ""
    return (
        f"`livecut.{one.name}({', '.join([*one.arguments, 'configuration?'])})`",
        one.description + rights,
        ", ".join(f"`{column.name}`{'?' * column.nullable}" for column in columns),
    )


def _options(
    options: Iterable[Option], only: dict[str, list[str]] | None = None, on_files: bool = True
) -> str:
    fronts = list(Front) if on_files else [Front.CYPHER]
    rows = []
    for option in options:
        names = [f"`{option.at(f).name}`" if f in option.fronts else "" for f in fronts]
        modes = f" (in {', '.join(only[option.key])})" if only and option.key in only else ""
        rows.append((*names, _values(option), option.help + modes))
    titles = ("Cypher", "Command line", "Python")[: len(fronts)]
    return _table((*titles, "Takes", "Meaning"), rows)


def _values(option: Option) -> str:
    def described(one: Option) -> str:
        kind = one.kind.name.lower() if one.names_entities else one.wanted
        if one.required:
            return f"{kind}; required"
        if one.default is None or (one.kind is Kind.FLAG and not one.default):
            return kind
        return f"{kind}; default {json.dumps(one.default).replace(chr(34), '`')}"

    usual = described(option)
    others = {front: described(option.at(front)) for front in option.differs}
    said = [f"For {front.value}: {text}" for front, text in others.items() if text != usual]
    return ". ".join([usual, *said])


def _commands() -> str:
    [commands] = (a for a in build_parser()._actions if isinstance(a, argparse._SubParsersAction))
    rows = ((f"`livecut {one.dest}`", str(one.help)) for one in commands._choices_actions)
    return _table(("Command", "Does"), sorted(rows))


def _table(header: tuple[str, ...], rows: Iterable[tuple[str, ...]]) -> str:
    lines = (header, ("---",) * len(header), *rows)
    return "\n".join("| " + " | ".join(c.replace("|", r"\|") for c in row) + " |" for row in lines)
