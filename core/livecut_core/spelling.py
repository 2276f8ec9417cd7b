"""Which name a user meant, for the message about one that is unknown."""

from collections.abc import Callable, Iterable
from difflib import get_close_matches


def nearest(name: str, known: Iterable[str], likeness: float = 0.5) -> str | None:
    """The known name that `name` is most likely a misspelling of, in any letter case."""
    folded = {candidate.casefold(): candidate for candidate in sorted(known)}
    matches = get_close_matches(name.casefold(), folded, n=1, cutoff=likeness)
    return folded[matches[0]] if matches else None


def did_you_mean(
    name: str, known: Iterable[str], likeness: float = 0.5, show: Callable[[str], str] = repr
) -> str:
    """A sentence with its leading space, or nothing if no name is near."""
    match = nearest(name, known, likeness)
    return f" Did you mean {show(match)}?" if match else ""
