"""`livecut replay`: the minimum cut and the components of a window that slides over time."""

import argparse
from datetime import UTC, datetime, timedelta
from typing import TYPE_CHECKING, Any

from livecut.cli import printing, values
from livecut.cli.commands import Commands, add_command
from livecut.cli.methods import method_options
from livecut.cli.plots import plot_path
from livecut.cli.reading import add_file_options, add_sketch_options, note, read_options
from livecut.files.options import TIME_UNITS
from livecut_core.errors import InputError

if TYPE_CHECKING:
    from livecut.files.edges import EdgeFile
    from livecut.files.window import Window
    from livecut_core.results import Cut

_CUT_FIELDS = ("min_cut", "exact", "lower_bound", "upper_bound")
_HEADER = ("start", "end", "nodes", "edges", "components", "min cut", "largest", "its min cut")


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "replay",
        "slide a time window over edges, and report its minimum cut and components",
        "livecut replay contacts.csv --time Time --window 1h",
        "livecut replay trips.csv --time starttime --window 7d --step 1d --plot weeks.png",
        "livecut replay mails.txt --time 3 --window 30d --out months.csv",
    )
    parser.add_argument("--time", default="auto", metavar="COLUMN", help="numbers or dates")
    parser.add_argument(
        "--window",
        type=values.duration,
        required=True,
        metavar="LENGTH",
        help="such as 20s, 15m, 1h, 7d or 2w; a bare number counts as the time column does",
    )
    parser.add_argument(
        "--step",
        type=values.duration,
        metavar="LENGTH",
        help="how far it moves (default: its length)",
    )
    parser.add_argument("--time-unit", choices=TIME_UNITS, help="what a time's number counts")
    parser.add_argument("--time-format", metavar="PATTERN", help="such as '%%d/%%m/%%Y %%H:%%M'")
    printing.add_json_option(parser)
    parser.add_argument("--out", "-o", metavar="OUT.csv", help="write the table as CSV instead")
    parser.add_argument(
        "--plot", type=plot_path, metavar="IMAGE", help="draw it as .png, .svg or .pdf"
    )
    add_sketch_options(parser, scheduler=False)
    add_file_options(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    for path in (args.out, args.plot):
        printing.check_output(path, args.files)
    edges, windows = _replay(args)
    if args.plot:
        from livecut.cli.plots.replay import draw_replay

        draw_replay(args.plot, windows, edges.dated, edges.time_unit)
    records = [_record(window, edges) for window in windows]
    if args.out:
        _write_csv(args.out, records)
    if args.json:
        printing.print_json({"skipped_rows": edges.skipped, "windows": records})
    elif not args.out:
        rows = [_row(window, record) for window, record in zip(windows, records, strict=True)]
        printing.print_table(_HEADER, rows, left=2 * edges.dated)
        note("a cut is exact unless its bounds follow it; a window ends just before its end.")


def _replay(args: argparse.Namespace) -> "tuple[EdgeFile, list[Window]]":
    from tqdm import tqdm

    from livecut.cli.main import announce_compiling
    from livecut.files.edges import read_edges
    from livecut.files.window import Replay
    from livecut.sketching import is_saved_sketch
    from livecut_core.live.parameters import DEFAULT_EPSILON

    options = method_options(args)
    if args.time.lower() == "none" or any(map(is_saved_sketch, args.files)):
        raise InputError("a replay needs edge files with a time column; a saved sketch has none.")
    announce_compiling()
    with read_edges(args.files, read_options(args), report=note) as edges:
        length, step = (
            span.amount * (1 if span.in_seconds else edges.time_unit)
            for span in (args.window, args.step or args.window)
        )
        replay = Replay(edges, length, step)
        windows = replay.windows(options.epsilon or DEFAULT_EPSILON, options.seed)
        progress = tqdm(
            windows, total=len(replay), unit="window", delay=2, disable=None, leave=False
        )
        return edges, list(progress)


def _moment(seconds: float, edges: "EdgeFile") -> str | float | None:
    """A date in UTC, or a number in the unit of the file."""
    if not edges.dated:
        return printing.json_number(round(seconds / edges.time_unit, 6))
    try:
        moment = datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=seconds)
    except OverflowError:
        raise InputError("a window reaches beyond the calendar; choose a shorter one.") from None
    return moment.isoformat().replace("+00:00", "Z")


def _record(window: "Window", edges: "EdgeFile") -> dict[str, Any]:
    def fields(prefix: str, cut: "Cut | None") -> dict[str, Any]:
        found = printing.bounds_json(cut).values() if cut else [None] * len(_CUT_FIELDS)
        return {prefix + name: value for name, value in zip(_CUT_FIELDS, found, strict=True)}

    return {
        "start": _moment(window.start, edges),
        "end": _moment(window.end, edges),
        "nodes": window.nodes,
        "edges": window.edges,
        "components": window.components,
        **fields("", window.min_cut),
        "largest_nodes": window.largest_nodes,
        **fields("largest_", window.largest_cut),
    }


def _row(window: "Window", record: dict[str, Any]) -> list[str]:
    def cell(cut: "Cut | None") -> str:
        if cut is None or cut.exact:
            return printing.number(cut.value) if cut else "-"
        return f"{cut.value:.5g} ({cut.lower_bound:.5g} to {cut.upper_bound:.5g})"

    counts = [str(record[name]) for name in _HEADER[:5]]
    return [*counts, cell(window.min_cut), str(window.largest_nodes), cell(window.largest_cut)]


def _write_csv(path: str, records: list[dict[str, Any]]) -> None:
    from livecut.files.writing import open_output

    def cell(value: object) -> str:
        return (
            "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)
        )

    with open_output(path) as file:
        for row in (list(records[0]), *(list(record.values()) for record in records)):
            file.write((",".join(map(cell, row)) + "\n").encode())
