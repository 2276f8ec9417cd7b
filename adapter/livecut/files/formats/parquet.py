"""Parquet files. Only the columns in use are read."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from livecut.files import arrow
from livecut.files.arrow import Array
from livecut.files.columns import Columns
from livecut.files.guess import ops
from livecut.files.guess.values import SAMPLE_ROWS
from livecut.files.opening import Opened, seekable
from livecut.files.options import ReadOptions, Report
from livecut.files.table import Batch, Table
from livecut_core.errors import InputError

_BATCH_ROWS = 2**16


def read(opened: Opened, options: ReadOptions, report: Report) -> Table:
    source = opened.path or seekable(opened)
    with _plain_errors():
        file = pq.ParquetFile(source, buffer_size=2**20, pre_buffer=False)
        names = list(file.schema_arrow.names)
        samples = [] if options.source and options.target else _samples(file)

    def batches(columns: Columns) -> Iterator[Batch]:
        wanted = [names[at] for at in columns.used]
        if any(names.count(name) > 1 for name in wanted):
            raise InputError("a column in use shares its name with another; rename one.")
        row = 1
        try:
            with _plain_errors():
                for batch in file.iter_batches(_BATCH_ROWS, columns=wanted, use_threads=False):
                    batch.validate(full=True)
                    cells = {at: _cells(batch[names[at]], at, columns) for at in columns.used}
                    yield Batch(cells, np.arange(row, row + len(batch)))
                    row += len(batch)
        finally:
            file.close(force=True)

    readable = [field.name if _can_hold_ops(field.type) else "" for field in file.schema_arrow]
    possible = ops.possible_deletes(readable)
    defaults = {"decimal": "."}
    return Table(
        "Parquet",
        names,
        batches,
        defaults=defaults,
        possible_deletes=possible,
        samples=samples,
        unit="row",
    )


def _samples(file: Any) -> list[list[str]]:
    first = next(file.iter_batches(SAMPLE_ROWS, use_threads=False), None)
    if first is None:
        return []
    first.validate(full=True)
    return [
        arrow.as_text(column).to_pylist()
        if _can_hold_ops(column.type) or pa.types.is_date(column.type)
        else [""] * len(first)
        for column in first.columns
    ]


def _can_hold_ops(kind: Any) -> bool:
    kind = kind.value_type if pa.types.is_dictionary(kind) else kind
    text = kind in (pa.string(), pa.large_string(), pa.string_view())
    return bool(text or pa.types.is_integer(kind) or pa.types.is_floating(kind))


def _cells(column: Array, at: int, columns: Columns) -> Array:
    """Values as they would be written, where Arrow's own text differs."""
    kind = column.type
    if isinstance(kind, pa.BaseExtensionType):
        return _cells(column.storage, at, columns)
    if pa.types.is_fixed_size_binary(kind):
        return arrow.texts((value or b"").hex() for value in column.to_pylist())
    if pa.types.is_timestamp(kind):
        return pc.cast(column, pa.timestamp(kind.unit))
    if pa.types.is_floating(kind) and at in (columns.source, columns.target, columns.id):
        # A data frame turns ids into floats, with NaN for the missing ones.
        column = pc.if_else(pc.is_nan(column), pa.nulls(1, kind)[0], column)
        whole = pc.and_(pc.equal(pc.floor(column), column), pc.is_finite(column))
        numbers = arrow.as_text(pc.cast(column, pa.int64(), safe=False))
        small = pc.less(pc.abs(column), arrow.from_numpy(np.full(1, 2.0**63))[0])
        return pc.if_else(pc.and_(whole, small), numbers, arrow.as_text(column))
    return pc.cast(column, pa.float64()) if pa.types.is_floating(kind) else column


@contextmanager
def _plain_errors() -> Iterator[None]:
    try:
        yield
    except (pa.ArrowException, OSError, UnicodeError) as error:
        raise InputError(f"this Parquet file is damaged or cut short ({error}).") from None
