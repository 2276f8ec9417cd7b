"""`livecut sparsify`: a small weighted copy of a graph with nearly the same cuts."""

import argparse

from livecut.cli.asking import add_question, answered
from livecut.cli.commands import Commands
from livecut.cli.printing import add_output_options, check_output
from livecut.cli.reading import note
from livecut_core.errors import LivecutError


def register(commands: Commands) -> None:
    parser = add_question(
        commands,
        "sparsify.stream",
        "write a small weighted graph with nearly the same cuts as an edge file",
        "livecut sparsify contacts.csv.gz --epsilon 0.25 --out sparse.csv",
        "livecut sparsify trips.tsv --source from --target to --weight km --out sparse.csv",
        "zcat part-*.gz | livecut sparsify - --method refinement-twopass > sparse.csv",
    )
    add_output_options(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    import numpy as np

    from livecut.files.table import counted
    from livecut.files.writing import write_edges

    check_output(args.out, args.files)
    with answered(args) as (subject, answer):
        result, names, facts = answer.found, subject.names, subject.facts()
    columns = (result.sources, result.targets, result.weights)
    write_edges(args.out, names, *columns, raw_names=args.raw_names)
    error = (
        "exact: nothing was sampled, and parallel edges were added up"
        if result.exact
        else f"cuts are within 1 +/- {result.epsilon:.3g}"
    )
    note(
        f"{facts['edge_count']:,} edges on {facts['node_count']:,} nodes "
        f"became {len(result):,}; {error}."
    )
    if alone := facts["node_count"] - len(np.union1d(result.sources, result.targets)):
        note(f"a list of edges cannot hold the {counted(alone, 'node')} without any.")
    if args.verify:
        worst, tried = answer.shared["verifiedError"], answer.shared["verifiedCuts"]
        note(f"verified on the full graph: the worst of {tried:,} cuts is off by {worst:.3g}.")
        if not answer.shared["verified"]:
            raise LivecutError("that is more than was stated. Try another --seed or --method.")
