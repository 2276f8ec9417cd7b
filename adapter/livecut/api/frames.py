"""To and from data frames with an edge a row: pandas, and whatever exports an Arrow table."""

import json
import re
import sys
import traceback
import warnings
from collections.abc import Hashable, Sequence
from itertools import takewhile
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from livecut.api.edges import Facts, NamedEdges
from livecut.files import arrow, cells, ops
from livecut.files.columns import Columns, choose_columns
from livecut.files.options import ReadOptions
from livecut_core.arrays import Floats, Ints
from livecut_core.errors import InputError

Labels = tuple[Hashable | None, Hashable | None, Hashable | None]
"""The columns asked for: source, target and weight."""


def from_pandas(frame: Any, wanted: Labels) -> NamedEdges:
    import pandas as pd

    labels = list(frame.columns)
    if len(labels) > 2 and labels == list(frame.index):
        raise InputError(
            "This data frame looks like an adjacency matrix, but a row must be an edge. "
            "Pass frame.to_numpy(), or networkx.from_pandas_adjacency(frame)."
        )
    columns = _choose(labels, wanted)
    for at in _op_columns(labels, columns):
        _refuse_deletes(frame.iloc[:, at].astype(str).unique(), labels[at])
    blank = frame.iloc[:, [columns.source, columns.target]].isna().any(axis=1).to_numpy()
    frame = frame[~blank] if _any_blank(blank) else frame
    ends = [frame.iloc[:, at] for at in (columns.source, columns.target)]
    if ends[0].dtype != ends[1].dtype:
        ends = [end.astype(object) for end in ends]  # or large integers would pass through floats
    codes, names = pd.factorize(pd.concat(ends, ignore_index=True))
    weights = None if columns.weight is None else frame.iloc[:, columns.weight].to_numpy()

    def build(sources: Ints, targets: Ints, weights: Floats, facts: Facts) -> Any:
        data = names[sources], names[targets], weights
        result = pd.DataFrame(dict(zip(_headings(labels, columns), data, strict=True)))
        result = result.infer_objects()
        result.attrs = facts
        return result

    return NamedEdges.checked(_apart(names.tolist()), codes.reshape(2, -1), weights, build)


def from_arrow(frame: Any, wanted: Labels) -> NamedEdges:
    table = pa.table(frame)
    labels = table.column_names
    columns = _choose(labels, wanted)
    for at in _op_columns(labels, columns):
        if not pa.types.is_nested(table.column(at).type):
            _refuse_deletes(table.column(at).unique().to_pylist(), labels[at])
    ends = [_plain(table.column(at)) for at in (columns.source, columns.target)]
    blank = pc.or_(*(pc.is_null(end, nan_is_null=True) for end in ends))
    kept = pc.invert(blank)
    _any_blank(np.asarray(blank))
    try:
        halves = [pa.table({"end": end.filter(kept)}) for end in ends]
        both = pa.concat_tables(halves, promote_options="permissive")["end"]
        coded = both.combine_chunks().dictionary_encode()
    except pa.ArrowException as error:
        raise InputError(f"The two end columns do not hold one kind of name: {error}") from None
    names, codes = coded.dictionary, np.asarray(coded.indices).reshape(2, -1)
    weights = None
    if columns.weight is not None:
        weights = np.asarray(_plain(table.column(columns.weight)).filter(kept))

    def build(sources: Ints, targets: Ints, weights: Floats, facts: Facts) -> Any:
        data = [names.take(sources), names.take(targets), weights]
        metadata = {key: json.dumps(value) for key, value in facts.items()}
        return pa.table(data, names=_headings(labels, columns), metadata=metadata)

    return NamedEdges.checked(names.to_pylist(), codes, weights, build)


def _plain(column: Any) -> Any:
    """Without dictionaries and string views, which few of Arrow's functions take."""
    kind = column.type.value_type if pa.types.is_dictionary(column.type) else column.type
    kind = pa.large_string() if pa.types.is_string_view(kind) else kind
    if pa.types.is_dictionary(column.type):
        column = column.cast(pa.dictionary(column.type.index_type, kind))
    return column.cast(kind)


def _choose(labels: Sequence[Hashable], wanted: Labels) -> Columns:
    """By the rules for files. A column is asked for by its label, never by its position."""

    def number(label: Hashable | None) -> str | None:
        if label is not None and label not in labels:
            raise InputError(f"There is no column {label!r}. The columns are: {list(labels)}.")
        return None if label is None else str(labels.index(label) + 1)

    source, target, weight = wanted
    weight = None if weight == "weight" else number(weight) or "none"
    options = ReadOptions(source=number(source), target=number(target), weight=weight)
    # Numbers are no names: a frame without a header has them, and `options` would match them.
    names = [label if isinstance(label, str) and not label.isdecimal() else "" for label in labels]
    try:
        return choose_columns(names, options)
    except InputError as error:
        message = re.sub(r"--(source|target|weight)", r"\1=", str(error))
        raise InputError(message[0].upper() + message[1:]) from None


def _headings(labels: Sequence[Hashable], columns: Columns) -> list[Hashable]:
    weight = "weight" if columns.weight is None else labels[columns.weight]
    return [labels[columns.source], labels[columns.target], weight]


def _any_blank(blank: Any) -> bool:
    if count := np.count_nonzero(blank):
        _warn(f"Rows with a missing end were skipped: {count:,}.")
    return bool(count)


def _op_columns(labels: Sequence[Hashable], columns: Columns) -> list[int]:
    if columns.op is not None:
        return [columns.op]
    return [at for at in ops.named_like_ops(map(str, labels)) if at not in columns.used]


def _refuse_deletes(values: Any, label: Hashable) -> None:
    # One missing cell turns a column of 1 and -1 into floats.
    marks = arrow.texts(str(value).strip().removesuffix(".0") for value in values)
    if cells.is_delete(marks).any():
        raise InputError(
            f"The column {label!r} holds deletes, but each row of a data frame is an edge. "
            "Use GraphSketch.delete, or the livecut command on a file. If they are no deletes, "
            "drop the column."
        )


def _apart(names: list[Hashable]) -> list[Hashable]:
    """Warn of 7 beside "7": one column was read as numbers and the other as text."""
    texts = {name for name in names if isinstance(name, str)}
    if texts and len(texts) < len(names):
        for name in names:
            if name not in texts and str(name) in texts:
                _warn(f"{name!r} and {str(name)!r} are different nodes.")
                break
    return names


def _warn(message: str) -> None:
    """At the caller's line, however deep in this package we are."""
    packages = (
        frame.f_globals.get("__package__") for frame, _ in traceback.walk_stack(sys._getframe())
    )
    depth = len(list(takewhile(lambda package: package == __package__, packages)))
    warnings.warn(message, stacklevel=depth + 1)
