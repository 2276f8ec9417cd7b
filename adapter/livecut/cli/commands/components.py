"""`livecut components`: the connected parts of a graph."""

import argparse
from itertools import islice

from livecut.cli import printing
from livecut.cli.commands import Commands, add_command
from livecut.cli.methods import add_task_options


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "components",
        "count the connected components of an edge file or a saved sketch",
        "livecut components routes.csv",
        "livecut components changes.csv --method agm --json",
    )
    printing.add_json_option(parser)
    add_task_options(parser, "components")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    import numpy as np

    from livecut.cli import answers
    from livecut_core import analysis

    if answers.is_live(args):
        snapshot, names, facts = answers.live_snapshot(args)
        parts = analysis.components(snapshot)
    else:
        from livecut_core.methods import tasks

        with answers.edge_stream(args, "components") as edges:
            names, (parts, facts) = edges.names, answers.run_method(args, edges, tasks.components)
    if args.json:
        by_label = iter(names.take(parts.nodes[np.argsort(parts.labels, kind="stable")]))
        members = [printing.in_order([*islice(by_label, size)]) for size in parts.sizes.tolist()]
        answer = {"count": parts.count, "exact": True, "sizes": parts.sizes.tolist()}
        printing.print_json(answer | facts | {"members": members})
        return
    printing.say(f"components: {parts.count:,} (exact)")
    for label, size in enumerate(parts.sizes[: printing.SHOWN]):
        printing.say(f"  of {size:,}: {printing.some_names(parts.members(label), names)}")
    printing.print_rest(parts.count, printing.SHOWN)
