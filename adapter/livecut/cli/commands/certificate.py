"""`livecut certificate`: a sparse subgraph that keeps every small cut."""

import argparse

from livecut.cli.asking import add_question, answered
from livecut.cli.commands import Commands
from livecut.cli.printing import add_output_options, check_output
from livecut.cli.reading import note


def register(commands: Commands) -> None:
    parser = add_question(
        commands,
        "certificate",
        "write a subgraph in which every cut lighter than K is exact",
        "livecut certificate links.csv --k 3 --out backbone.csv",
        "livecut certificate links.csv --k 3 --method refinement --out backbone.csv",
    )
    add_output_options(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from livecut.files.writing import write_edges

    check_output(args.out, args.files)
    with answered(args) as (subject, result):
        kept, names, facts = result.found, subject.names, subject.facts()
    write_edges(args.out, names, kept.sources, kept.targets, kept.weights, raw_names=args.raw_names)
    note(
        f"{facts['edge_count']:,} edges became {len(kept):,}; "
        f"cuts below {kept.k} are exact, and the others keep at least {kept.k}."
    )
