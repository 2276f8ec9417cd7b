"""One module a command. Each has `register(commands)`, which adds its parser and sets `run`.

`livecut --help` imports them all, so they import anything heavy inside `run`. A declared question
needs no module: it is a command as it stands, and one here only gives it a form of its own.
"""

import argparse
import importlib
import pkgutil
from typing import TypeAlias

Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"


def register(commands: Commands, only: str | None = None) -> None:
    """Add every command, or just `only` if there is one of that name."""
    modules = {
        module.name.replace("_", "-"): module.name for module in pkgutil.iter_modules(__path__)
    }
    if only in modules:
        importlib.import_module(f"{__name__}.{modules[only]}").register(commands)
        return
    from livecut.cli.asking import add_plain_question
    from livecut.questions.registry import questions_on_files

    questions = {question.command: question for question in questions_on_files()}
    for name in [only] if only in questions else sorted({*modules, *questions}):
        if name in modules:
            register(commands, name)
        else:
            add_plain_question(commands, questions[name])


def add_command(
    commands: Commands, name: str, summary: str, *examples: str
) -> argparse.ArgumentParser:
    """A parser for one command, whose help ends with `examples`."""
    return commands.add_parser(
        name,
        help=summary,
        description=summary[0].upper() + summary[1:] + ".",
        epilog="examples:\n" + "\n".join(f"  {example}" for example in examples),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
