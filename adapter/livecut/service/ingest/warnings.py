"""What a graph's data lacks, as sentences to show beside each result."""

import heapq
from collections.abc import Iterator
from typing import NamedTuple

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

_SAMPLE = 10_000
"""So many relationships are scanned in a few milliseconds."""
_NAMED = 10


class Findings(NamedTuple):
    """Warnings that took a look at the database."""

    faults: tuple[str, ...] = ()
    advice: tuple[str, ...] = ()
    """It follows the `data_warnings`, which it explains."""


class NameCheck:
    """Finds the types, labels and properties of a selection that the database lacks."""

    def __init__(self, database: Database, graph: str, selection: Selection) -> None:
        self._database, self._graph, self._selection = database, graph, selection
        self._found = Findings()
        self._is_new = True
        self._has_skipped = False

    def forget(self) -> None:
        self._is_new = True

    def findings(self, delta: Delta, replica: Replica) -> Findings:
        """As they stand once `delta` is applied to `replica`."""
        self._has_skipped = replica.skipped + delta.skipped > 0
        # An unknown name may be one that these writes bring. But looking for a property takes a
        # scan, so on a large graph that is left to `recheck`.
        hopeful = any(self._found) and (len(delta.inserted) or len(delta.joined))
        is_small = replica.relationship_count + replica.skipped < _SAMPLE
        if self._is_new or (is_small and (hopeful or delta.skipped)):
            self._check()
        return self._found

    def recheck(self) -> None:
        """For another thread. What it finds comes with the next delta."""
        if not self._is_new and (any(self._found) or self._has_skipped):
            self._check()

    def _check(self) -> None:
        faults = tuple(unknown_names(self._database, self._selection))
        advice = self._weights_as_text() if self._has_skipped else ()
        for warning in (*faults, *advice):
            if warning not in (*self._found.faults, *self._found.advice):
                log.warning("graph %r: %s", self._graph, warning)
        self._found, self._is_new = Findings(faults, advice), False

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
    if replica.skipped:
        yield skip_warning(definition, replica.skipped)


def skip_warning(definition: GraphDefinition, skipped: int) -> str:
    some = "1 relationship is" if skipped == 1 else f"{skipped:,} relationships are"
    return (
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
