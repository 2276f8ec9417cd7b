"""`livecut completion`: print a script that completes commands, options and paths."""

import argparse

from livecut.cli.commands import Commands, add_command


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "completion",
        "print a shell completion script",
        "livecut completion bash > ~/.local/share/bash-completion/completions/livecut",
        "livecut completion zsh > ~/.zfunc/_livecut",
    )
    parser.add_argument("shell", choices=("bash", "zsh", "fish", "tcsh"))
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    import shtab

    from livecut.cli.main import build_parser

    parser = build_parser()
    _mark_paths(parser, {"FILE": shtab.FILE, "DIR": shtab.DIRECTORY, "HOME": shtab.DIRECTORY})
    print(shtab.complete(parser, args.shell))


def _mark_paths(parser: argparse.ArgumentParser, kinds: dict[str, object]) -> None:
    """Have paths completed wherever the help shows FILE, DIR or the like."""
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for command in action.choices.values():
                _mark_paths(command, kinds)
            continue
        shown = str(action.metavar or action.dest).upper()
        word = "FILE" if action.dest in ("out", "plot") else shown.removesuffix("S").split("_")[-1]
        if action.nargs != 0 and word in kinds:
            vars(action)["complete"] = kinds[word]
