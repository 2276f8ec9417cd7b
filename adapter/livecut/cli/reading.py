"""The options that every command on edge files shares."""

import argparse
import dataclasses
import sys
from typing import Any

from livecut.files.options import FORMATS, ReadOptions

_DECIMAL_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}


def note(text: str) -> None:
    """Remarks go to standard error, so that results can be piped."""
    print(f"livecut: {text}", file=sys.stderr, flush=True)


def add_file_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="+",
        metavar="FILE",
        help="edge files or folders, read as one stream; - is standard input",
    )
    add_read_options(parser)


def add_read_options(parser: argparse.ArgumentParser) -> None:
    _add_column_options(parser)
    group = parser.add_argument_group("file layout", "Found from the file unless given.")
    group.add_argument("--format", choices=FORMATS, metavar="FORMAT", help=", ".join(FORMATS))
    group.add_argument("--encoding", metavar="NAME", help="a code page such as cp1251 or gbk")
    group.add_argument("--delimiter", metavar="CHAR", help="a character, tab or space")
    group.add_argument(
        "--header", action=argparse.BooleanOptionalAction, help="whether a row names the columns"
    )
    group.add_argument("--comment", metavar="MARK", help="what starts a comment line, or none")
    group.add_argument(
        "--decimal", type=_decimal_mark, metavar="MARK", help="the decimal mark: point or comma"
    )
    group.add_argument("--sheet", metavar="NAME", help="the sheet of a workbook")
    group.add_argument(
        "--two-sides",
        action=argparse.BooleanOptionalAction,
        help="whether source 1 and target 1 are different nodes, as with users and films",
    )
    group.add_argument(
        "--through",
        choices=("source", "target"),
        help="join the nodes of the other end, once for each node of this end that they share",
    )
    group.add_argument(
        "--max-group-size",
        type=int,
        metavar="N",
        help="with --through, leave out a shared node with more edges (default 10000)",
    )
    _add_network_options(parser)


def _add_network_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "nodes and status", "Nodes have columns in a --node-table, or attributes in a graph file."
    )
    for flag, metavar, meaning in (
        ("node-id", "COLUMN", "the node table's column that the edges name"),
        ("node-names", "COLUMN", "what names a node"),
        ("impact", "COLUMN", "how much a node counts, such as its customers"),
        ("status", "COLUMN", "the status of edges and nodes; those that are down carry nothing"),
    ):
        group.add_argument(f"--{flag}", metavar=metavar, help=meaning)
    group.add_argument(
        "--root",
        dest="roots",
        action="extend",
        nargs="+",
        metavar="NODE",
        help="the roots: nodes that supply the others",
    )
    for flag, field, metavar, meaning in (
        ("node-table", "node_tables", "FILE", "a table with one node a row"),
        ("root-where", "root_where", "TEST", "roots, by a test like 'mw>=2000' or kind=plant"),
        ("root-label", "root_labels", "LABEL", "roots, by a label in a Neo4j export"),
        ("down-value", "down_values", "VALUE", "a status that means down"),
        ("up-value", "up_values", "VALUE", "or one that means up, all others being down"),
    ):
        repeated = f"{meaning}; can be repeated"
        group.add_argument(f"--{flag}", dest=field, action="append", metavar=metavar, help=repeated)
    group.add_argument(
        "--merge-parallel",
        action="store_true",
        help="make one link of all edges between two nodes, such as a row for each direction",
    )


def _add_column_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "columns", "A name, or a number from 1. Usual names are found without options."
    )
    for role, meaning in (
        ("source", "one end of an edge"),
        ("target", "its other end"),
        ("weight", "its weight; none counts edges"),
        ("op", "+ for an insert, - for a delete; or none"),
        ("id", "tells parallel edges apart; or none"),
    ):
        group.add_argument(f"--{role}", metavar="COLUMN", help=meaning)
    group.add_argument(
        "--where",
        action="append",
        metavar="COLUMN=VALUE",
        help="keep only such rows; != leaves them out; can be repeated",
    )
    group.add_argument(
        "--default-weight", type=float, metavar="W", help="the weight where that cell is blank"
    )


def add_sketch_options(parser: argparse.ArgumentParser, scheduler: bool = True) -> None:
    """Both default to None, so that a saved sketch keeps its own."""
    parser.add_argument(
        "--epsilon", type=float, metavar="E", help="the error allowed, 0.01 to 1 (default 0.2)"
    )
    parser.add_argument("--seed", type=int, help="fixes the random choices (default 0)")
    if scheduler:
        parser.add_argument(
            "--scheduler", metavar="ADDRESS", help="sketch the files on this Dask cluster"
        )


def read_options(args: argparse.Namespace) -> ReadOptions:
    names = (field.name for field in dataclasses.fields(ReadOptions))
    given: dict[str, Any] = {
        name: tuple(value) if isinstance(value, list) else value
        for name in names
        if (value := getattr(args, name, None)) is not None
    }
    return ReadOptions(**given)


def _decimal_mark(text: str) -> str:
    if text not in _DECIMAL_MARKS:
        raise argparse.ArgumentTypeError(f"choose point or comma, not {text!r}")
    return _DECIMAL_MARKS[text]
