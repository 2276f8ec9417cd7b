"""Roots, impact, status and merged links for a graph that is given in Python."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypedDict

import numpy as np

from livecut.api.edges import NamedEdges, as_floats, is_missing
from livecut.api.remarks import warn
from livecut.files import arrow
from livecut.files.facts import NodeFacts, is_down, without_gaps
from livecut.files.node_table import id_column
from livecut.files.options import ReadOptions
from livecut_core.arrays import Bools, Floats
from livecut_core.errors import InputError
from livecut_core.graph.graph import totals
from livecut_core.graph.pairs import number_pairs
from livecut_core.spelling import did_you_mean

Attributes = Mapping[Hashable, Mapping[Hashable, Any]]
"""By node, its attributes."""


class Description(TypedDict, total=False):
    """What an operator knows of a network beside its edges. See the package's docstring."""

    node_table: Any
    node_id: Hashable
    roots: Any
    impact: Any
    status: Hashable
    down_values: Any
    up_values: Any
    merge_parallel: bool


class Nodes:
    """The nodes of a graph with their attributes."""

    def __init__(self, names: Sequence[Hashable], own: Attributes, given: Description) -> None:
        self._given = given
        table = _attributes(given.get("node_table"), given.get("node_id"))
        self._tables = [part for part in (table, own) if part]
        self.names = _with_listed(names, table)

    def facts(self) -> NodeFacts:
        down = None
        if (status := self._given.get("status")) is not None:
            down = _down(self._values(status), self._given)
        return NodeFacts(self._roots(), self._impact(), down)

    def attribute_names(self) -> set[Hashable]:
        return {key for table in self._tables for row in table.values() for key in row}

    def _values(self, key: Hashable) -> list[Any]:
        values: list[Any] = [None] * len(self.names)
        for table in reversed(self._tables):
            rows = (table.get(name, {}) for name in self.names)
            values = [row.get(key, old) for row, old in zip(rows, values, strict=True)]
        return values

    def _roots(self) -> Bools | None:
        if (wanted := self._given.get("roots")) is None:
            return None
        number = {name: at for at, name in enumerate(self.names)}
        roots = np.zeros(len(self.names), np.bool_)
        roots[numbers_of(wanted, number)] = True
        if not roots.any():
            raise InputError("roots= holds no node. Leave it out to take the largest component.")
        return roots

    def _impact(self) -> Floats | None:
        if (impact := self._given.get("impact")) is None:
            return None
        if hasattr(impact, "items"):
            by_name = dict(impact.items())
            values = [by_name.get(name) for name in self.names]
        elif isinstance(impact, list | np.ndarray):
            if not isinstance(self.names, range) or len(impact) != len(self.names):
                raise InputError("An array for impact= needs a matrix, and an entry for each row.")
            values = list(impact)
        elif impact in (known := self.attribute_names()):
            values = self._values(impact)
        else:
            hint = did_you_mean(str(impact), map(str, known))
            raise InputError(f"No node has the attribute {impact!r}; see node_table=.{hint}")
        floats = as_floats(values)
        for at in np.flatnonzero(np.isnan(floats)).tolist():
            if not is_missing(values[at]):
                raise InputError(f"The impact of {self.names[at]!r}, {values[at]!r}, is no number.")
        return without_gaps(floats, "The impact", warn)


def described(edges: NamedEdges, given: Description) -> tuple[NamedEdges, NodeFacts]:
    """The links that are up, merged if so asked, among all the nodes."""
    nodes = Nodes(edges.names, edges.node_attributes, given)
    edges, facts = replace(edges, names=nodes.names), nodes.facts()
    if facts.down is not None:
        up = ~(facts.down[edges.sources] | facts.down[edges.targets])
        if (statuses := edges.attribute(given["status"])) is not None:
            up &= ~_down(statuses, given)
        elif given["status"] not in nodes.attribute_names():
            raise InputError(f"Neither edges nor nodes have the attribute {given['status']!r}.")
        weights = None if edges.weights is None else edges.weights[up]
        edges = replace(
            edges, sources=edges.sources[up], targets=edges.targets[up], weights=weights
        )
    elif "down_values" in given or "up_values" in given:
        raise InputError("down_values= and up_values= need status=.")
    if given.get("merge_parallel") and edges.update_count:
        low, high, pair = number_pairs(edges.node_count, edges.sources, edges.targets)
        weights = None if edges.weights is None else totals(pair, edges.weights, len(low))
        edges = replace(edges, sources=low, targets=high, weights=weights)
    return edges, facts


