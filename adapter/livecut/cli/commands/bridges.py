"""`livecut bridges`: single edges whose loss would split a component."""

import argparse

from livecut.cli import printing
from livecut.cli.asking import add_question, answered
from livecut.cli.commands import Commands

_SHOWN = 20


def register(commands: Commands) -> None:
    parser = add_question(
        commands,
        "bridges",
        "list the single edges whose loss would split a component",
        "livecut bridges grid.gml",
        "livecut bridges links.csv --json",
    )
    printing.add_json_option(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    with answered(args) as (subject, result):
        found, names, facts = result.found.found, subject.names, subject.facts()
    details = zip(found.side_sizes.tolist(), found.confirmed.tolist(), strict=True)
    bridges = [
        edge | {"side_size": size, "confirmed": confirmed}
        for edge, (size, confirmed) in zip(printing.edges_json(found, names), details, strict=True)
    ]
    if args.json:
        lists = {"bridges": bridges, "remaining_sizes": result.columns["remainingSizes"].tolist()}
        printing.print_json({"count": len(found), "exact": found.exact} | facts | lists)
        return
    doubt = f"at most; {int((~found.confirmed).sum()):,} marked ? are not confirmed"
    printing.say(f"bridges: {len(found):,} ({'exact' if found.exact else doubt})")
    rows = [
        (
            printing.plain(bridge["source"]),
            printing.plain(bridge["target"]),
            printing.number(bridge["weight"]),
            f"{'' if bridge['confirmed'] else '? '}{bridge['side_size']:,}",
        )
        for bridge in bridges[:_SHOWN]
    ]
    if rows:
        printing.print_table(("source", "target", "weight", "nodes cut off"), rows, left=2)
    printing.print_rest(len(found), _SHOWN)
