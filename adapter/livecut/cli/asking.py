"""A declared question as a command: its flags, and its answer on the command's files."""

import argparse
import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING, Any

from livecut.cli import printing, rows, values
from livecut.cli.commands import Commands, add_command
from livecut.cli.reading import add_file_options, add_sketch_options
from livecut.questions.declaration import Question
from livecut.questions.options import Front, Kind, Option, snake_case
from livecut.questions.registry import find_question
from livecut.questions.result import Result
from livecut.questions.shared import LIVE
from livecut_core.errors import InputError
from livecut_core.methods.registry import DEFAULTS

if TYPE_CHECKING:
    from livecut.cli.subject import Files

_SHOWN = 20


def add_question(
    commands: Commands, name: str, summary: str, *examples: str
) -> argparse.ArgumentParser:
    """A command with the question's options, and those for reading files."""
    question = find_question(name)
    parser = add_command(commands, question.command, summary, *examples)
    methods = parser.add_argument_group("method") if question.task else parser
    for option in question.options_at(Front.COMMAND):
        group = methods if option.needs_edges else parser
        group.add_argument(option.name, dest=_destination(option), **_argument(option))
    add_sketch_options(parser, scheduler=DEFAULTS.get(question.task, LIVE) == LIVE)
    add_file_options(parser)
    parser.set_defaults(question=question)
    return parser


def add_plain_question(commands: Commands, question: Question) -> None:
    """The command of a question that has no module of its own. It prints the rows."""
    summary = f"show {question.description[0].lower()}{question.description[1:-1]}"
    examples = (f"livecut {question.command} links.csv {flags}".strip() for flags in question.flags)
    parser = add_question(commands, question.name, summary, *examples)
    parser.description = textwrap.fill(f"{parser.description} {question.details}", 78)
    printing.add_json_option(parser)
    parser.set_defaults(run=_print_rows)


@contextmanager
def answered(args: argparse.Namespace, **more: Any) -> Iterator[tuple["Files", Result]]:
    """The result, and its subject for as long as the what-if holds. `more` overrides options."""
    from livecut.cli.subject import Files

    question: Question = args.question
    flags = {o.key: getattr(args, _destination(o)) for o in question.options_at(Front.COMMAND)}
    given = {key: value for key, value in (flags | more).items() if value is not None}
    with Files(args, question.ask(Front.COMMAND, given)) as subject:
        result = question.answer(subject, subject.asked)
        subject.report_run()
        yield subject, result


def _print_rows(args: argparse.Namespace) -> None:
    with answered(args) as (subject, result):
        summary, columns = subject.in_names(result, None if args.json else _SHOWN)
        facts = subject.facts() if args.json else {}
    listed = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    summary = {"count": len(result), **summary} if columns else summary
    if args.json:
        rows.print_json(summary | facts | ({args.question.function: listed} if columns else {}))
        return
    rows.print_fields({name.replace("_", " "): value for name, value in summary.items()})
    if listed:
        shown = [name for name in columns if name != "exact" or not summary["exact"]]
        cells = [[rows.as_text(row[name]) for name in shown] for row in listed]
        printing.say()
        printing.print_table([name.replace("_", " ") for name in shown], cells, len(shown))
        printing.print_rest(len(result), _SHOWN)


def _destination(option: Option) -> str:
    return snake_case(option.key)


def _argument(option: Option) -> dict[str, Any]:
    meaning = option.help.replace("%", "%%")
    if option.kind is Kind.FLAG:
        return {"action": "store_true", "help": meaning}
    if option.names_entities:
        ends = {} if option.kind is Kind.NODES else {"nargs": 2}
        repeated = {"action": "append", "metavar": "NODE", "help": f"{meaning}; can be repeated"}
        return {**repeated, **ends, "required": option.required}
    argument = {"default": option.default, "required": option.required, "help": meaning}
    if option.default is not None:
        argument["help"] = f"{meaning} (default {option.default})"
    if option.choices:
        return argument | {"choices": option.choices}
    if option.key == "memoryLimit":
        return argument | {"type": values.size, "metavar": "SIZE", "help": f"{meaning}, such as 4G"}
    if option.kind in (Kind.INTEGER, Kind.NUMBER):
        metavar = option.key.upper() if len(option.key) == 1 else "N"
        return argument | {"type": partial(_number, option), "metavar": metavar}
    return argument


def _number(option: Option, text: str) -> Any:
    try:
        return option.checked((int if option.kind is Kind.INTEGER else float)(text), Front.COMMAND)
    except (ValueError, InputError):
        raise argparse.ArgumentTypeError(f"{text!r} is not {option.wanted}") from None
