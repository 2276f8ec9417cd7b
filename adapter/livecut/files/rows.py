"""From a table's batches to rows of numbers."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from livecut.files import arrow, cells
from livecut.files.arrow import Array
from livecut.files.columns import Columns, Filter, label, plain_name
from livecut.files.facts import is_down
from livecut.files.guess import ops
from livecut.files.names import NodeNames, text_hashes
from livecut.files.numbers import Numbers, ambiguous, check_weights
from livecut.files.options import ReadOptions, Report
from livecut.files.spaces import qualified
from livecut.files.table import Batch, Table, counted, refuse, shown
from livecut_core.arrays import Bools, Floats, Ints
from livecut_core.errors import InputError

WEIGHT_CELLS, STATUS_CELLS = "\0weight", "\0status"
"""Where `Rows.cells` has these two, whatever their columns are called."""


@dataclass(frozen=True)
class Rows:
    """Rows of one file. Fields are None where the file has no such column."""

    file: int
    start: int
    """How many of the file's rows came before."""
    sources: NDArray[np.int32]
    """-1, like `targets`, for a delete that gives only its id."""
    targets: NDArray[np.int32]
    weights: Floats | None
    """NaN for a delete that gives none."""
    signs: NDArray[np.int8] | None
    keys: Ints | None
    """Hashes of the id cells; 0 for a blank one."""
    lines: Ints | None
    """Kept only where a delete may have to be reported."""
    down: Bools | None = None
    cells: dict[str, Array] | None = None
    """With `all_columns`: the named columns but the ends and the op."""

    def __len__(self) -> int:
        return len(self.sources)


