"""Graphs of 3 or 4 nodes to look for: by name, as text, or as pairs."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

from livecut_core.errors import InputError
from livecut_core.methods.options import check_choice

PATTERNS = {
    "triangle": "a-b,b-c,a-c",
    "wedge": "a-b,b-c",
    "edge": "a-b,c",
    "4-clique": "a-b,a-c,a-d,b-c,b-d,c-d",
    "diamond": "a-b,a-c,b-c,b-d,c-d",
    "paw": "a-b,a-c,b-c,c-d",
    "4-cycle": "a-b,b-c,c-d,a-d",
    "4-path": "a-b,b-c,c-d",
    "star": "a-b,a-c,a-d",
}
_FORM = "Give 3 or 4 nodes and at least one edge, such as a-b,b-c,c-d, or a-b,c for a lone node."


def pair_place(first: int, second: int) -> int:
    """The pairs of up to four nodes in order: 01, 02, 12, 03, 13, 23."""
    low, high = sorted((first, second))
    return high * (high - 1) // 2 + low


@dataclass(frozen=True)
class Pattern:
    name: str
    order: int
    """Its number of nodes."""
    codes: frozenset[int]
    """For each way to number its nodes, a bit at the `pair_place` of each edge."""

    @classmethod
    def of(cls, given: str | Sequence[Sequence[int]] | None) -> "Pattern":
        text = _as_text(given)
        parts = [[end.strip() for end in part.split("-")] for part in text.split(",")]
        nodes = list(dict.fromkeys(itertools.chain(*parts)))
        edges = [[nodes.index(end) for end in part] for part in parts if len(part) > 1]
        simple = all(len(edge) == 2 and edge[0] != edge[1] for edge in edges)
        if not (edges and simple and all(nodes) and len(nodes) in (3, 4)):
            raise InputError(f"The pattern {given!r} will not do. {_FORM}")
        codes = frozenset(
            sum({1 << pair_place(number[a], number[b]) for a, b in edges})
            for number in itertools.permutations(range(len(nodes)))
        )
        return cls(given if isinstance(given, str) else text, len(nodes), codes)


def _as_text(given: object) -> str:
    if given is None:
        raise InputError(f"Motifs need a pattern: {', '.join(PATTERNS)}, or edges such as a-b,b-c.")
    if isinstance(given, str):
        if "," in given:
            return given
        check_choice("pattern", given, list(PATTERNS))
        return PATTERNS[given]
    try:
        return ",".join("-".join(map(str, pair)) for pair in given)  # type: ignore[attr-defined]
    except TypeError:
        raise InputError(f"The pattern {given!r} is neither text nor a list of pairs.") from None
