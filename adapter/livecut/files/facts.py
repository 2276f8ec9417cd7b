"""What operators say about nodes: which are roots, which are down, how much each counts."""

import operator
import re
import unicodedata
from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc

from livecut.files import arrow
from livecut.files.arrow import Array
from livecut.files.lookalikes import MISSING
from livecut.files.names import NodeNames
from livecut.files.node_table import NodeData
from livecut.files.numbers import Numbers
from livecut.files.options import ReadOptions, Report
from livecut.files.table import LineError, counted, shown
from livecut_core.arrays import Bools, Floats
from livecut_core.errors import InputError
from livecut_core.spelling import did_you_mean

_TEST = re.compile(r"(.+?)\s*(!=|<=|>=|==?|<|>)\s*(.*)", re.DOTALL)
_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_LABEL_COLUMNS = (":LABEL", "_labels", "~labels", "~label", "labels", "labelV", "TYPE", "label")


@dataclass(frozen=True, eq=False)
class NodeFacts:
    """By node number. None is what nobody asked for."""

    roots: Bools | None = None
    """Also those that are down."""
    impact: Floats | None = None
    down: Bools | None = None


def check_status_options(options: ReadOptions) -> None:
    if options.down_values and options.up_values:
        raise InputError("give --down-value or --up-value, not both.")
    if bool(options.status) != bool(options.down_values or options.up_values):
        raise InputError("--status goes with --down-value or --up-value, and they go with it.")


def status_texts(cells: Array) -> Array:
    """One spelling for 0 and 0.0, and for false, False and FALSE."""
    cells = pc.replace_substring_regex(cells, r"^(-?\d+)\.0+$", r"\1")
    lower = pc.utf8_lower(cells)
    return pc.if_else(arrow.from_flags(arrow.among(lower, ("true", "false"))), lower, cells)


def is_down(cells: Array, options: ReadOptions) -> Bools:
    """A blank status is up."""
    values = status_texts(arrow.texts(map(_as_cell, options.down_values or options.up_values)))
    listed = arrow.positions(status_texts(cells), values) >= 0
    return (listed if options.down_values else ~listed) & ~arrow.blank(cells)


def down_nodes(data: NodeData, options: ReadOptions) -> Bools | None:
    if options.status is None:
        return None
    name = data.find(options.status)
    return np.zeros(len(data.names), bool) if name is None else is_down(data.columns[name], options)


def node_facts(data: NodeData, names: NodeNames, options: ReadOptions, report: Report) -> NodeFacts:
    """The facts that `options` ask for, by the numbers of `names`."""
    if not (options.describes_nodes or options.roots):
        return NodeFacts()
    places = arrow.positions(names.array, data.names.array)
    known = places >= 0
    roots = impact = None
    try:
        if options.roots or options.root_where or options.root_labels:
            roots = np.append(_described_roots(data, options), False)[places]
            roots[names.numbers(options.roots)] = True
            report(f"{counted(int(roots.sum()), 'root')}.")
        if options.impact:
            impact = np.append(impacts(data, options), np.nan)[places]
            impact = without_gaps(impact, options.impact, report)
    except LineError as error:
        raise data.fault(error) from None
    if (down := down_nodes(data, options)) is not None:
        down = np.append(down, False)[places] & known
    return NodeFacts(roots, impact, down)


def impacts(data: NodeData, options: ReadOptions) -> Floats:
    """NaN for a blank one."""
    return _numbers(data.column(options.impact or "", "--impact"), "impact", options)


def without_gaps(impact: Floats, what: str, report: Report) -> Floats:
    unfit = ~(np.isfinite(impact) & (impact >= 0))
    if unfit.any():
        report(f"{what} is missing or negative for {counted(int(unfit.sum()), 'node')}; that is 0.")
    return np.where(unfit, 0.0, impact)


def _described_roots(data: NodeData, options: ReadOptions) -> Bools:
    roots = np.zeros(len(data.names), np.bool_)
    for label in options.root_labels:
        roots |= _labelled(data, label)
    for test in options.root_where:
        roots |= _passing(data, test, options)
    return roots


def _labelled(data: NodeData, label: str) -> Bools:
    columns = [data.columns[name] for name in _LABEL_COLUMNS if name in data.columns]
    if not columns:
        raise InputError("--root-label: the nodes have no labels; --root-where tests a column.")
    found = np.zeros(len(data.names), np.bool_)
    known: set[str] = set()
    for column in columns:
        lists = {cell: re.split("[:;]", cell) for cell in column.unique().to_pylist()}
        found |= arrow.among(column, [cell for cell, labels in lists.items() if label in labels])
        known.update(*lists.values())
    if not found.any():
        raise InputError(f"no node has the label {label!r}.{did_you_mean(label, known)}")
    return found


def _passing(data: NodeData, test: str, options: ReadOptions) -> Bools:
    match = _TEST.fullmatch(test.strip())
    if match is None:
        raise InputError(f"--root-where takes a test such as kind=plant or mw>=2000, not {test!r}.")
    name, sign, value = match.groups()
    column = data.column(name, "--root-where")
    if sign in _ORDERS:
        try:
            bound = float(value)
        except ValueError:
            raise InputError(f"--root-where: {sign} needs a number, not {value!r}.") from None
        found: Bools = _ORDERS[sign](_numbers(column, name, options), bound)
    else:
        wanted = status_texts(arrow.texts([_as_cell(value)]))
        found = (arrow.positions(status_texts(column), wanted) >= 0) != (sign == "!=")
    if not found.any():
        values = ", ".join(map(shown, column.unique()[:8].to_pylist()))
        raise InputError(f"no node passes --root-where {test!r}; {name!r} holds {values}.")
    return found


def _numbers(column: Array, what: str, options: ReadOptions) -> Floats:
    column = pc.if_else(arrow.from_flags(arrow.among(column, MISSING)), arrow.scalar(""), column)
    return Numbers(what, options.decimal).read(column, np.arange(len(column)))


def _as_cell(value: str) -> str:
    return unicodedata.normalize("NFC", value.strip())
