"""Where others have written to a graph's outputs, as far as the plugin or CDC can tell."""

from typing import Any

import neo4j
import numpy as np

from livecut.db.database import OWN_METADATA, Database
from livecut.db.errors import DatabaseError
from livecut.sources import cdc
from livecut.writeback.difference import Rows
from livecut.writeback.layouts import Kind, Output
from livecut_core.arrays import Ints

MOST_PLACES = 100_000
"""With more, it is as quick to read the outputs whole. The plugin has the same limit."""

_FEED = "CALL livecut.feed.touched($graph, $types, $relationshipKeys, $nodeKeys)"
_CDC = """
    CALL db.cdc.query($after, $selectors) YIELD metadata, event
    WITH metadata.txMetadata AS marks, event
    WHERE NOT coalesce(marks.app = $app AND marks.graph = $graph, false)
    WITH DISTINCT [it IN [coalesce(event.start, event), coalesce(event.end, event)] |
        toInteger(last(split(it.elementId, ':')))] AS place LIMIT $limit
    RETURN collect(place)"""


class Touched:
    """For one graph and one thread. A place is a pair of nodes, as in `Rows`."""

    def __init__(self, database: Database, graph: str) -> None:
        self._database = database
        self._graph = graph
        self._watched: tuple[str, tuple[Output, ...]] | None = None
        self._cdc_position: str | None = None

    def take(self, source: str, outputs: tuple[Output, ...]) -> Rows | None:
        """The places since the last call, or None if it could be anywhere.

        That is so at first, after a failure, and after too many writes. `poll` sees no places.
        """
        watched, self._watched = self._watched, None
        if not outputs or source not in ("feed", "cdc"):
            return Rows.none()
        unbroken = watched == (source, outputs)
        ends = self._from_feed(outputs) if source == "feed" else self._from_cdc(outputs, unbroken)
        self._watched = source, outputs
        if ends is None or not unbroken:
            return None
        starts, stops = ends.reshape(-1, 2).T
        return Rows.of(starts, stops, np.zeros(len(starts)))

    def _from_feed(self, outputs: tuple[Output, ...]) -> Ints | None:
        [[packed]] = self._database.run(
            _FEED,
            graph=self._graph,
            types=[it.name for it in outputs if it.kind is Kind.RELATIONSHIPS],
            relationshipKeys=[it.name for it in outputs if it.kind is Kind.RELATIONSHIP_PROPERTY],
            nodeKeys=[it.name for it in outputs if it.kind.is_on_nodes],
        )
        return None if packed is None else np.frombuffer(packed, "<i8")

    def _from_cdc(self, outputs: tuple[Output, ...], unbroken: bool) -> Ints | None:
        def read(tx: neo4j.ManagedTransaction) -> tuple[str, list[list[int]]]:
            # First, so that no commit falls between two reads. To hear of one twice does no harm.
            position = tx.run(cdc.CURRENT).single(strict=True)[0]
            if not unbroken:
                return position, []
            found = tx.run(
                _CDC,
                after=self._cdc_position,
                selectors=[selector for output in outputs for selector in _selectors(output)],
                app=OWN_METADATA["app"],
                graph=self._graph,
                limit=MOST_PLACES + 1,
            )
            return position, found.single(strict=True)[0]

        try:
            self._cdc_position, places = self._database.transact(read, retry=False)
        except DatabaseError as error:
            if error.code != cdc.FUTURE:
                raise
            places = []  # A member that lags. The position stays, so nothing is missed.
        return np.array(places, np.int64) if len(places) <= MOST_PLACES else None


def _selectors(output: Output) -> list[dict[str, Any]]:
    if output.kind is Kind.RELATIONSHIPS:
        return [{"select": "r", "type": output.name}]
    # The graph's own source reports the deletion of what carries a property.
    entity = "n" if output.kind.is_on_nodes else "r"
    return [{"select": entity, "operation": op, "changesTo": [output.name]} for op in "cu"]
