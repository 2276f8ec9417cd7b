"""What a file's nodes and edges become in a database, and the graph that follows them."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow.compute as pc

from livecut.db.names import check_name
from livecut.files import arrow
from livecut.files.arrow import Array
from livecut.files.columns import plain_name, words_of
from livecut.files.edges import EdgeFile
from livecut.files.facts import impacts, status_texts
from livecut.files.identity import combine, pair_hashes
from livecut.files.names import text_hashes
from livecut.files.options import ReadOptions
from livecut.files.rows import STATUS_CELLS, WEIGHT_CELLS, Rows
from livecut.loading.properties import Kind, kind_of, maps, values
from livecut.sources.selection import OWN_LABELS, OWNER_PROPERTY
from livecut_core.arrays import Bools, Ints
from livecut_core.errors import InputError

ROW_PROPERTY = "livecutRow"
"""Tells each loaded relationship from all others, so that a second run finds it again."""
_COORDINATES = (("longitude", "latitude"), ("lon", "lat"), ("lng", "lat"), ("x", "y"))
_NEO4J_COLUMNS = (":", "_labels", "_id", "_type", "~label")
"""How the columns start that Neo4j's own files have for labels, types and ids."""


@dataclass(frozen=True)
class Target:
    """The names under which a file goes into the database."""

    label: str
    type: str
    key: str = "id"
    """The property that holds a node's id in the file."""
    root_label: str | None = None

    def __post_init__(self) -> None:
        check_name(self.type, "relationship type")
        check_name(self.key, "property")
        for label in (self.label, *([] if self.root_label is None else [self.root_label])):
            if check_name(label, "label") in OWN_LABELS:
                raise InputError(f"the label {label!r} is livecut's own.")
        if self.root_label == self.label:
            raise InputError("the roots need a label that the other nodes do not have.")


