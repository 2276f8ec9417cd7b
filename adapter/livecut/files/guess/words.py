"""What the names of columns say."""

import re
from collections.abc import Container, Sequence
from enum import IntEnum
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
_ID_WORDS = {"id", "node", "vertex", "nodeid", "key", "idx", "index"}
_PEOPLE = "user|person|friend|member|author|actor|customer|student|reviewer|buyer"
_THINGS = "item|product|paper|movie|film|book|song|track|course|article|business|tag"
_NOUNS = f"name|node|vertex|gene|protein|neighbou?r|{_PEOPLE}|{_THINGS}"
NOUN = re.compile(rf"(?i:(^|[ _.])id|{_NOUNS})s?$|[a-z]I[dD]$")
_PLACES = re.compile(
    r"city|town|country|state|station|stop|airport|site|bus|router|host|device|account|team|player"
    r"|character|entity|word|drug|species"
)
_UNNAMED = {("v",), ("var",), ("col",), ("column",), ("field",)}
"""What programs call the columns of a table without a header, before their numbers."""
# start_time and end_time, or lat1 and lat2, come in pairs too but name no nodes.
_MEASURE = re.compile(
    r"time|date|year|month|day|hour|at|ts|timestamp|datetime|lat|latitude|lng|lon|long|longitude"
    r"|x|y|type|label|class|weight|count|score|value|bytes|port"
)
ROLE_NAMES = {
    "weight": ("weight", "weights", "edgeweight", "wt", "w"),
    "op": ("op",),
    "id": ("id", "edgeid"),
    "time": ("time", "timestamp", "datetime", "date", "ts", "t", "starttime"),
}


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
    """What marks the source."""


def named_pairs(names: Sequence[str]) -> list[Pair]:
    """The pairs of columns whose names suggest a source and a target, the likeliest first."""
    places: dict[tuple[str, ...], list[int]] = {}
    for at, name in enumerate(names):
        places.setdefault(words_of(name), []).append(at)
    return sorted(
        pair._replace(source=source, target=target, trust=_in_series(pair, words, places))
        for words, sources in places.items()
        for pair, partner in _partners(words)
        # Of a0, a1 and a2, only the first two are a pair.
        if pair.word != "1" or _swapped(words, "1", "0") not in places
        for source in sources[:2]
        for target in places.get(partner, ())[:2]
    )


def _in_series(pair: Pair, words: tuple[str, ...], others: Container[tuple[str, ...]]) -> Trust:
    """friend1 and friend2 say little where friend3 follows."""
    third = pair.word.isdecimal() and _swapped(words, pair.word, str(int(pair.word) + 2)) in others
    return Trust.WEAK if third and pair.trust == Trust.SURE else pair.trust


def _swapped(words: tuple[str, ...], old: str, new: str) -> tuple[str, ...]:
    return tuple(new if word == old else word for word in words)


def has_usual_name(name: str) -> bool:
    """Whether this names a weight, an op, an id or a time."""
    word = "".join(words_of(name))
    return len(word) > 1 and any(word in usual for usual in ROLE_NAMES.values())


def names_a_measure(name: str) -> bool:
    return any(map(_MEASURE.fullmatch, words_of(name)))


def kinds(source: str, target: str) -> tuple[str, str] | None:
    """The two nouns, if one name is that of a person and the other that of a thing."""
    first, second = (_kind(name) for name in (source, target))
    for people, things in ((first, second), (second, first)):
        if re.fullmatch(_PEOPLE, people) and re.fullmatch(_THINGS, things):
            return first, second
    return None


def are_other_ids(source: str, target: str) -> bool:
    """Whether these are the ids of two things that may or may not be of one kind."""
    ids = all("".join(words_of(name)).endswith("id") for name in (source, target))
    return ids and not named_pairs([source, target])


def _kind(name: str) -> str:
    return "".join(words_of(name)).removesuffix("id")


def _partners(words: tuple[str, ...]) -> list[tuple[Pair, tuple[str, ...]]]:
    """If `words` name the source: how likely that is, and the target's name."""
    found = []
    for first, second in _END_WORDS:
        for at, word in enumerate(words):
            if word == first:
                stem, partner = (*words[:at], *words[at + 1 :]), second
            elif len(words) == 1 and len(first) > 2 and word.startswith(first):
                stem, partner = (word[len(first) :],), second + word[len(first) :]
            else:
                continue
            if not any(map(_MEASURE.fullmatch, stem)) and (stem or first not in _SERIAL_WORDS):
                pair = Pair(*_standing(first, stem), 0, 0, first)
                found.append((pair, (*words[:at], partner, *words[at + 1 :])))
    return found


def _standing(first: str, stem: tuple[str, ...]) -> tuple[int, Trust]:
    if not stem:
        vague = first in SPAN_WORDS or len(first) == 1
        return int(first != "source"), Trust.LIKELY if vague else Trust.SURE
    if stem[-1] in _ID_WORDS or (stem[-1].endswith("id") and stem[-1] != "valid"):
        return 2, Trust.SURE
    rank = 4 if first in _SERIAL_WORDS else 3
    if NOUN.search(stem[-1]) or _PLACES.fullmatch(stem[-1]):
        return rank, Trust.SURE
    if stem in _UNNAMED:
        return rank, Trust.LIKELY
    return rank, Trust.WEAK if first in _SERIAL_WORDS else Trust.LIKELY
