"""What a graph's data lacks, as sentences to show beside each result."""

import heapq
import time
from collections.abc import Iterator

from livecut.db.database import Database
from livecut.db.names import any_of, quote
from livecut.service.definition import GraphDefinition
from livecut.service.ingest.replica import Replica
from livecut.service.runtime.context import log
from livecut.service.values.numbering import Numbering
from livecut.sources.catalog import unknown_names
from livecut.sources.contract import Delta, Selection
from livecut.writeback.aside import overwrites
from livecut.writeback.layouts import Output
from livecut_core.implied import ImpliedGraph

_QUICK_SECONDS = 0.05
_SAMPLE = 10_000
_NAMED = 10


class NameCheck:
    """Finds the types, labels and properties of a selection that the database lacks."""

    def __init__(self, database: Database, graph: str, selection: Selection) -> None:
        self._database, self._graph, self._selection = database, graph, selection
        self._warnings: tuple[str, ...] = ()
        self._is_new = self._is_quick = True
        self._has_skipped = False

    def forget(self) -> None:
        self._is_new = True

    def warnings(self, delta: Delta, skipped: int) -> tuple[str, ...]:
        """As they stand once `delta` is applied to a replica that has `skipped` relationships."""
        self._has_skipped = skipped + delta.skipped > 0
        # An unknown name may be one that these writes bring. But looking for a property takes a
        # scan, so on a large graph that is left to `recheck`.
        hopeful = self._warnings and (len(delta.inserted) or len(delta.joined))
        if self._is_new or (self._is_quick and (hopeful or delta.skipped)):
            self._check()
        return self._warnings

    def recheck(self) -> None:
        """For another thread. What it finds comes with the next delta."""
        if not self._is_new and (self._warnings or self._has_skipped):
            self._check()

    def _check(self) -> None:
        began = time.monotonic()
        warnings = tuple(unknown_names(self._database, self._selection))
        if self._has_skipped:
            warnings += self._weights_as_text()
        for warning in warnings:
            if warning not in self._warnings:
                log.warning("graph %r: %s", self._graph, warning)
        self._warnings, self._is_new = warnings, False
        self._is_quick = time.monotonic() - began < _QUICK_SECONDS

    def _weights_as_text(self) -> tuple[str, ...]:
        if (name := self._selection.weight) is None:
            return ()
        match, key = f"MATCH ()-[r{any_of(self._selection.types)}]->()", f"r.{quote(name)}"
        text = f"WHERE {key} IS :: STRING NOT NULL"
        if not self._database.run(f"{match} WITH r LIMIT {_SAMPLE} {text} RETURN 1 LIMIT 1"):
            return ()
        advice = f"{match} {text} SET {key} = toFloat({key})"
        return (f"the weight {name!r} is text, as LOAD CSV leaves it. Convert it: {advice}",)


class OverwriteCheck:
    """Finds the outputs that take the place of values of the user's."""

    def __init__(self, database: Database, selection: Selection) -> None:
        self._database, self._selection = database, selection
        self._outputs: tuple[Output, ...] = ()
        self._warnings: tuple[str, ...] = ()

    def warnings(self, definition: GraphDefinition) -> tuple[str, ...]:
        if (outputs := definition.outputs) != self._outputs:
            found = (
                overwrites(self._database, definition.name, o, self._selection) for o in outputs
            )
            self._warnings, self._outputs = tuple(filter(None, found)), outputs
            for warning in self._warnings:
                log.warning("graph %r: %s", definition.name, warning)
        return self._warnings


def data_warnings(definition: GraphDefinition, replica: Replica) -> Iterator[str]:
    if replica.descriptions is not None and (missing := replica.descriptions.missing_count):
        some = "1 node counts" if missing == 1 else f"{missing:,} nodes count"
        yield (
            f"{some} for nothing because the impact {definition.impact_property!r} is missing, "
            "negative, not a number or out of range."
        )
    if replica.implied is not None:
        yield from _left_out(replica.implied, replica.numbering)
    if skipped := replica.skipped:
        some = "1 relationship is" if skipped == 1 else f"{skipped:,} relationships are"
        yield (
            f"{some} left out because the weight {definition.weight!r} is missing, "
            "negative, not a number or out of range. Set it to 0, or to a number from 2^-64 to "
            "below 2^64. Text needs toFloat()."
        )


def _left_out(implied: ImpliedGraph, numbering: Numbering) -> Iterator[str]:
    if groups := implied.left_out:
        largest = heapq.nlargest(_NAMED, groups, key=groups.__getitem__)
        named = ", ".join(f"node {numbering.ids[n]} ({groups[n]:,})" for n in largest)
        some = "1 middle node is" if len(groups) == 1 else f"{len(groups):,} middle nodes are"
        yield (
            f"{some} left out for having more relationships than maxGroupSize, "
            f"{implied.max_group_size:,}. By id(), the largest: {named}."
        )
    if count := implied.skipped:
        some = "1 relationship is" if count == 1 else f"{count:,} relationships are"
        yield f"{some} on no path, which needs weights from 2^-32 to below 2^32."
