"""Results on standard output: for people, as JSON, or as a file of edges."""

import argparse
import io
import json
import math
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from livecut_core.errors import InputError

if TYPE_CHECKING:
    from livecut.files.names import NodeNames
    from livecut_core.analysis import CutEdges
    from livecut_core.arrays import Ints
    from livecut_core.results import Cut

SHOWN = 10
"""How many of a list people are shown. JSON has them all."""


def add_json_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print the whole answer as JSON")


def add_output_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--out",
        "-o",
        default="-",
        metavar="OUT.csv",
        help="where source,target,weight goes (default: standard output)",
    )
    parser.add_argument(
        "--raw-names",
        action="store_true",
        help="put no ' before names that a spreadsheet would run, such as =A1 or @home",
    )


def check_output(path: str | None, inputs: Sequence[str]) -> None:
    """Fail before the work, not after it."""
    if path is None or path == "-":
        return
    target = Path(path)
    if target.is_dir():
        raise InputError(f"cannot write {path}: it is a folder.")
    if not target.parent.is_dir():
        raise InputError(f"cannot write {path}: there is no folder {target.parent}.")
    if target.is_file() and any(os.path.exists(file) and target.samefile(file) for file in inputs):
        raise InputError(f"{path} is also an input; write the result to another file.")


def print_json(answer: dict[str, Any]) -> None:
    print(json.dumps(answer, allow_nan=False))


def say(text: str = "") -> None:
    """Print what may hold users' names, whatever the terminal's encoding."""
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.encoding == "ascii":
        # That is a missing locale, as under cron, and not a wish for escapes.
        sys.stdout.reconfigure(encoding="utf-8")
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding))


def plain(name: str) -> str:
    """A name without the control characters that would act on a terminal."""
    return name if name.isprintable() else repr(name)


def number(value: float) -> str:
    return f"{value:.0f}" if float(value).is_integer() and value < 1e20 else f"{value:.12g}"


def json_number(value: float) -> float | int | None:
    """Whole numbers have no point, and no bound at all is null."""
    if not math.isfinite(value):
        return None
    return int(value) if float(value).is_integer() and value < 2**53 else float(value)


def estimate(cut: "Cut") -> str:
    if cut.exact:
        return f"{number(cut.value)} (exact)"
    return f"{cut.value:.6g} (an estimate, from {cut.lower_bound:.6g} to {cut.upper_bound:.6g})"


def bounds_json(cut: "Cut") -> dict[str, Any]:
    return {
        "value": json_number(cut.value),
        "exact": bool(cut.exact),
        "lower_bound": json_number(cut.lower_bound),
        "upper_bound": json_number(cut.upper_bound),
    }


def cut_json(cut: "Cut", names: "NodeNames", edges: "CutEdges | None") -> dict[str, Any]:
    answer = bounds_json(cut) | {"side": in_order(names.take(cut.side)), "side_size": len(cut.side)}
    if edges is None:
        return answer
    return answer | {"cut_edges": edges_json(edges, names), "cut_edges_exact": bool(edges.exact)}


def edges_json(edges: Any, names: "NodeNames") -> list[dict[str, Any]]:
    rows = zip(names.take(edges.sources), names.take(edges.targets), edges.weights, strict=True)
    return [{"source": u, "target": v, "weight": json_number(weight)} for u, v, weight in rows]


def in_order(names: list[str]) -> list[str]:
    from livecut.files.opening import natural_order

    return sorted(names, key=natural_order) if len(names) > 1 else names


def some_names(nodes: "Ints", names: "NodeNames") -> str:
    rest = f" and {len(nodes) - SHOWN:,} more" if len(nodes) > SHOWN else ""
    return ", ".join(map(plain, in_order(names.take(nodes[:1000]))[:SHOWN])) + rest


def print_cut(title: str, cut: "Cut", names: "NodeNames", edges: "CutEdges | None") -> None:
    say(f"{title}: {estimate(cut)}")
    say(f"side of {len(cut.side):,}: {some_names(cut.side, names)}")
    if edges is None or not len(edges):
        return
    sampled = "" if edges.exact else ", a sample with estimated weights"
    say(f"crossing pairs{sampled}: {len(edges):,}")
    for at in (-edges.weights).argsort(kind="stable")[:SHOWN]:
        source, target = (plain(names.take(end[[at]])[0]) for end in (edges.sources, edges.targets))
        say(f"  {source} -- {target}  {number(edges.weights[at])}")
    print_rest(len(edges), SHOWN)


def print_rest(total: int, shown: int) -> None:
    if total > shown:
        say(f"  and {total - shown:,} more; --json lists them all")


def print_table(header: Sequence[str], rows: Sequence[Sequence[str]], left: int = 0) -> None:
    """The first `left` columns are text. The others are numbers, aligned to the right."""
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    for row in (header, *rows):
        cells = (
            cell.ljust(width) if at < left else cell.rjust(width)
            for at, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        say("  ".join(cells).rstrip())
