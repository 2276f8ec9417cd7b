"""What one output should hold and does hold, and so what to write next. It knows no database."""

from dataclasses import replace

import numpy as np

from livecut.writeback.difference import GONE, Difference, Rows, Wanted
from livecut.writeback.table import RowTable
from livecut_core.arrays import Bools


class Ledger:
    """Its table has each wanted row with the handle under which the pair is stored, if it is.

    Every row in which the database may differ from the table is due, until `settle` is called.
    """

    def __init__(self) -> None:
        self._table = RowTable()
        self._due: list[Rows] = []
        self._strays: list[Rows] = []
        """Stored under a handle that is not the table's for that pair."""

    def rows(self) -> Rows:
        """Another thread may ask, and then gets rows of different moments."""
        return self._table.rows()

    def pending(self) -> Rows:
        """The pairs that are about to be written or removed. Another thread may ask."""
        return Rows.joined(*self._due, *self._strays)

    def get(self, pairs: Rows) -> Rows:
        return self._table.get(pairs)

    def want(self, wanted: Wanted) -> None:
        rows = wanted.rows
        if wanted.whole and len(known := self._table.rows()):
            rows = Rows.joined(replace(known, values=np.full(len(known), GONE)), rows).latest()
        old = self._table.get(rows)
        differs = (old.values != rows.values) & ~(np.isnan(old.values) & np.isnan(rows.values))
        old, values = old[differs], rows.values[differs]
        gone = np.isnan(values)
        self._table.put(Rows(old.lows, old.highs, values, np.where(gone, -1, old.handles)))
        self._strays.append(old[gone & (old.handles >= 0)])
        self._due.append(old[~gone])

    def doubt(self, pairs: Rows, strays: Rows | None = None) -> None:
        """Write these pairs again if they are wanted, and remove `strays` unless they are."""
        self._due.append(pairs)
        if strays is not None:
            self._strays.append(strays)

    def reset(self, stored: Rows) -> None:
        """Take `stored` for all that the database holds. Of rows that repeat a pair, one stays."""
        wanted, found = self._table.rows(), RowTable()
        found.put(stored)
        known = found.get(wanted)
        self._table = RowTable()
        self._table.put(replace(wanted, handles=known.handles))
        self._due = [wanted[known.values != wanted.values]]
        self._strays = [stored[self._is_stray(stored)]]

    def difference(self) -> Difference:
        due, strays = self._table.get(Rows.joined(*self._due).latest()), Rows.joined(*self._strays)
        due = due[~np.isnan(due.values)]
        self._due, self._strays = [due], [strays]
        stored = due.handles >= 0
        return Difference(strays[self._is_stray(strays)], due[stored], due[~stored])

    def settle(self, written: Rows) -> None:
        """The last difference has committed. A row without a handle could not be written."""
        self._table.put(written)
        self._due, self._strays = [written[written.handles < 0]], []

    def _is_stray(self, stored: Rows) -> Bools:
        stray: Bools = self._table.get(stored).handles != stored.handles
        return stray


def discrepancies(expected: Rows, stored: Rows) -> tuple[Rows, Rows]:
    """The expected rows that are not stored just so, and the stored ones that are not expected."""
    table = RowTable()
    table.put(expected)
    ours = table.get(stored).handles == stored.handles
    table = RowTable()
    table.put(stored[ours])
    return expected[table.get(expected).values != expected.values], stored[~ours]
