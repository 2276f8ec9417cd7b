"""For formats whose header counts the nodes, but whose files do not always keep to that count."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from livecut.files import arrow
from livecut.files.columns import Columns
from livecut.files.formats.fields import check_node_count, numbered
from livecut.files.options import Report
from livecut.files.spaces import qualified
from livecut.files.table import Batch, NodeTable, Table, counted


def with_counts(table: Table, sides: tuple[int, ...], edges: int, report: Report) -> Table:
    """The nodes from 1 to each of `sides` exist, if the rows fit the header."""
    check_node_count(sum(sides), edges, 1)
    found, fits = 0, True

    def batches(columns: Columns) -> Iterator[Batch]:
        nonlocal found, fits
        for batch in table.batches(replace(columns, extra=(*columns.extra, 0, 1))):
            found += len(batch)
            for at, most in ((0, sides[0]), (1, sides[-1])):
                ends = pc.utf8_trim_whitespace(arrow.as_text(batch.cells[at]))
                fits = fits and bool(arrow.matches(ends, r"^[1-9]\d{0,17}$").all())
                fits = fits and bool((arrow.to_numpy(ends, np.int64) <= most).all())
            yield batch

    def nodes() -> NodeTable:
        if found != edges:
            report(f"the header declares {counted(edges, 'edge')}, but the file holds {found:,}.")
        if found != edges or not fits:
            report("the rows do not fit the header, so only the nodes that they name exist.")
            return NodeTable()
        spaces = table.spaces or (None,)
        ids = [
            arrow.as_text(qualified(*side))
            for side in zip(spaces, map(numbered, sides), strict=True)
        ]
        return NodeTable(pa.concat_arrays(ids))

    return replace(table, batches=batches, nodes=nodes)
