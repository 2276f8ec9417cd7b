"""A column of times, as numbers or as dates, to seconds."""

import re
from datetime import UTC, datetime
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from livecut.files import arrow
from livecut.files.arrow import Array
from livecut.files.numbers import PATTERNS, Numbers
from livecut.files.options import TIME_UNITS, ReadOptions, Report
from livecut.files.table import Batch, refuse, shown
from livecut_core.arrays import Floats, Ints

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_CLOCK = (
    r"(?:(?:^|t|[ ,_]+)(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?"
    r" *(?P<half>[ap]m)? *(?:z|utc|gmt)? *"
    r"(?:(?P<sign>[+-])(?P<zone_hour>\d\d):?(?P<zone_minute>\d\d)?)?)?$"
)
_DAY, _MONTH, _NAME = r"(?P<day>\d\d?)", r"(?P<month>\d\d?)", r"(?P<month>[a-z]{3})[a-z]*\.?"
_YEAR, _SHORT_YEAR, _WEEKDAY = r"(?P<year>\d{4})", r"(?P<year>\d\d(?:\d\d)?)", r"(?:[a-z]+,? )?"
_DATES = (
    rf"^{_YEAR}[-/.]{_MONTH}[-/.]{_DAY}",
    rf"^{_DAY}[-/.]{_MONTH}[-/.]{_SHORT_YEAR}",
    rf"^{_MONTH}[-/]{_DAY}[-/]{_SHORT_YEAR}",
    rf"^{_WEEKDAY}{_DAY}[- ]{_NAME}[- ]{_SHORT_YEAR}",
    rf"^{_WEEKDAY}{_NAME} {_DAY},? {_YEAR}",
    r"^(?P<year>)(?P<month>)(?P<day>)",
)
_PACKED_DATE = r"^(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d(\d{4}|\d{6})?$"
# Beyond the year 5000, a count of seconds is more likely one of something finer.
_FINER_UNITS = ((1e17, "ns"), (1e14, "us"), (1e11, "ms"))
_MAX_SECONDS = 2.5e11
_YEAR_1980 = 315_532_800


class Times(NamedTuple):
    seconds: Floats
    dated: bool
    """Whether they count from 1970."""
    unit: float
    """The seconds in one unit of the column."""


def read_times(batches: list[Batch], options: ReadOptions, report: Report) -> Times:
    """Dates without a zone are taken as UTC."""
    cells = pa.concat_arrays([batch.cells[0] for batch in batches])
    lines = np.concatenate([batch.lines for batch in batches])
    refuse(arrow.blank(cells), lines, cells, "this edge has no time; --where can leave it out.")
    if not options.time_format and any(
        re.match(pattern, cells[0].as_py()) for pattern in PATTERNS.values()
    ):
        return _numbers(cells, lines, options, report)
    encoded = pc.dictionary_encode(cells)
    texts, which = encoded.dictionary, arrow.to_numpy(encoded.indices, np.int64)
    first_lines = lines[np.unique(which, return_index=True)[1]]
    if options.time_format:
        seconds = np.array([_parse(text, options.time_format) for text in texts.to_pylist()])
        refuse(np.isnan(seconds), first_lines, texts, "the time {} does not fit --time-format.")
    else:
        seconds = _dates(texts, first_lines, report)
    return Times(seconds[which], True, 1.0)


def _numbers(cells: Array, lines: Ints, options: ReadOptions, report: Report) -> Times:
    values = Numbers("time", options.decimal).read(cells, lines)
    unit = options.time_unit
    if unit is None:
        largest = np.abs(values).max()
        if (packed := arrow.matches(cells, _PACKED_DATE)).all():
            cause = "{} could be a date; say --time-format '%Y%m%d' or the like, or --time-unit s."
            refuse(packed, lines, cells, cause)
        if 30_000 < values.min() <= largest < 60_000:
            cause = "{} could count a spreadsheet's days; say --time-unit d or --time-unit s."
            refuse(values != np.floor(values), lines, cells, cause)
        unit = next((name for bound, name in _FINER_UNITS if largest >= bound), "s")
        report(
            f"times such as {shown(cells[0].as_py())} were read as a count of {unit}; "
            "--time-unit or --time-format says otherwise."
        )
    scale = TIME_UNITS[unit]
    seconds = values * scale if scale >= 1 else values / round(1 / scale)
    refuse(np.abs(seconds) > _MAX_SECONDS, lines, cells, "the time {} is out of range.")
    return Times(seconds, unit != "d" and bool(seconds.min() > _YEAR_1980), scale)


