"""Which column of a table is the source, the target, the weight and so on."""

import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from livecut.files.options import ReadOptions
from livecut_core.errors import InputError

# Words for the two ends. The rest of the two names must agree, as in from_city and to_city.
_END_WORDS = (
    ("source", "target"),
    ("source", "destination"),
    ("source", "dest"),
    ("source", "sink"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("src", "trg"),
    ("src", "target"),
    ("from", "to"),
    ("start", "end"),
    ("origin", "destination"),
    ("origin", "dest"),
    ("orig", "dest"),
    ("sender", "receiver"),
    ("sender", "recipient"),
    ("caller", "callee"),
    ("parent", "child"),
    ("follower", "followee"),
    ("tail", "head"),
    ("u", "v"),
    ("i", "j"),
    ("1", "2"),
    ("a", "b"),
)
_NEED_A_STEM = {"1", "a"}
_NODE_WORDS = {"id", "node", "vertex", "nodeid", "key", "idx", "index"}
# start_time and end_time, or lat1 and lat2, come in pairs too but name no nodes.
_MEASURE = re.compile(
    r"time|date|year|month|day|hour|at|ts|timestamp|datetime|lat|latitude|lng|lon|long|longitude"
    r"|x|y|type|label|class|weight|count|score|value|bytes|port"
)
_ROLE_NAMES = {
    "weight": ("weight", "weights", "edgeweight", "wt", "w"),
    "op": ("op",),
    "id": ("id", "edgeid"),
    "time": ("time", "timestamp", "datetime", "date", "ts", "t", "starttime"),
}
_NEO4J_END = re.compile(r".*:(start|end)_id\b.*", re.IGNORECASE)
_TYPE_SUFFIX = re.compile(
    r"(?i)(?<=.):(int|long|float|double|short|byte|char|boolean|string|(local)?(date|time)\w*"
    r"|duration|point|label|id(\(.*\))?)(\[\])?(\{.*\})?$"
)


@dataclass(frozen=True)
class Filter:
    column: int
    value: str
    equal: bool


@dataclass(frozen=True)
class Columns:
    """Positions from 0."""

    source: int
    target: int
    weight: int | None = None
    op: int | None = None
    id: int | None = None
    time: int | None = None
    status: int | None = None
    filters: tuple[Filter, ...] = ()
    extra: tuple[int, ...] = ()
    """Further columns to be read, which have no role."""

    @property
    def roles(self) -> dict[str, int]:
        roles = ("source", "target", "weight", "op", "id", "time", "status")
        return {role: at for role in roles if (at := getattr(self, role)) is not None}

    @property
    def used(self) -> list[int]:
        return sorted({*self.roles.values(), *(test.column for test in self.filters), *self.extra})


def choose_columns(names: Sequence[str], options: ReadOptions) -> Columns:
    """The columns that `options` name, and the others by their usual names.

    A column without a name is "". Where nothing has a name, the ends are the first two columns
    that have no other role. Raises InputError, listing the columns, rather than guess further.
    """
    chosen: dict[str, int] = {}
    open_roles = []
    for role in ("source", "target", *_ROLE_NAMES):
        wanted = getattr(options, role)
        if wanted == ("auto" if role == "time" else None):
            open_roles.append(role)
        elif wanted is not None and not _switched_off(role, wanted, names):
            chosen[role] = find_column(names, wanted, f"--{role}")
    with suppress(InputError):  # It may be the nodes that have a status.
        chosen["status"] = find_column(names, options.status or "", "--status")
    _refuse_double_use(chosen, names)
    for role in open_roles:
        if role in _ROLE_NAMES and (found := _by_usual_name(role, names, chosen)) is not None:
            chosen[role] = found
    if "time" in open_roles and "time" not in chosen:
        raise InputError(f"say with --time which column holds the time. {listing(names)}")
    chosen |= _ends(names, chosen)
    filters = tuple(_filter(test, names) for test in options.where)
    return Columns(**chosen, filters=filters)


def find_column(names: Sequence[str], wanted: str, option: str, by_number: bool = True) -> int:
    """The position of the column with this name or number."""
    spellings = (str, lambda name: _plain(name).casefold(), lambda name: "".join(_words(name)))
    for spell in spellings:
        found = [at for at, name in enumerate(names) if spell(name) == spell(wanted) != ""]
        if len(found) == 1:
            return found[0]
        if found:
            raise InputError(
                f"several columns are named {wanted!r}; give {option} a number. {listing(names)}"
            )
    if by_number and re.fullmatch("[0-9]{1,9}", wanted) and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    raise InputError(f"{option}: there is no column {wanted!r}. {listing(names)}")


def end_pairs(names: Sequence[str]) -> list[tuple[int, int]]:
    """The pairs of columns whose names best suggest a source and a target."""
    places: dict[tuple[str, ...], list[int]] = {}
    for at, name in enumerate(names):
        places.setdefault(_words(name), []).append(at)
    found = sorted(
        (rank, word, source, target)
        for words, sources in places.items()
        for rank, word, partner in _partners(words)
        for source in sources[:2]
        for target in places.get(partner, ())[:2]
    )
    if not found:
        return []
    best, best_word = found[0][:2]
    # Beside another pair, a bare start/end or from/to may well be a span of time.
    reach = {"start": 4, "from": 2}.get(best_word, best) if best == 1 else best
    return [
        (source, target)
        for rank, word, source, target in found
        if rank == best or (rank <= reach and word != best_word)
    ]


def has_usual_name(name: str) -> bool:
    """Whether this names a weight, an op, an id or a time."""
    word = "".join(_words(name))
    return len(word) > 1 and any(word in usual for usual in _ROLE_NAMES.values())


def label(names: Sequence[str], at: int) -> str:
    return repr(names[at][:60]) if names[at] else f"column {at + 1}"


def listing(names: Sequence[str]) -> str:
    if not any(names):
        return f"There is no header; the columns are numbered 1 to {len(names)}."
    shown = ", ".join(f"{at + 1} {name[:60]!r}" for at, name in enumerate(names[:40]))
    return f"The columns are: {shown}{', ...' if len(names) > 40 else '.'}"


def describe(columns: Columns, names: Sequence[str]) -> str:
    """Which columns were taken, for the user to check."""
    text = ", ".join(f"{role} = {label(names, at)}" for role, at in columns.roles.items())
    if columns.weight is not None:
        return text
    unused = [label(names, at) for at in range(len(names)) if at not in columns.used]
    if not unused:
        return f"{text}; every edge weighs 1"
    shown = ", ".join(unused[:6]) + (", ..." if len(unused) > 6 else "")
    return f"{text}; every edge weighs 1 (--weight picks a column; not used: {shown})"


def plain_name(name: str) -> str:
    """Without the type that neo4j-admin and APOC write after it, as in `mw:int`."""
    return _TYPE_SUFFIX.sub("", name)


def _plain(name: str) -> str:
    return unicodedata.normalize("NFKC", name).strip()


def _words(name: str) -> tuple[str, ...]:
    """`FromNodeId`, `from_node_id` and `FROM NODE ID` all give from, node, id."""
    name = _NEO4J_END.sub(r"\1", _TYPE_SUFFIX.sub("", _plain(name[:200])))
    name = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
    return tuple(re.findall(r"[^\W\d_]+|\d+", name.casefold()))


def _partners(words: tuple[str, ...]) -> list[tuple[int, str, tuple[str, ...]]]:
    """If `words` name the source: how unlikely that is, by which word, and the target's name."""
    found = []
    for first, second in _END_WORDS:
        for at, word in enumerate(words):
            if word == first:
                stem, partner = (*words[:at], *words[at + 1 :]), second
            elif len(words) == 1 and len(first) > 2 and word.startswith(first):
                stem, partner = (word[len(first) :],), second + word[len(first) :]
            else:
                continue
            if (rank := _rank(first, stem)) is not None:
                found.append((rank, first, (*words[:at], partner, *words[at + 1 :])))
    return found


def _rank(first: str, stem: tuple[str, ...]) -> int | None:
    if any(_MEASURE.fullmatch(word) for word in stem) or (first in _NEED_A_STEM and not stem):
        return None
    if not stem:
        return 0 if first == "source" else 1
    if stem[-1] in _NODE_WORDS or stem[-1].endswith("id"):
        return 2
    return 4 if first in _NEED_A_STEM else 3


def _switched_off(role: str, wanted: str, names: Sequence[str]) -> bool:
    return role in _ROLE_NAMES and wanted.lower() == "none" and wanted not in names


def _refuse_double_use(chosen: dict[str, int], names: Sequence[str]) -> None:
    for end in ("source", "target"):
        for role, at in chosen.items():
            if role != end and at == chosen.get(end):
                raise InputError(f"--{end} and --{role} both name {label(names, at)}.")


def _by_usual_name(role: str, names: Sequence[str], chosen: dict[str, int]) -> int | None:
    free = {at: "".join(_words(name)) for at, name in enumerate(names) if at not in chosen.values()}
    for usual in _ROLE_NAMES[role]:
        found = [at for at, word in free.items() if word == usual]
        if len(found) > 1:
            raise InputError(
                f"several columns could be the {role}; give --{role} a number. {listing(names)}"
            )
        if found and (role != "id" or len(names) > 2):
            return found[0]
    return None


def _ends(names: Sequence[str], chosen: dict[str, int]) -> dict[str, int]:
    missing = [end for end in ("source", "target") if end not in chosen]
    if not missing:
        return {}
    free = [at for at in range(len(names)) if at not in chosen.values()]
    pairs = [
        pair
        for pair in (
            dict(zip(("source", "target"), ends, strict=True)) for ends in end_pairs(names)
        )
        if all(pair[end] == chosen[end] if end in chosen else pair[end] in free for end in pair)
    ]
    if len(pairs) == 1:
        return pairs[0]
    if len(missing) == 1:
        named = [at for at in free if _words(names[at]) == (missing[0],)]
        if len(named) == 1:
            return {missing[0]: named[0]}
    if any(names):
        free = [at for at in free if names[at]]
    if len(free) == len(missing) or (len(free) > len(missing) == 2 and not any(names)):
        return dict(zip(missing, free, strict=False))
    if len(names) < 2:
        raise InputError("there is only one column, and an edge needs two.")
    options = " and ".join(f"--{end}" for end in missing)
    raise InputError(f"say with {options} which columns hold an edge's ends. {listing(names)}")


def _filter(test: str, names: Sequence[str]) -> Filter:
    column, sign, value = test.partition("=")
    if not sign:
        raise InputError(f"--where takes COLUMN=VALUE or COLUMN!=VALUE, not {test!r}.")
    at = find_column(names, column.removesuffix("!"), "--where")
    return Filter(at, unicodedata.normalize("NFC", value.strip()), not column.endswith("!"))
