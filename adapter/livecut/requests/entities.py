"""Between element ids, which users give and get, and the integer ids that livecut keeps."""

from typing import Literal

import numpy as np

from livecut.db.database import Database
from livecut.requests.table import Entities
from livecut_core.arrays import Ints
from livecut_core.errors import InputError

_PATTERNS = {"node": "(e)", "relationship": "()-[e]->()"}
_CHUNK = 50_000


def element_ids(database: Database, entities: Entities) -> list[str | None]:
    """The element id of each, or None where it has been deleted."""
    query = (
        f"MATCH {_PATTERNS[entities.kind]} WHERE id(e) IN $ids "
        "RETURN collect(id(e)), collect(elementId(e))"
    )
    distinct = np.unique(entities.ids)
    found: dict[int, str] = {}
    for start in range(0, len(distinct), _CHUNK):
        [(ids, names)] = database.run(query, ids=distinct[start : start + _CHUNK].tolist())
        found.update(zip(ids, names, strict=True))
    return list(map(found.get, entities.ids.tolist()))


def integer_ids(
    database: Database, kind: Literal["node", "relationship"], given: list[int | str], key: str
) -> Ints:
    """The sorted, distinct ids of what the configuration's `key` names."""
    texts = [item for item in given if isinstance(item, str)]
    found: dict[str, int] = {}
    if texts:
        query = f"MATCH {_PATTERNS[kind]} WHERE elementId(e) IN $texts RETURN elementId(e), id(e)"
        found = dict(database.run(query, texts=texts))
    if missing := [text for text in texts if text not in found]:
        raise InputError(
            f"{key} holds {missing[0]!r}, which is no {kind} of this database. Give {kind}s, or "
            "their elementId() or id(). What the calling transaction created counts once committed."
        )
    ids = [found[item] if isinstance(item, str) else item for item in given]
    return np.unique(np.array(ids, np.int64))
