"""To and from data frames with an edge a row: pandas, and whatever exports an Arrow table."""

import json
import re
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from livecut.api.edges import Facts, NamedEdges, is_missing, sided
from livecut.api.remarks import GuessWarning, warn
from livecut.files import arrow, cells
from livecut.files.columns import Columns
from livecut.files.guess import ops
from livecut.files.guess.roles import choose_columns
from livecut.files.guess.values import SAMPLE_ROWS
from livecut.files.guess.words import kinds
from livecut.files.options import ReadOptions
from livecut.files.rows import is_most
from livecut_core.arrays import Floats, Ints
from livecut_core.errors import InputError


class Wanted(NamedTuple):
    """What the caller has said about a data frame."""

    source: Hashable | None
    target: Hashable | None
    weight: Hashable | None
    default_weight: float | None = None
    two_sides: bool | None = None


def from_pandas(frame: Any, wanted: Wanted) -> NamedEdges:
    import pandas as pd

    labels = list(frame.columns)
    if len(labels) > 2 and len(labels) == len(frame) and set(labels) == set(frame.index):
        raise InputError(
            "This data frame looks like an adjacency matrix, but a row must be an edge. "
            "Pass frame.to_numpy(), or networkx.from_pandas_adjacency(frame)."
        )
    head = frame.head(SAMPLE_ROWS)
    samples = [head.iloc[:, at].tolist() for at in range(len(labels))]
    columns, two_sides = _choose(labels, samples, wanted)
    for at in _op_columns(labels, columns):
        _refuse_deletes(frame.iloc[:, at].astype(str).unique(), labels[at])
    blank = frame.iloc[:, [columns.source, columns.target]].isna().any(axis=1).to_numpy()
    frame = frame[~blank] if _any_blank(blank) else frame
    ends = [frame.iloc[:, at] for at in (columns.source, columns.target)]
    if ends[0].dtype != ends[1].dtype:
        ends = [end.astype(object) for end in ends]  # or large integers would pass through floats
    codes, ids = pd.factorize(pd.concat(ends, ignore_index=True))
    codes, places, names = _numbered(codes.reshape(2, -1), ids.tolist(), two_sides, wanted)
    weights = None if columns.weight is None else frame.iloc[:, columns.weight].to_numpy()

    def build(sources: Ints, targets: Ints, weights: Floats, facts: Facts) -> Any:
        data = [ids[places[sources]], ids[places[targets]], weights]
        return to_frame(True, _headings(labels, columns), data, facts)

    edges = NamedEdges.checked(names, codes, weights, build, wanted.default_weight)
    return replace(edges, attribute=lambda key: frame[key].tolist() if key in labels else None)


def from_arrow(frame: Any, wanted: Wanted) -> NamedEdges:
    table = pa.table(frame)
    labels = table.column_names
    samples = [column[:SAMPLE_ROWS].to_pylist() for column in table.columns]
    columns, two_sides = _choose(labels, samples, wanted)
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
    ids, codes = coded.dictionary, np.asarray(coded.indices).reshape(2, -1)
    codes, places, names = _numbered(codes, ids.to_pylist(), two_sides, wanted)
    weights = None
    if columns.weight is not None:
        weights = np.asarray(_plain(table.column(columns.weight)).filter(kept))

    def build(sources: Ints, targets: Ints, weights: Floats, facts: Facts) -> Any:
        data = [ids.take(places[sources]), ids.take(places[targets]), weights]
        return to_frame(False, _headings(labels, columns), data, facts)

    def attribute(key: Hashable) -> list[Any] | None:
        return _plain(table[key]).filter(kept).to_pylist() if key in labels else None

    edges = NamedEdges.checked(names, codes, weights, build, wanted.default_weight)
    return replace(edges, attribute=attribute)


def to_frame(pandas: bool, headings: list[Hashable], data: list[Any], facts: Facts) -> Any:
    if not pandas:
        metadata = {key: json.dumps(value) for key, value in facts.items()}
        return pa.table(data, names=headings, metadata=metadata)
    import pandas as pd

    result = pd.DataFrame(dict(zip(headings, data, strict=True))).infer_objects()
    result.attrs = facts
    return result


