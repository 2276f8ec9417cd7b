"""Add up sketches whose nodes are matched by name."""

from collections.abc import Iterable

import numpy as np

from livecut.files import arrow, lookalikes
from livecut.files.names import NodeNames
from livecut.files.options import Report
from livecut.sketch import GraphSketch
from livecut.sketching.named import NamedSketch, Part
from livecut.sketching.numbering import agree, extended
from livecut_core.errors import InputError


def merge(sketches: Iterable[tuple[str, NamedSketch]], report: Report) -> NamedSketch:
    """The sum of the sketches, each given with a name for messages. They are used up.

    Parts that agree on their numbering are added. Sparse parts can be renumbered, and join the
    largest. Dense parts that disagree stay side by side.
    """
    dense: list[Part] = []
    sparse: list[Part] = []
    ledger = _Ledger()
    for place, named in sketches:
        ledger.enter(place, named)
        for part in named.parts:
            if part.sketch.renumbered(np.arange(len(part.names))) is None:
                _add_dense(dense, part)
            else:
                sparse.append(part)
    dense.sort(key=lambda part: -len(part.names))
    base = dense[0] if dense else Part(GraphSketch(*ledger.settings), NodeNames())
    total = NamedSketch([_absorb(base, sparse), *dense[1:]], list(ledger.files), ledger.skipped)
    _remark(total, report)
    return total


class _Ledger:
    """Refuses sketches that must not be added."""

    def __init__(self) -> None:
        self.settings = (0.0, 0)
        self.files: dict[int, str] = {}
        self.skipped = 0
        self._first: str | None = None

    def enter(self, place: str, named: NamedSketch) -> None:
        if self._first is None:
            self._first, self.settings = place, (named.epsilon, named.seed)
        if (named.epsilon, named.seed) != self.settings:
            raise InputError(
                f"{self._first} has epsilon {self.settings[0]} and seed {self.settings[1]}, but "
                f"{place} has {named.epsilon} and {named.seed}. Sketches add up only if both agree."
            )
        for digest in filter(self.files.__contains__, named.digests):
            raise InputError(
                f"{self.files[digest]} and {place} hold the same file's edges, which would count "
                "twice. If they should, give both files to one `livecut sketch`."
            )
        self.files |= dict.fromkeys(named.digests, place)
        self.skipped += named.skipped


def _add_dense(parts: list[Part], part: Part) -> None:
    for at, (sketch, names) in enumerate(parts):
        if agree(names, part.names):
            sketch.merge(part.sketch)
            parts[at] = Part(sketch, max(names, part.names, key=len))
            return
    parts.append(part)


def _absorb(base: Part, sparse: list[Part]) -> Part:
    names = extended(base.names, *(part.names for part in sparse))
    for part in sparse:
        moved = part.sketch.renumbered(arrow.positions(part.names.array, names.array))
        assert moved is not None
        base.sketch.merge(moved)
    return Part(base.sketch, names)


def _remark(total: NamedSketch, report: Report) -> None:
    if len(total.parts) > 1:
        report(
            f"{len(total.parts)} dense sketches number their nodes differently, so they are kept "
            "side by side. Answers hold, but the sketch and its sparsifier are larger than they "
            "need be. To avoid that, give each site the same --nodes list."
        )
    if lookalikes.merge_whole_numbers(total.names, lambda _: None)[1] is not None:
        report("some sites write a number as 7 and others as 7.0; these stay different nodes.")
