"""Fill in what an update in CDC's DIFF mode leaves out: the weight beside a status, and so on.

An unchanged value is the one that the entity's next event starts from, or else the stored one.
"""

from collections.abc import Callable, Iterator

import numpy as np

from livecut.sources import rows as raw
from livecut.sources.cdc_events import STATUS_UNTOLD, VALUE_UNTOLD
from livecut.sources.cypher_scan import CypherScan
from livecut.sources.ids import IdSet
from livecut.sources.rows import DOWN, Kind, Rows
from livecut_core.arrays import Bools, Ints

_UNTOLD = VALUE_UNTOLD | STATUS_UNTOLD
_SORTS = (Kind.DELETED, Kind.INSERTED), (Kind.WAS, Kind.IS)


def completed(rows: Rows, store: CypherScan, later: Callable[[], Iterator[Rows]]) -> Rows:
    """`later` gives all rows after these, up to a moment after its call."""
    if not raw.flagged(rows, _UNTOLD).any():
        return rows
    wanted = [IdSet(raw.ids_of(_untold(raw.of_kind(rows, *sort)))) for sort in _SORTS]
    # The store first: whatever changes in it meanwhile is then in the log, which has the last word.
    stored = raw.join(*store.relationships(wanted[0].ids), *store.states(wanted[1].ids))
    following = [raw.select(some, _among(some, wanted)) for some in later()]
    history = raw.join(rows, *following, stored).copy()
    for sort, ids in zip(_SORTS, wanted, strict=True):
        places = np.flatnonzero(raw.is_kind(history, *sort) & ids.has(history["id"]))
        places = places[np.argsort(history["id"][places], kind="stable")]
        needy, told = _next_told(history, places, VALUE_UNTOLD)
        history["value"][needy] = history["value"][told]
        needy, told = _next_told(history, places, STATUS_UNTOLD)
        bits = history["flags"]
        bits[needy] = bits[needy] & (0xFF ^ DOWN) | bits[told] & DOWN
    history["flags"] &= 0xFF ^ _UNTOLD
    return history[: len(rows)]


def _untold(rows: Rows) -> Rows:
    return raw.select(rows, raw.flagged(rows, _UNTOLD))


def _among(rows: Rows, wanted: list[IdSet]) -> Bools:
    links, nodes = (raw.is_kind(rows, *sort) for sort in _SORTS)
    return links & wanted[0].has(rows["id"]) | nodes & wanted[1].has(rows["id"])


def _next_told(history: Rows, places: Ints, flag: int) -> tuple[Ints, Ints]:
    """The `places` with the flag, and for each the next one without. They go by id, then time."""
    untold = history["flags"][places] & flag != 0
    needy, told = np.flatnonzero(untold), np.flatnonzero(~untold)
    following = np.searchsorted(told, needy)
    found = following < len(told)
    needy, told = places[needy[found]], places[told[following[found]]]
    same = history["id"][needy] == history["id"][told]
    return needy[same], told[same]
