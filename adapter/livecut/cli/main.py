"""Parse the command line, run one command, and turn known errors into plain messages."""

import argparse
import importlib
import os
import pkgutil
import sys
from collections.abc import Sequence

from livecut.cli import commands, startup
from livecut_core.errors import LivecutError

_OUT_OF_MEMORY = "out of memory. Give it more, or read less of the graph, as with --where."


def build_parser(command: str | None = None) -> argparse.ArgumentParser:
    """The parser of every command, or only of `command` if there is one of that name."""
    parser = argparse.ArgumentParser(
        prog="livecut",
        description="Live cut sparsifiers and minimum cuts for Neo4j and for edge files.",
        epilog="Start with `livecut demo` or `livecut mincut FILE`. Each command has a --help.",
    )
    parser.add_argument("--version", action="store_true", help="print the version and exit")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND")
    modules = [module.name for module in pkgutil.iter_modules(commands.__path__)]
    for module in [name for name in modules if name.replace("_", "-") == command] or modules:
        importlib.import_module(f"{commands.__name__}.{module}").register(subparsers)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    if argv is None:  # the process is ours, not that of a program that calls us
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
    try:
        return int(args.run(args) or 0)
    except BrokenPipeError:
        # The reader went away, as `head` does. Keep Python's final flush quiet too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except (LivecutError, OSError) as error:
        print(f"livecut: {error}", file=sys.stderr)
        return 1
    except MemoryError:
        pass  # The traceback holds on to what filled the memory, so the message comes after it.
    except KeyboardInterrupt:
        return 130
    print(f"livecut: {_OUT_OF_MEMORY}", file=sys.stderr)
    return 1


def announce_compiling() -> None:
    """Explain the pause of a first run. Commands that use kernels call this once imported."""
    from livecut_core.jit import on_first_compile

    startup.after_imports()
    message = "livecut: compiling kernels for this machine; later runs reuse them."
    on_first_compile(lambda: print(message, file=sys.stderr, flush=True))