def _parse(text: str, pattern: str) -> float:
    try:
        moment = datetime.strptime(text, pattern)
    except (ValueError, re.error):
        return np.nan
    return (moment if moment.tzinfo else moment.replace(tzinfo=UTC)).timestamp()


def _dates(texts: Array, lines: Ints, report: Report) -> Floats:
    """Read every date the same way: the one way that fits them all."""
    plain = pc.utf8_lower(pc.utf8_normalize(texts, "NFKC"))
    readings = [_read_as(plain, date + _CLOCK) for date in _DATES]
    fitting = [at for at, seconds in enumerate(readings) if not np.isnan(seconds).any()]
    if not fitting:
        best = min(readings, key=lambda seconds: np.isnan(seconds).sum())
        cause = (
            "the time {} is not a date, or not written like the others; "
            "--time-format takes a pattern such as '%d/%m/%Y %H:%M'."
        )
        refuse(np.isnan(best), lines, texts, cause)
    cause = (
        "in {} the day or the month could come first; "
        "say which with --time-format, such as '%d/%m/%Y %H:%M' or '%m/%d/%Y'."
    )
    refuse(readings[fitting[0]] != readings[fitting[-1]], lines, texts, cause)
    if fitting[0] in (1, 2):
        report(f"dates were read with the {'day' if fitting[0] == 1 else 'month'} first.")
    return readings[fitting[0]]


def _read_as(texts: Array, pattern: str) -> Floats:
    """NaN where the pattern does not fit, or there is no such date."""
    found = pc.extract_regex(texts, pattern)
    if found.null_count == len(found):
        return np.full(len(found), np.nan)
    parts = {
        field.name: arrow.as_text(part)
        for field, part in zip(found.type, found.flatten(), strict=True)
    }
    return np.where(arrow.flags(found.is_valid()), _days(parts) * 86400 + _clock(parts), np.nan)


def _number(part: Array, default: int = 0) -> Floats:
    filled = pc.replace_substring_regex(pc.replace_substring(part, ",", "."), "^$", str(default))
    return arrow.to_numpy(filled, np.float64)


def _days(parts: dict[str, Array]) -> Floats:
    year, day = _number(parts["year"], 1970), _number(parts["day"], 1)
    year = np.where(year < 69, year + 2000, np.where(year < 100, year + 1900, year))
    if arrow.matches(parts["month"], "[a-z]").any():
        month = arrow.positions(parts["month"], arrow.texts(_MONTHS)) + 1
    else:
        month = _number(parts["month"], 1).astype(np.int64)
    months = ((year.astype(np.int64) - 1970) * 12 + month - 1).astype("datetime64[M]")
    start, end = ((months + later).astype("datetime64[D]").astype(np.int64) for later in (0, 1))
    valid = (month >= 1) & (month <= 12) & (day >= 1) & (day <= end - start)
    return np.where(valid, start + day - 1, np.nan)


def _clock(parts: dict[str, Array]) -> Floats:
    hour, minute, second = (_number(parts[name]) for name in ("hour", "minute", "second"))
    halved = ~arrow.blank(parts["half"])
    valid = (hour <= np.where(halved, 12, 24)) & (minute < 60) & (second < 61)
    hour = np.where(halved, hour % 12 + 12 * arrow.among(parts["half"], ["pm"]), hour)
    zone = 3600 * _number(parts["zone_hour"]) + 60 * _number(parts["zone_minute"])
    zone[arrow.among(parts["sign"], ["-"])] *= -1
    return np.where(valid, 3600 * hour + 60 * minute + second - zone, np.nan)
