"""Parse the command line, run one command, and turn known errors into plain messages."""

import argparse
import os
import sys
from collections.abc import Sequence

from livecut.cli import commands, memory, startup
from livecut_core.errors import LivecutError


def build_parser(command: str | None = None) -> argparse.ArgumentParser:
    """The parser of every command, or only of `command` if there is one of that name."""
    parser = argparse.ArgumentParser(
        prog="livecut",
        description="Live cut sparsifiers and minimum cuts for Neo4j and for edge files.",
        epilog="Start with `livecut demo` or `livecut mincut FILE`. Each command has a --help.",
    )
    parser.add_argument("--version", action="store_true", help="print the version and exit")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND")
    commands.register(subparsers, command)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    ours = argv is None  # The process is not that of a program that calls us.
    if argv is None:
        startup.before_imports()
        argv = sys.argv[1:]
    parser = build_parser(argv[0] if argv else None)
    args = parser.parse_args(argv)
    if args.version:
        from importlib.metadata import version

        print(f"livecut {version('livecut')}")
        return 0
    if "run" not in args:
        parser.print_help(sys.stderr)
        return 2
    if ours and "files" in args:
        memory.leave_before_being_killed()
    try:
        return int(args.run(args) or 0)
    except BrokenPipeError:
        # The reader went away, as `head` does. Keep Python's final flush quiet too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        return 130
    except Exception as error:
        if memory.is_out_of_memory(error):
            if ours:
                memory.leave()
            print(memory.MESSAGE, file=sys.stderr)
        elif isinstance(error, LivecutError | OSError):
            print(f"livecut: {error}", file=sys.stderr)
        else:
            raise
        return 1


def announce_compiling() -> None:
    """Explain the pause of a first run. Commands that use kernels call this once imported."""
    from livecut.cli.progress import shown_progress

    startup.after_imports()
    shown_progress()