def _numbered(
    codes: Ints, ids: list[Hashable], two_sides: bool, wanted: Wanted
) -> tuple[Ints, Ints, list[Hashable]]:
    """The edges' ends by node number; and by node, its place among `ids`, and its name."""
    if two_sides:
        (left, sources), (right, targets) = (np.unique(end, return_inverse=True) for end in codes)
        if wanted.two_sides or len(left) + len(right) > len(ids):
            if not wanted.two_sides:
                warn(
                    "The two columns hold ids of different kinds, so nodes have names such as "
                    f"('source', {ids[left[0]]!r}). two_sides=True or False settles it.",
                    GuessWarning,
                )
            names = sided(*(map(ids.__getitem__, side.tolist()) for side in (left, right)))
            return np.array([sources, targets + len(left)]), np.concatenate([left, right]), names
    return codes, np.arange(len(ids)), _apart(ids)


def _plain(column: Any) -> Any:
    """Without dictionaries and string views, which few of Arrow's functions take."""
    kind = column.type.value_type if pa.types.is_dictionary(column.type) else column.type
    kind = pa.large_string() if pa.types.is_string_view(kind) else kind
    if pa.types.is_dictionary(column.type):
        column = column.cast(pa.dictionary(column.type.index_type, kind))
    return column.cast(kind)


def _choose(
    labels: Sequence[Hashable], samples: list[list[Any]], wanted: Wanted
) -> tuple[Columns, bool]:
    """By the rules for files, and whether the ends are two sides. Columns go by their labels."""

    def number(label: Hashable | None) -> str | None:
        if label is not None and label not in labels:
            raise InputError(f"There is no column {label!r}. The columns are: {list(labels)}.")
        return None if label is None else str(labels.index(label) + 1)

    weight = None if wanted.weight == "weight" else number(wanted.weight) or "none"
    options = ReadOptions(source=number(wanted.source), target=number(wanted.target), weight=weight)
    # Numbers are no names: a frame without a header has them, and `options` would match them.
    names = [label if isinstance(label, str) and not label.isdecimal() else "" for label in labels]
    texts = [["" if is_missing(value) else str(value) for value in column] for column in samples]
    try:
        columns = choose_columns(names, texts, options)
    except InputError as error:
        # The options give columns by number, and the keywords by label.
        message = re.sub(
            r"--(source|target) (\d+)",
            lambda it: f"{it[1]}={labels[int(it[2]) - 1]!r},",
            str(error),
        )
        message = re.sub(r"--(source|target|weight)", r"\1=", message).replace(",.", ".")
        message = message.replace("--two-sides", "two_sides=True")
        raise InputError(message[0].upper() + message[1:]) from None
    _say_what_was_guessed(labels, columns, wanted)
    if wanted.two_sides is None:
        return columns, bool(kinds(names[columns.source], names[columns.target]))
    return columns, wanted.two_sides


def _say_what_was_guessed(labels: Sequence[Hashable], columns: Columns, wanted: Wanted) -> None:
    """A column that is called source, target or weight is no guess."""
    roles = {role: columns.roles.get(role) for role in ("source", "target", "weight")}
    taken = {role: labels[at] for role, at in roles.items() if at is not None}
    if any(label not in (role, getattr(wanted, role)) for role, label in taken.items()):
        keywords = ", ".join(f"{role}={label!r}" for role, label in taken.items())
        unweighted = "" if "weight" in taken else " Every edge weighs 1."
        warn(f"Guessed {keywords}.{unweighted} Pass these keywords to confirm.", GuessWarning)


def _headings(labels: Sequence[Hashable], columns: Columns) -> list[Hashable]:
    weight = "weight" if columns.weight is None else labels[columns.weight]
    return [labels[columns.source], labels[columns.target], weight]


def _any_blank(blank: Any) -> bool:
    count = int(np.count_nonzero(blank))
    if is_most(count, len(blank)):
        raise InputError(
            f"Most rows have a missing end: {count:,} of {len(blank):,}. Check source= and "
            "target=, or drop these rows."
        )
    if count:
        warn(f"Rows with a missing end were skipped: {count:,}.")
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
                warn(f"{name!r} and {str(name)!r} are different nodes.")
                break
    return names