def numbers_of(nodes: Any, number: Mapping[Hashable, int]) -> list[int]:
    """The numbers of one node or of several. A tuple that is a node's name is that node."""
    if isinstance(nodes, str) or not isinstance(nodes, Iterable) or _has(number, nodes):
        nodes = [nodes]
    nodes = list(nodes)
    for node in nodes:
        if not _has(number, node):
            raise InputError(f"There is no node {node!r} in the graph.")
    return [number[node] for node in nodes]


def _has(number: Mapping[Hashable, int], node: Any) -> bool:
    try:
        return node in number
    except TypeError:
        return False


def _down(statuses: Sequence[Any], given: Description) -> Bools:
    if ("down_values" in given) == ("up_values" in given):
        raise InputError("status= needs either down_values= or up_values=.")
    listed: Any = given.get("down_values", given.get("up_values"))
    several = isinstance(listed, Iterable) and not isinstance(listed, str)
    values = tuple(map(str, listed if several else [listed]))
    down = "down_values" in given
    options = ReadOptions(down_values=values) if down else ReadOptions(up_values=values)
    texts = ("" if is_missing(status) else str(status).strip() for status in statuses)
    return is_down(arrow.texts(texts), options)


def _attributes(table: Any, key: Hashable | None) -> Attributes:
    if table is None:
        return {}
    if isinstance(table, Mapping):
        if not all(isinstance(row, Mapping) for row in table.values()):
            raise InputError("A mapping for node_table= has the form {node: {attribute: value}}.")
        return table
    index = None
    if hasattr(table, "iloc"):
        labels, rows, index = list(table.columns), table.to_dict("records"), table.index.tolist()
    elif hasattr(table, "__arrow_c_stream__"):
        import pyarrow as pa

        table = pa.table(table)
        labels, rows = table.column_names, table.to_pylist()
    else:
        raise InputError(
            f"node_table= takes a data frame or a mapping, not {type(table).__name__}."
        )
    if key is None and (index is None or (table.index.name is None and _counts(index))):
        at = id_column([str(label) for label in labels]) if len(labels) > 1 or not index else None
        key = None if at is None else labels[at]
    if key not in labels and (key is not None or index is None):
        raise InputError(f"Say with node_id= which column the edges name. There are: {labels}.")
    ids = index or [] if key is None else [row[key] for row in rows]
    found = {id: row for id, row in zip(ids, rows, strict=True) if not is_missing(id)}
    if len(found) < sum(not is_missing(id) for id in ids):
        raise InputError("An id repeats in node_table=; say with node_id= which column holds them.")
    return found


def _counts(index: list[Any]) -> bool:
    """Whether a frame's index is only row numbers, perhaps of rows that a filter left."""
    return all(isinstance(row, int) for row in index)


def _with_listed(names: Sequence[Hashable], table: Attributes) -> Sequence[Hashable]:
    if not table:
        return names
    known = names if isinstance(names, range) else set(names)
    new = [id for id in table if id not in known]
    if new and len(names) and (len(new) == len(table) or isinstance(names, range)):
        raise InputError(
            f"node_table= has the id {new[0]!r}, but the graph's nodes are such as {names[0]!r}. "
            "Say with node_id= which column the edges name."
        )
    if new:
        warn(f"No edge ends at {len(new):,} of the nodes in node_table=, such as {new[0]!r}.")
    return [*names, *new] if new else names
