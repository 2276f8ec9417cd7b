"""From a question's result to its declared columns, with Neo4j's nodes and relationships."""

from collections import defaultdict
from datetime import UTC, datetime
from typing import Any

import numpy as np

from livecut.db.database import Database
from livecut.questions.result import Crossing, CrossingWeight, Links, Nodes, Result
from livecut.questions.shared import LIVE, is_what_if
from livecut.requests.request import RequestError
from livecut.requests.subjects.followed import Followed
from livecut.requests.table import Entities, Maps, Table, nodes, relationships
from livecut.requests.what_if import ends_of
from livecut.service.values.status import State
from livecut.sources.contract import Selection
from livecut.sources.lookup import crossing_relationships, crossing_weight, relationships_at
from livecut_core.arrays import Ints
from livecut_core.errors import InputError

MAX_LISTED = 100_000


def tabled(result: Result, subject: Followed, **more: Any) -> Table:
    """`more` are further values that all rows share."""
    namer = _Namer(subject)
    columns, shared = dict(result.columns), {**_facts(subject), **result.shared, **more}
    shared["warnings"] += result.warnings
    if "node" in columns:
        columns["nodeId"] = namer.ids[columns["node"].numbers]
    declared = subject.inquiry.call.procedure.yields
    # An empty result need not say what its rows would have held.
    nulls = {column.name: None for column in declared if column.nullable or not len(result)}
    names = [column.name for column in declared]
    return Table(
        {name: namer.value((nulls | shared)[name]) for name in names if name not in columns},
        {name: namer.column(columns[name]) for name in names if name in columns},
    )


def _facts(subject: Followed) -> dict[str, Any]:
    """The columns that any question may declare."""
    inquiry, moment, ran = subject.inquiry, subject.moment(), subject.ran
    warnings, as_of = list(moment.warnings), inquiry.call.asked_at
    gone_nodes = len(subject.removal.nodes) if is_what_if(inquiry.asked) else 0
    if inquiry.asked["cached"]:
        as_of = moment.as_of
        if (state := inquiry.graph.status().state) is not State.READY:
            warnings.append(f"this answer is cached, and the graph is {state}.")
    return {
        "nodeCount": moment.node_count - gone_nodes,
        "relationshipCount": moment.relationship_count - len(subject.gone()),
        "skippedRelationships": moment.skipped,
        "warnings": warnings,
        "asOf": datetime.fromtimestamp(as_of, UTC),
        "method": LIVE if ran is None else ran.method,
        "passes": ran and ran.passes,
        "computeMillis": inquiry.call.millis(),
        "configuration": inquiry.call.options.as_given(),
    }


class _Namer:
    def __init__(self, subject: Followed) -> None:
        self.ids = subject.moment().numbering.ids
        self._call, self._graph = subject.inquiry.call, subject.inquiry.graph
        self._gone = subject.gone().tolist()

    def column(self, values: Any) -> Any:
        if isinstance(values, dict):
            return Maps(values)
        if isinstance(values, list) and values and isinstance(values[0], Links):
            return self._links(values)
        return self.value(values)

    def value(self, value: Any) -> Any:
        match value:
            case Nodes():
                return nodes(self.ids[value.numbers])
            case Links():
                return self._links([value])[0]
            case Crossing():
                return self._crossing(value.side)
            case CrossingWeight():
                side, merged = self.ids[value.side], self._graph.definition.merge_parallel
                return crossing_weight(*self._where(), side, self._gone, merged)
            case list():
                return [self.value(member) for member in value]
        return value

    def _where(self) -> tuple[Database, Selection]:
        """Where to look relationships up, if they are still wanted."""
        self._call.request.check()
        if self._graph.definition.through_labels:
            raise InputError(
                f"the links of graph {self._graph.name!r} are implied by throughLabels. "
                "They are no relationships, so none can be listed or added up."
            )
        return self._call.database, self._graph.selection

    def _crossing(self, side: Ints) -> Entities:
        most = MAX_LISTED + 1
        found = crossing_relationships(*self._where(), self.ids[side], most, without=self._gone)
        if len(found) > MAX_LISTED:
            raise RequestError(
                f"more than {MAX_LISTED:,} relationships cross this cut, which is too many to "
                "list. Leave out listRelationships, and MATCH them from the cut's nodes."
            )
        return relationships(found.ids)

    def _links(self, cells: list[Links]) -> list[Entities]:
        """A sketch knows a link by its ends. One query finds the relationships of them all."""
        starts = self.ids[np.concatenate([cell.ends[:, 0] for cell in cells])]
        near = relationships_at(*self._where(), np.unique(starts))
        carries = (near.weights > 0) & ~np.isin(near.ids, self._gone)
        between = defaultdict(list)
        for ends, key, counts in zip(ends_of(near), near.ids.tolist(), carries, strict=True):
            if counts:
                between[frozenset(ends)].append(key)
        pairs = (dict.fromkeys(map(frozenset, self.ids[cell.ends].tolist())) for cell in cells)
        found = ([key for pair in some for key in between[pair]] for some in pairs)
        return [relationships(np.array(keys, np.int64)) for keys in found]
