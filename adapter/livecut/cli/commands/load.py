"""`livecut load`: from trying a file to watching it live."""

import argparse
from dataclasses import replace

from livecut.cli import values
from livecut.cli.commands import Commands, add_command
from livecut.cli.reading import add_file_options, note, read_options
from livecut.db.settings import add_connection_options, settings_from_args
from livecut_core.errors import InputError


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "load",
        "put edge files into a Neo4j, and print the call that follows them there",
        "livecut load links.csv --label Router --type LINK --env-file credentials.env",
        "livecut load links.csv --label Bus --type LINE --node-table nodes.csv --impact load_mw "
        "--root-where 'plant_mw>=2000' --label-roots Plant",
    )
    parser.add_argument("--label", required=True, help="the label of all the nodes")
    parser.add_argument("--type", required=True, help="the type of all the relationships")
    parser.add_argument("--label-roots", metavar="LABEL", help="a further label for the roots")
    parser.add_argument(
        "--key", default="id", metavar="PROPERTY", help="holds a node's id, as text (default id)"
    )
    parser.add_argument("--graph", metavar="NAME", help="the graph's name in the printed call")
    parser.add_argument(
        "--batch-size",
        type=values.count,
        default=10_000,
        metavar="N",
        help="rows in one transaction (default 10000)",
    )
    add_connection_options(parser)
    add_file_options(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from tqdm import tqdm

    from livecut.cli.main import announce_compiling
    from livecut.db.database import connect
    from livecut.files.edges import read_edges
    from livecut.files.table import counted
    from livecut.loading.call import create_call
    from livecut.loading.content import Content, Target
    from livecut.loading.writer import load
    from livecut.sketching import is_saved_sketch

    target = Target(args.label, args.type, args.key, args.label_roots)
    options = replace(read_options(args), all_columns=True)
    if any(map(is_saved_sketch, args.files)):
        raise InputError("a saved sketch does not hold its edges; load the edge files.")
    if options.through:
        raise InputError(
            "an implied graph is not stored; leave out --through, and use --two-sides."
        )
    announce_compiling()
    with (
        connect(settings_from_args(args)) as database,
        read_edges(args.files, options, report=note) as edges,
    ):
        content = Content(edges, options, target)
        total = content.node_count + content.relationship_count
        with tqdm(total=total, unit="row", unit_scale=True, disable=None, leave=False) as bar:
            done = load(database, content, target, args.batch_size, bar.update)
    note(
        f"loaded {counted(content.node_count, 'node')} ({done.new_nodes:,} new) and "
        f"{counted(content.relationship_count, 'relationship')} ({done.new_relationships:,} new)."
    )
    if done.other_nodes or done.other_relationships:
        note(
            f"the database has {counted(done.other_nodes, 'more node')} and "
            f"{counted(done.other_relationships, 'more relationship')} under this label and type, "
            "so the graph's answers may differ from the file's."
        )
    print(create_call(args.graph or args.type.lower(), content.configuration()))
