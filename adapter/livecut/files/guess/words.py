"""What the names of columns say."""

import re
from collections.abc import Container, Iterator, Sequence
from enum import IntEnum
from itertools import product
from typing import NamedTuple

from livecut.files.columns import words_of

# Words for the two ends. The rest of the two names must agree, as in from_city and to_city.
_END_WORDS = (
    *(("source", word) for word in ("target", "destination", "dest", "sink")),
    *(("src", word) for word in ("dst", "dest", "tgt", "trg", "target")),
    *(("origin", "destination"), ("origin", "dest"), ("orig", "dest"), ("init", "term")),
    *(("sender", "receiver"), ("sender", "recipient"), ("caller", "callee")),
    *(("parent", "child"), ("follower", "followee"), ("tail", "head")),
    *(("from", "to"), ("start", "end"), ("u", "v"), ("i", "j")),
    *(("0", "1"), ("1", "2"), ("a", "b"), ("n", "m")),
)
_SERIAL_WORDS = {"0", "1", "a", "n"}
"""These mean nothing without more of a name."""
SPAN_WORDS = {"start", "from"}
HEADER_WORD = re.compile(r"(?i)source|target|src|dst|from|start_id")
_ID = re.compile(r"node|vertex|key|idx|index|(?!valid).*id")
_PEOPLE = "user|person|friend|member|author|actor|customer|student|reviewer|buyer"
_THINGS = "item|product|paper|movie|film|book|song|track|course|article|business|tag"
_NOUNS = f"name|node|vertex|gene|protein|neighbou?r|{_PEOPLE}|{_THINGS}"
NOUN = re.compile(rf"(?i:(^|[ _.])id|{_NOUNS})s?$|[a-z]I[dD]$")
_PLACE = re.compile(
    r"city|town|country|state|station|stop|airport|site|bus|router|host|device|account|team|player"
    r"|character|entity|word|drug|species"
)
_UNNAMED = {"v", "var", "col", "column", "field"}
"""What programs call the columns of a table without a header, before their numbers."""
# start_time and end_time, or lat1 and lat2, come in pairs too but name no nodes.
MEASURE = re.compile(
    r"time|date|year|month|day|hour|at|ts|timestamp|datetime|lat|latitude|lng|lon|long|longitude"
    r"|x|y|type|label|class|weight|count|score|value|bytes|port"
)
NO_ENDS = {
    *("rating", "score", "value", "count", "amount", "cost", "distance", "capacity"),
    *(":type", ":label", "_type"),
}
ATTRIBUTES = {"name", "label", "type", "title", "description", "category", "group"}
ROLE_NAMES = {
    # A query's result calls the weight r.weight.
    "weight": ("weight", "weights", "edgeweight", "wt", "w", "r.weight", "e.weight", "rel.weight"),
    "op": ("op",),
    "id": ("id", "edgeid"),
    "time": ("time", "timestamp", "datetime", "date", "ts", "t", "starttime"),
}
LIKE_OP = re.compile(r"action|operation|opcode|(op|operation|change|event|update)type")

Words = tuple[str, ...]


class Trust(IntEnum):
    SURE = 0
    """The names alone decide, as source and target do."""
    LIKELY = 1
    """They hold unless the values speak against them."""
    WEAK = 2
    """The values must speak for them, as with a1 and a2."""


class Pair(NamedTuple):
    rank: int
    """Lower is the likelier of two."""
    trust: Trust
    source: int
    target: int
    word: str = ""
    """What marks the source. A pair that only its place proposes has none."""


def named_pairs(names: Sequence[str]) -> list[Pair]:
    """The pairs of columns whose names suggest a source and a target, the likeliest first."""
    places: dict[Words, list[int]] = {}
    for at, name in enumerate(names):
        places.setdefault(words_of(name), []).append(at)
    return sorted(
        Pair(*_standing(first, stem, places), source, target, first)
        for words, sources in places.items()
        for first, stem, partner in _partners(words)
        for source in sources[:2]
        for target in places.get(partner, ())[:2]
        # Of a0, a1 and a2, only the first two are a pair.
        if first != "1" or (*stem, "0") not in places
    )


def _partners(words: Words) -> Iterator[tuple[str, Words, Words]]:
    """If `words` name the source: the word that says so, the other words, and the target's name."""
    for (at, word), (first, second) in product(enumerate(words), _END_WORDS):
        rest = word.removeprefix(first)
        # Only a name of one word may be run together, as fromid is.
        if word == first or (rest != word and len(words) == 1 and len(first) > 2):
            stem = tuple(filter(None, (*words[:at], rest, *words[at + 1 :])))
            if not any(map(MEASURE.fullmatch, stem)) and (stem or first not in _SERIAL_WORDS):
                yield first, stem, (*words[:at], second + rest, *words[at + 1 :])


def _standing(first: str, stem: Words, others: Container[Words]) -> tuple[int, Trust]:
    if not stem:
        vague = first in SPAN_WORDS or len(first) == 1
        return int(first != "source"), Trust.LIKELY if vague else Trust.SURE
    is_id, serial = _ID.fullmatch(stem[-1]), first in _SERIAL_WORDS
    rank = 2 if is_id else 3 + serial
    # friend1 and friend2 say little where friend3 follows.
    goes_on = first.isdecimal() and (*stem, str(int(first) + 2)) in others
    if (is_id or NOUN.search(stem[-1]) or _PLACE.fullmatch(stem[-1])) and not goes_on:
        return rank, Trust.SURE
    return rank, Trust.WEAK if serial and stem[-1] not in _UNNAMED else Trust.LIKELY


def spelled(name: str) -> str:
    return "".join(words_of(name))


def has_usual_name(name: str) -> bool:
    """Whether this names a weight, an op, an id or a time."""
    return len(word := spelled(name)) > 1 and any(word in usual for usual in ROLE_NAMES.values())


def kinds(source: str, target: str) -> tuple[str, str] | None:
    """The two nouns, if one name is that of a person and the other that of a thing."""
    first, second = (spelled(name).removesuffix("id") for name in (source, target))
    either_way = f"({_PEOPLE}) ({_THINGS})|({_THINGS}) ({_PEOPLE})"
    return (first, second) if re.fullmatch(either_way, f"{first} {second}") else None