class Content:
    """All checks happen here, before anything is written. `edges` was read with `all_columns`."""

    def __init__(self, edges: EdgeFile, options: ReadOptions, target: Target) -> None:
        self._edges, self._options, self._target = edges, options, target
        self._roots = edges.node_facts.roots
        if (self._roots is None) != (target.root_label is None):
            raise InputError("roots need --label-roots LABEL, and it needs --root or --root-where.")
        self._weight = _property(options.weight, "weight") if edges.weighted else None
        self._status = _property(options.status, "status") if options.status else None
        data = edges.roster.data
        self._name = data.find(options.node_names) if options.node_names else None
        self._impact = data.name_of(options.impact, "--impact") if options.impact else None
        self._node_columns = {name: it for name, it in data.columns.items() if _is_property(name)}
        own = self._node_columns.pop(target.key, None)
        if own is not None and not _repeats(own, edges.roster.ids.array):
            raise InputError(
                f"the nodes have a column {target.key!r} beside their ids; name another property "
                "for the ids with --key."
            )
        self._keys, self._kinds = self._survey()
        self.node_count, self.relationship_count = edges.node_count, len(self._keys)

    def nodes(self, size: int) -> Iterator[list[dict[str, Any]]]:
        """Batches of {id, root, properties}."""
        data, ids = self._edges.roster.data, self._edges.roster.ids.array
        columns = {name: (it, kind_of(it)) for name, it in self._node_columns.items()}
        if self._status and (name := data.find(self._options.status or "")):
            columns.pop(name, None)
            columns[self._status] = status_texts(data.columns[name]), Kind.TEXT
        impact = impacts(data, self._options) if self._impact else None
        roots = np.zeros(len(ids), np.bool_) if self._roots is None else self._roots
        for start in range(0, len(ids), size):
            part = slice(start, start + size)
            found = {name: values(it[part], kind) for name, (it, kind) in columns.items()}
            if self._impact and impact is not None and self._impact != self._target.key:
                found[self._impact] = _numbers(impact[part])
            rows = zip(
                ids[part].to_pylist(),
                roots[part].tolist(),
                maps(found, len(roots[part])),
                strict=True,
            )
            yield [{"id": id, "root": root, "properties": more} for id, root, more in rows]

    def relationships(self, size: int) -> Iterator[list[dict[str, Any]]]:
        """Batches of {source, target, row, properties}."""
        ids, done = self._edges.roster.ids, 0
        for rows, live in self._live_rows():
            places = np.flatnonzero(live)
            for part in (places[start : start + size] for start in range(0, len(places), size)):
                ends = [
                    ids.take(end[part].astype(np.int64)) for end in (rows.sources, rows.targets)
                ]
                keys = self._keys[done : done + len(part)].tolist()
                done += len(part)
                found = zip(*ends, keys, maps(self._properties(rows, part), len(part)), strict=True)
                yield [
                    {"source": s, "target": t, "row": k, "properties": p} for s, t, k, p in found
                ]

    def configuration(self) -> dict[str, Any]:
        """For `livecut.graph.create`, so that the graph gives the file's answers."""
        options, target = self._options, self._target
        listed = status_texts(arrow.texts(options.down_values or options.up_values)).to_pylist()
        found = {
            "relationshipTypes": [target.type],
            "nodeLabels": [target.label],
            "nodeNameProperty": self._name if self._name in self._node_columns else target.key,
            "relationshipWeightProperty": self._weight,
            "defaultWeight": options.default_weight if self._weight else None,
            "rootLabels": target.root_label and [target.root_label],
            "impactProperty": self._impact,
            "statusProperty": self._status,
            "downValues" if options.down_values else "upValues": listed or None,
            "mergeParallel": options.merge_parallel or None,
            "nodeCoordinateProperties": self._coordinates(),
        }
        return {key: value for key, value in found.items() if value is not None}

    def _coordinates(self) -> list[str] | None:
        numeric = {
            n.lower(): n for n, it in self._node_columns.items() if Kind.FLOAT in kind_of(it)
        }
        pairs = ([numeric[x], numeric[y]] for x, y in _COORDINATES if {x, y} <= numeric.keys())
        return next(pairs, None)

    def _live_rows(self) -> Iterator[tuple[Rows, Bools]]:
        live, done = self._edges.live, 0
        for rows in self._edges.rows():
            yield rows, np.ones(len(rows), np.bool_) if live is None else live[done:][: len(rows)]
            done += len(rows)

    def _survey(self) -> tuple[Ints, dict[str, Kind]]:
        """Each edge's key, from its ends, its id and how many like it came before."""
        hashes, parts = np.append(self._edges.roster.ids.hashes, 0), [np.empty(0, np.int64)]
        kinds: dict[str, Kind] = {}
        for rows, live in self._live_rows():
            keys = combine(pair_hashes(rows, hashes), hashes[rows.sources])
            parts.append((keys if rows.keys is None else combine(keys, rows.keys))[live])
            for name, cells in (rows.cells or {}).items():
                kinds[name] = kinds.get(name, Kind.ANY) & kind_of(cells)
        keys = np.concatenate(parts)
        order = np.argsort(keys, kind="stable")
        before = np.empty(len(keys), np.int64)
        before[order] = np.arange(len(keys)) - np.searchsorted(keys[order], keys[order])
        label = text_hashes(arrow.texts([f"{self._target.label}\0{self._target.key}"]))
        return combine(keys, before + label), kinds

    def _properties(self, rows: Rows, part: Ints) -> dict[str, list[Any]]:
        cells = {name: arrow.take(it, part) for name, it in (rows.cells or {}).items()}
        roles = [words_of(name) for name in (self._weight, self._status) if name]
        found = {
            name: values(it, self._kinds[name])
            for name, it in cells.items()
            if _is_property(name) and words_of(name) not in roles
        }
        if self._status and STATUS_CELLS in cells:
            found[self._status] = values(status_texts(cells[STATUS_CELLS]), Kind.TEXT)
        if self._weight and rows.weights is None:
            found[self._weight] = [1.0] * len(part)
        elif self._weight and rows.weights is not None:
            blank = arrow.blank(cells[WEIGHT_CELLS])
            found[self._weight] = _numbers(np.where(blank, np.nan, rows.weights[part]))
        return found


def _property(column: str | None, otherwise: str) -> str:
    """The column's name, so that the same option reads an export of the database."""
    return otherwise if not column or column.isdecimal() else check_name(plain_name(column))


def _is_property(name: str) -> bool:
    own = name in (WEIGHT_CELLS, STATUS_CELLS, ROW_PROPERTY, OWNER_PROPERTY, "labels")
    return not (
        own or name.startswith(_NEO4J_COLUMNS) or name.upper().endswith(":IGNORE") or "\0" in name
    )


def _repeats(column: Array, ids: Array) -> bool:
    """Whether it only holds the ids again, perhaps without their space."""
    own, bare = text_hashes(column), pc.replace_substring_regex(ids, "^[^:]*:", "")
    return bool(
        (arrow.blank(column) | (own == text_hashes(ids)) | (own == text_hashes(bare))).all()
    )


def _numbers(floats: Any) -> list[float | None]:
    return [None if value != value else value for value in floats.tolist()]
