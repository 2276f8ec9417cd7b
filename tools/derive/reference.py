"""docs/reference.md: every procedure and command."""

import argparse
import json
import textwrap
from collections.abc import Iterable, Iterator
from dataclasses import replace

from livecut.cli.main import build_parser
from livecut.questions.declaration import Procedure, Question
from livecut.questions.options import IN_CYPHER, Front, Kind, Option
from livecut.questions.registry import by_module, procedures
from livecut.questions.shared import CACHED, PROVENANCE, WHAT_IF, method_options

_INTRODUCTION = """# Reference of procedures and commands

<!-- Written by `python -m tools.derive` from adapter/livecut/questions/declared. -->

This page lists every [question](#questions), the [other procedures](#other-procedures) and every
[command](#commands). A *question* is something that you ask about a graph. You can ask it
[from Cypher](cypher.md), [of a file](cli.md) or [in Python](python.md), and those pages have
examples. The [glossary](README.md#glossary) has the terms."""
_NOTATION = """- A question mark after an argument means that you may leave it out. After a column,
  it means that the value may be null.
- In Cypher, options are the keys of the map `configuration`. Every procedure also takes
  `timeoutSeconds`.
- Where a question has several procedures, `stream` gives rows, `stats` gives one row that sums them
  up, and `write` stores the answer in the database.
- The command line and Python write columns in snake case (`nodes_cut_off`), and leave out those
  about the database.
- [Request nodes, the client and `livecut ask`](cypher.md#request-nodes) use the names of Cypher.

## What all questions share

Every question also yields `skippedRelationships`, `warnings` and `asOf`, and takes these options.
The first two make a *what-if*: the answer that you would get after a failure."""
_METHODS = """### Choosing a method

A question with the option `method` can be answered by [several algorithms](methods.md), and also
takes the options below. On files and in Python, every question takes an epsilon and a seed."""
_COMMANDS = """`livecut COMMAND --help` lists a command's flags. [Edge files](files.md) explains
those for reading a file."""
_KEYS = "[the keys of a graph](configuration.md#the-keys-of-a-graph)"
_SHARED = {option.key for option in (*WHAT_IF, CACHED)}
_TUNING = [option for option in method_options("sparsify") if option.key != "method"]


def page() -> str:
    parts = [_INTRODUCTION, _index(), _NOTATION]
    parts += [_options((*WHAT_IF, CACHED)), _METHODS, _options(_TUNING)]
    for title, wanted in (("Questions", True), ("Other procedures", False)):
        parts.append(f"## {title}")
        for module in by_module().values():
            for family, modes in _families(module).items():
                if isinstance(modes[0], Question) is wanted:
                    parts += _section(family, modes)
    assert sum(map(len, by_module().values())) == len(procedures()), "a name is declared twice"
    return "\n\n".join([*parts, "## Commands", _COMMANDS, _commands()]) + "\n"


def _index() -> str:
    rows = []
    for module in by_module().values():
        for family, (first, *_) in _families(module).items():
            if isinstance(first, Question):
                section = f"[`livecut.{family}`](#{family.lower().replace('.', '')})"
                rows.append((section, f"`livecut {first.command}`", f"`livecut.{first.function}`"))
    return _table(("Cypher", "Command line", "Python"), rows)


def _families(module: Iterable[Procedure]) -> dict[str, list[Procedure]]:
    families: dict[str, list[Procedure]] = {}
    for one in module:
        family, _, mode = one.name.rpartition(".")
        is_mode = not isinstance(one, Question) or mode in ("stream", "stats", "write")
        families.setdefault(family if family and is_mode else one.name, []).append(one)
    return families


def _section(family: str, modes: list[Procedure]) -> Iterator[str]:
    yield f"### {family}"
    yield _table(("Procedure", "Gives", "Columns"), map(_procedure, modes))
    first, hidden = modes[0], set(_SHARED)
    if isinstance(first, Question):
        hidden |= {option.key for option in _TUNING if first.task}
        if first.details:
            yield textwrap.fill(first.details, 100, break_on_hyphens=False)
    options = {o.key: o for one in modes for o in one.options if o.key not in hidden}
    on_files = {o.key for m in modes if isinstance(m, Question) and m.on_files for o in m.options}
    for key in options.keys() - on_files:
        options[key] = replace(options[key], fronts=IN_CYPHER)
    takers = {k: [m.name for m in modes if any(o.key == k for o in m.options)] for k in options}
    only = {key: names for key, names in takers.items() if len(names) < len(modes)}
    if options:
        yield _options(options.values(), only, isinstance(first, Question))
    if more := [f"`{one.name}`" for one in modes if one.more_keys]:
        yield f"{', '.join(more)} also take {_KEYS}."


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
        if one.kind is Kind.ANY:
            kind = "see Meaning"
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
