"""Labels, relationship types and property names: in Cypher text, and when misspelt."""

from collections.abc import Iterable

from livecut_core.errors import InputError
from livecut_core.spelling import did_you_mean
from livecut_core.spelling import nearest as nearest


def check_name(name: object, kind: str = "name") -> str:
    """`name`, if Cypher text can hold it safely."""
    if not isinstance(name, str) or not name:
        raise InputError(f"a {kind} must be text that is not empty, but got {name!r}.")
    # Cypher decodes \\uXXXX even between backticks, and versions differ in how.
    if "\\" in name or "\0" in name:
        raise InputError(
            f"livecut cannot use the {kind} {name!r}: it holds a backslash or a NUL character."
        )
    return name


def quote(name: str) -> str:
    """`name` as a Cypher identifier."""
    return "`" + check_name(name).replace("`", "``") + "`"


def any_of(names: Iterable[str]) -> str:
    """The pattern part that matches any of these labels or types; empty for no names."""
    joined = "|".join(map(quote, names))
    return f":{joined}" if joined else ""


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence to append to a message about an unknown name, with its leading space."""
    names = sorted(known)
    if hint := did_you_mean(name, names):
        return hint
    if not names:
        return ""
    return f" Known: {', '.join(map(repr, names[:10]))}{', ...' if len(names) > 10 else '.'}"
