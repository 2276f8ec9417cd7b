"""Keep one output in the database equal to a wanted set of rows, by writing differences."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from livecut.sources.contract import Selection
from livecut.writeback.difference import Difference, Rows, difference
from livecut.writeback.fence import Fence, Run
from livecut.writeback.layouts import Kind, Output, layout_of
from livecut_core.arrays import Bools, Floats, Ints
from livecut_core.errors import InputError
from livecut_core.stream import MAX_WEIGHT, MIN_WEIGHT

_ROWS = """UNWIND range(0, size($lows) - 1) AS i
    WITH i, $lows[i] AS low, $highs[i] AS high, $values[i] AS value, $handles[i] AS handle"""
_STORED = np.dtype([("a", np.int64), ("b", np.int64), ("value", np.float64), ("handle", np.int64)])


class Mirror:
    """Remembers what is stored, so that a small change costs neither a scan nor a rewrite.

    After any failure, call `forget`: the next `plan` then starts from what the database holds.
    """

    def __init__(self, fence: Fence, output: Output, selection: Selection) -> None:
        self.output = output
        self.stored: Rows | None = None
        self._fence = fence
        self._layout = layout_of(output, selection)
        self._constants = {"graph": fence.name, "lightest": MIN_WEIGHT, "heaviest": MAX_WEIGHT}

    def check_free(self) -> None:
        """Refuse a name under which we could not tell our data from the user's."""
        if self._fence.database.run(self._layout.taken):
            where = "nodes outside" if self.output.kind is Kind.SIDES else "relationships not from"
            raise InputError(
                f"{self.output} is in use on {where} the result of graph {self._fence.name!r}. "
                "Choose another name, or remove that data."
            )

    def forget(self) -> None:
        self.stored = None

    def doubt(self, nodes: Ints, relationships: Ints) -> None:
        """These may have been deleted, and their ids reused: write their rows again."""
        if (rows := self.stored) is None:
            return
        doubtful = np.isin(rows.lows, nodes) | np.isin(rows.highs, nodes)
        if self.output.kind is Kind.RELATIONSHIP_PROPERTY:
            doubtful |= np.isin(rows.handles, relationships)
        rows.values[doubtful] = np.nan

    def missing(self, rows: Rows) -> Ints:
        """The handles among `rows` that the database no longer has."""
        found, _ = self._send(self._fence.database.run, self._layout.find, rows)
        return rows.handles[~found]

    def plan(self, wanted: Rows, slack: Floats) -> Difference:
        if self.stored is None:
            self.stored = self._read()
        return difference(self.stored, wanted, slack)

    def apply(self, run: Run, plan: Difference) -> Rows:
        """Write `plan`, and return the rows that `stored` gains once that has committed."""
        layout = self._layout
        self._send(run, f"{layout.find} {layout.remove}", plan.remove)
        updated, _ = self._send(run, f"{layout.find} {layout.update}", plan.update)
        new = Rows.joined(plan.create, plan.update[~updated])
        created, handles = self._send(run, layout.create, new)
        new = Rows(new.lows, new.highs, new.values, handles)
        return Rows.joined(plan.update[updated], new[created])

    def replace(self, wanted: Rows) -> int:
        """Store just `wanted`, in as many transactions as that takes. Returns the rows stored."""
        plan = self.plan(wanted, np.zeros(len(wanted)))
        self.forget()
        return len(plan.keep) + len(self.apply(self._fence.run, plan))

    def clear(self) -> None:
        self.replace(Rows.none())

    def _read(self) -> Rows:
        # An empty transaction first: it waits for any earlier one whose fate we never heard.
        self._fence.transact(lambda run: None)
        table = np.fromiter(self._stream(), _STORED)
        return Rows.of(table["a"], table["b"], table["value"].copy(), table["handle"])

    def _stream(self) -> Iterator[tuple[Any, ...]]:
        records = self._fence.database.stream(
            self._layout.read, fetch_size=10_000, graph=self._fence.name
        )
        for count, record in enumerate(records):
            if count % 10_000 == 0:
                self._fence.check()
            yield tuple(record)

    def _send(self, run: Run, query: str, rows: Rows) -> tuple[Bools, Ints]:
        """Run `query` on `rows` in batches. Returns which rows it left, and their handles."""
        query = f"{_ROWS} {query} RETURN collect(i), collect(handle)"
        done, handles = np.zeros(len(rows), np.bool_), rows.handles.copy()
        start = 0
        while start < len(rows):
            batch = rows[start : start + self._fence.batch_size]
            lows, highs, values, known = (column.tolist() for column in batch.columns)
            [(places, found)] = run(
                query, lows=lows, highs=highs, values=values, handles=known, **self._constants
            )
            places = start + np.array(places, np.int64)
            done[places], handles[places] = True, found
            start += len(batch)
        return done, handles
