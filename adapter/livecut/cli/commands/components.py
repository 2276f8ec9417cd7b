"""`livecut components`: the connected parts of a graph."""

import argparse
from itertools import islice

from livecut.cli import printing
from livecut.cli.asking import add_question, answered
from livecut.cli.commands import Commands


def register(commands: Commands) -> None:
    parser = add_question(
        commands,
        "components",
        "count the connected components of an edge file or a saved sketch",
        "livecut components routes.csv",
        "livecut components changes.csv --method agm --json",
    )
    printing.add_json_option(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    import numpy as np

    with answered(args) as (subject, result):
        parts, names, facts = result.found, subject.names, subject.facts()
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
