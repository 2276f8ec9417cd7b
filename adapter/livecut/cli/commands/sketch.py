"""`livecut sketch`: save a sketch of edge files."""

import argparse

from livecut.cli.commands import Commands, add_command
from livecut.cli.reading import add_file_options, add_sketch_options, note


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "sketch",
        "save a sketch of edge files, to merge or to ask later",
        "livecut sketch east.csv --out east.sketch",
        "livecut sketch east.csv --nodes all-nodes.txt --out east.sketch",
        "livecut sketch old.sketch today.csv --out new.sketch",
        "livecut sketch parts/ --scheduler tcp://127.0.0.1:8786 --out all.sketch",
    )
    parser.add_argument("--out", required=True, metavar="SKETCH", help="where to save it")
    parser.add_argument(
        "--nodes",
        metavar="LIST",
        help="number the nodes by this list (one name a line) or saved sketch, as other sites do",
    )
    parser.add_argument(
        "--shard", action="store_true", help="allow deletes, by id, of another site's edges"
    )
    add_sketch_options(parser)
    add_file_options(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from livecut.cli import answers
    from livecut.sketching import saved

    saved.check_target(args.out)
    named = answers.named_sketch(args, args.nodes, args.shard)
    saved.save(named, args.out)
    note(f"{args.out}: {named}")