class RowReader:
    """Reads one table, and counts what it leaves out."""

    def __init__(self, table: Table, columns: Columns, options: ReadOptions) -> None:
        self._table, self._columns, self._options = table, columns, options
        self._weights = Numbers("weight", options.decimal, " --weight none counts edges instead.")
        ends = (columns.source, columns.target, columns.op)
        named = [at for at, name in enumerate(table.names) if name and at not in ends]
        self._carried = named if options.all_columns else []
        self._first_skipped = 0
        self._filtered = self._defaulted = 0
        self._values_seen: list[str] = []
        self.count = 0
        self.skipped = 0
        self.times: list[Batch] = []
        """The time cells, as column 0."""

    def rows(self, file: int, names: NodeNames) -> Iterator[Rows]:
        table, columns = self._table, self._columns
        watched = ops.unexplained(table.possible_deletes, columns, self._options)
        for raw in table.batches(replace(columns, extra=(*watched, *self._carried))):
            text = {at: cells.cleaned(raw.cells[at], raw.lines) for at in columns.used}
            batch = self._wanted(Batch(raw.cells | text, raw.lines))
            ops.refuse_deletes(batch, watched, table.names)
            batch = self._with_ends(batch)
            if len(batch):
                yield self._rows(batch, file, names)
                self.count += len(batch)

    def finish(self, report: Report) -> None:
        """Say what was left out, and refuse a file of which that was everything."""
        if self._filtered and not self.count and not self.skipped:
            column = label(self._table.names, self._columns.filters[0].column)
            values = ", ".join(map(shown, self._values_seen))
            report(f"no row passes --where; {column} holds {values}.")
        elif self._filtered:
            report(f"--where left out {counted(self._filtered, 'row')}.")
        if self.skipped and not self.count:
            raise InputError("every row has a blank end; check --source, --target and --delimiter.")
        rows, first = counted(self.skipped, "row"), f"{self._table.unit} {self._first_skipped}"
        if is_most(self.skipped, self.skipped + self.count):
            ends = (self._columns.source, self._columns.target)
            tests = " ".join(f"--where '{at + 1}!='" for at in ends)
            raise InputError(
                f"most rows have a blank end: {rows} of {self.skipped + self.count:,}, the first "
                f"at {first}. Check --source, --target and --delimiter. If such rows are no "
                f"edges, leave them out with {tests}."
            )
        if self.skipped:
            report(f"skipped {rows} with a blank end, the first at {first}.")
        if self._defaulted:
            report(f"{self._defaulted:,} of {counted(self.count, 'row')} got the default weight.")
        if self._weights.doubtful and self._table.kind.startswith("semicolon"):
            # Spreadsheets choose semicolons where points group thousands.
            raise ambiguous(*self._weights.doubtful)

    def _wanted(self, batch: Batch) -> Batch:
        filters = self._columns.filters
        if not filters:
            return batch
        keep = np.ones(len(batch), np.bool_)
        for at in {test.column for test in filters}:
            keep &= _passes(batch.cells[at], [test for test in filters if test.column == at])
        self._filtered += int((~keep).sum())
        if not self._values_seen:
            self._values_seen = batch.cells[filters[0].column].unique()[:8].to_pylist()
        return batch.only(keep)

    def _with_ends(self, batch: Batch) -> Batch:
        columns = self._columns
        lacking = self._lacks_an_end(batch)
        if lacking.any() and columns.op is not None and columns.id is not None:
            # A delete needs only its id. An op of unknown meaning stays too, to be refused.
            marks, ids = batch.cells[columns.op], batch.cells[columns.id]
            lacking &= cells.is_insert(marks) | arrow.blank(marks) | arrow.blank(ids)
        if (at := arrow.first(lacking)) is not None:
            self._first_skipped = self._first_skipped or int(batch.lines[at])
            self.skipped += int(lacking.sum())
        return batch.only(~lacking)

    def _lacks_an_end(self, batch: Batch) -> Bools:
        sources, targets = batch.cells[self._columns.source], batch.cells[self._columns.target]
        return arrow.blank(sources) | arrow.blank(targets)

    def _rows(self, batch: Batch, file: int, names: NodeNames) -> Rows:
        columns = self._columns
        signs = None if columns.op is None else cells.signs(batch.cells[columns.op], batch.lines)
        weights = None
        if columns.weight is not None:
            weights = self._read_weights(batch.cells[columns.weight], batch.lines, signs)
        keys = None if columns.id is None else text_hashes(batch.cells[columns.id])
        if columns.time is not None:
            self.times.append(Batch({0: batch.cells[columns.time]}, batch.lines))
        ends = np.full((2, len(batch)), -1, np.int32)
        whole = ~self._lacks_an_end(batch)
        ends[:, whole] = self._number_ends(batch.only(whole), names)
        lines = None if signs is None else batch.lines
        down = None
        if columns.status is not None:
            down = is_down(batch.cells[columns.status], self._options)
        place = file, self.count
        return Rows(*place, ends[0], ends[1], weights, signs, keys, lines, down, self._cells(batch))

    def _cells(self, batch: Batch) -> dict[str, Array] | None:
        if not self._options.all_columns:
            return None
        names, columns = self._table.names, self._columns
        found = {
            plain_name(names[at]): cells.readable(batch.cells[at], batch.lines)
            for at in self._carried
        }
        roles = ((WEIGHT_CELLS, columns.weight), (STATUS_CELLS, columns.status))
        return found | {key: batch.cells[at] for key, at in roles if at is not None}

    def _number_ends(self, batch: Batch, names: NodeNames) -> Ints:
        """Row by row, so that the numbering does not depend on where batches end."""
        ends = [batch.cells[self._columns.source], batch.cells[self._columns.target]]
        if spaces := self._table.spaces:
            ends = list(map(qualified, spaces, ends))
        by_row = np.arange(2 * len(batch)).reshape(2, -1).T.ravel()
        return names.add(arrow.take(pa.concat_arrays(ends), by_row)).reshape(-1, 2).T

    def _read_weights(self, texts: Array, lines: Ints, signs: NDArray[np.int8] | None) -> Floats:
        weights = self._weights.read(texts, lines)
        check_weights(weights, texts, lines)
        missing = np.isnan(weights) if signs is None else np.isnan(weights) & (signs > 0)
        if self._options.default_weight is not None:
            weights[missing] = self._options.default_weight
            self._defaulted += int(missing.sum())
        else:
            cause = (
                "this edge has no weight. Give such edges one with --default-weight, "
                "leave them out with --where, or count edges with --weight none."
            )
            refuse(missing, lines, texts, cause)
        return weights + 0.0  # -0 becomes 0


def is_most(part: int, whole: int) -> bool:
    """A lead of one row does not count, as it says nothing in a tiny table."""
    return part > whole - part + 1


def _passes(column: Array, tests: list[Filter]) -> Bools:
    """Equal to any of the wanted values, and to none of the unwanted ones."""
    wanted = [test.value for test in tests if test.equal]
    keep = ~arrow.among(column, [test.value for test in tests if not test.equal])
    return keep & arrow.among(column, wanted) if wanted else keep
