"""The options that choose a method and tune it."""

import argparse

from livecut.cli import values
from livecut.cli.printing import add_output_options
from livecut.cli.reading import add_file_options, add_sketch_options
from livecut_core.methods.options import CONSTANTS, RANDOMNESS, Options
from livecut_core.methods.registry import DEFAULTS, method_names


def add_task_options(parser: argparse.ArgumentParser, task: str) -> None:
    """The files, how to read them, and the methods that can do `task`."""
    names = method_names(task)
    add_sketch_options(parser, scheduler=DEFAULTS[task] == "live")
    group = parser.add_argument_group("method")
    group.add_argument(
        "--method",
        default=DEFAULTS[task],
        metavar="M",
        help=f"{', '.join(names)} (default {DEFAULTS[task]})",
    )
    group.add_argument(
        "--constants",
        choices=CONSTANTS,
        default=CONSTANTS[0],
        help="measured ones (the default), or those of the paper's proof",
    )
    group.add_argument(
        "--randomness",
        choices=RANDOMNESS,
        default=RANDOMNESS[0],
        help="seeded hashes (the default), or Nisan's generator",
    )
    if task in ("sparsify", "mincut"):
        group.add_argument(
            "--second-stage", action="store_true", help="thin a refinement method's result again"
        )
    group.add_argument(
        "--memory-limit",
        type=values.size,
        metavar="SIZE",
        help="refuse a method that needs more, such as 4G",
    )
    add_file_options(parser)


def add_subgraph_options(parser: argparse.ArgumentParser, task: str, k_help: str) -> None:
    """For a task that writes a subgraph whose size `--k` sets."""
    parser.add_argument("--k", type=values.count, required=True, help=k_help)
    add_output_options(parser)
    add_task_options(parser, task)


def method_options(args: argparse.Namespace) -> Options:
    """Checks the values, before any file is read."""
    names = Options.__dataclass_fields__
    return Options(**{name: v for name in names if (v := getattr(args, name, None)) is not None})
