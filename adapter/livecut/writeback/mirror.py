"""Keep one output in the database equal to a wanted set of rows, by writing differences."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from livecut.sources import cypher
from livecut.sources.contract import Relationships, Selection
from livecut.writeback.difference import Difference, Rows, Wanted
from livecut.writeback.fence import Fence, Run
from livecut.writeback.layouts import Kind, Output, layout_of
from livecut.writeback.ledger import Ledger, discrepancies
from livecut_core.arrays import Bools, Ints
from livecut_core.errors import InputError
from livecut_core.stream import MAX_WEIGHT, MIN_WEIGHT

_ROWS = """UNWIND range(0, size($lows) - 1) AS i
    WITH i, $lows[i] AS low, $highs[i] AS high, $values[i] AS value, $handles[i] AS handle"""
_PLACES = "UNWIND range(0, size($lows) - 1) AS i WITH $lows[i] AS low, $highs[i] AS high"
_STORED = np.dtype([("a", np.int64), ("b", np.int64), ("value", np.float64), ("handle", np.int64)])


class Mirror:
    """Remembers what is stored, so that a small change costs neither a scan nor a rewrite.

    After a failure that may have left part of a plan in the database, call `forget`.
    """

    def __init__(self, fence: Fence, output: Output, selection: Selection) -> None:
        self.output = output
        self._ledger = Ledger()
        self._suspects = Rows.none()
        self._is_known = self._is_cleared = False
        self._fence = fence
        self._layout = layout_of(output, selection)
        self._constants: dict[str, Any] = {
            "graph": fence.name,
            "lightest": MIN_WEIGHT,
            "heaviest": MAX_WEIGHT,
        }
        self._constants |= cypher.parameters(selection)

    def claim(self) -> None:
        """Set the user's values aside, or refuse a name under which ours could not be told."""
        if self._fence.database.run(self._layout.taken):
            where = "nodes outside" if self.output.kind.is_on_nodes else "relationships not from"
            raise InputError(
                f"{self.output} is in use on {where} the result of graph {self._fence.name!r}. "
                "Choose another name, or remove that data."
            )
        if (aside := self._layout.aside) is not None:
            self._send(self._fence.run, aside.save, self._read(aside.in_the_way))

    def want(self, wanted: Wanted) -> None:
        self._ledger.want(wanted)

    def forget(self) -> None:
        """Make the next `plan` start from what the database holds."""
        self._is_known = False

    def doubt(self, nodes: Ints, relationships: Relationships) -> None:
        """These were deleted, and their ids may be in use again: write their rows again."""
        if self.output.kind.is_on_nodes:
            self._ledger.doubt(Rows.of(nodes, nodes, np.zeros(len(nodes))))
            return
        rows = Rows.of(relationships.sources, relationships.targets, relationships.weights)
        lost = np.isin(rows.lows, nodes) | np.isin(rows.highs, nodes)
        if self.output.kind is Kind.RELATIONSHIP_PROPERTY:
            lost |= self._ledger.get(rows).handles == relationships.ids
        self._ledger.doubt(rows[lost])

    def survey(self, places: Rows | None = None) -> tuple[Rows, Rows]:
        """Rows that seem to be missing or changed, and stored ones that seem not to be ours.

        Any thread may call this, while writes go on. `mend` sorts out what only seemed so.
        One thread may give `places`, to read only those. It gets to the ones that are being written
        in a later call.
        """
        if places is not None:
            places = places[places.lows == places.highs] if self.output.kind.is_on_nodes else places
            places = self._suspects = Rows.joined(self._suspects, places).latest()
        if not self._is_known or (places is not None and not len(places)):
            return Rows.none(), Rows.none()
        pending = self._ledger.pending()
        if places is None:
            before, stored = self._ledger.rows(), self._read(self._layout.read)
        else:
            free = places[~np.isin(places.keys(), pending.keys())]
            before, stored = self._ledger.get(free), self._read_at(free)
        wrong, strays = discrepancies(before[~np.isnan(before.values)], stored)
        busy = Rows.joined(pending, self._ledger.pending()).keys()
        if places is not None:
            self._suspects = places[np.isin(places.keys(), busy)]
        after = self._ledger.get(wrong)
        unmoved = (after.values == wrong.values) & (after.handles == wrong.handles)
        ours = self._ledger.get(strays).handles == strays.handles
        return (
            wrong[unmoved & ~np.isin(wrong.keys(), busy)],
            strays[~ours & ~np.isin(strays.keys(), busy)],
        )

    def mend(self, wrong: Rows, strays: Rows | None = None) -> None:
        self._ledger.doubt(wrong, strays)

    def missing(self, rows: Rows) -> Rows:
        """Those of `rows` that the database no longer has."""
        found, _ = self._send(self._fence.database.run, self._layout.find, rows)
        return rows[~found]

    def plan(self) -> Difference:
        if not self._is_known:
            # An empty transaction first: it waits for any earlier one whose fate we never heard.
            self._fence.transact(lambda run: None)
            self._ledger.reset(self._read(self._layout.read))
            self._is_known = True
        return self._ledger.difference()

    def apply(self, run: Run, plan: Difference) -> Rows:
        """Write `plan`. Give the rows that it returns to `settle`, once that has committed."""
        layout = self._layout
        self._send(run, f"{layout.find} {layout.remove}", plan.remove)
        updated, _ = self._send(run, f"{layout.find} {layout.update}", plan.update)
        new = Rows.joined(plan.create, plan.update[~updated])
        created, handles = self._send(run, layout.create, new)
        new = Rows(new.lows, new.highs, new.values, np.where(created, handles, -1))
        return Rows.joined(plan.update[updated], new)

    def settle(self, written: Rows) -> None:
        self._ledger.settle(written)

    def replace(self, rows: Rows) -> int:
        """Store just `rows`, in as many transactions as that takes. Returns how many it could."""
        self.want(Wanted(rows, whole=True))
        self.forget()
        written = self.apply(self._fence.run, self.plan())
        return len(rows) - int((written.handles < 0).sum())

    def clear(self) -> None:
        """Remove the output, and give back what it overwrote. It may be tried again."""
        if not self._is_cleared:
            self.replace(Rows.none())
            self._is_cleared = True
        if (aside := self._layout.aside) is not None:
            self._send(self._fence.run, aside.give_back, self._read(aside.held))

    def _read_at(self, places: Rows) -> Rows:
        if not len(places):
            return places
        query = f"{_PLACES} {self._layout.read_at}"
        return self._read(query, lows=places.lows.tolist(), highs=places.highs.tolist())

    def _read(self, query: str, **parameters: Any) -> Rows:
        table = np.fromiter(self._stream(query, {"graph": self._fence.name, **parameters}), _STORED)
        return Rows.of(table["a"], table["b"], table["value"].copy(), table["handle"])

    def _stream(self, query: str, parameters: dict[str, Any]) -> Iterator[tuple[Any, ...]]:
        records = self._fence.database.stream(query, fetch_size=10_000, **parameters)
        for count, record in enumerate(records):
            if count % 10_000 == 0:
                self._fence.check()
            yield tuple(record)

    def _send(self, run: Run, query: str, rows: Rows) -> tuple[Bools, Ints]:
        """Run `query` on `rows` in batches. Returns which rows it left, and their handles."""
        query = f"{_ROWS} {query} RETURN collect(i), collect(handle)"
        done, handles = np.zeros(len(rows), np.bool_), rows.handles.copy()

        def send_batch(start: int) -> int:
            batch = rows[start : start + self._fence.batch_size]
            lows, highs, values, known = (column.tolist() for column in batch.columns)
            [(places, found)] = run(
                query, lows=lows, highs=highs, values=values, handles=known, **self._constants
            )
            places = start + np.array(places, np.int64)
            done[places], handles[places] = True, found
            return start + len(batch)

        start = 0
        while start < len(rows):
            start = self._fence.persist(partial(send_batch, start))
        return done, handles
