"""Id spaces: where team 1 and tool 1 are different nodes.

While files are read, an id carries its space before it. At the end the nodes go by their bare
ids if those tell them apart, and otherwise by `Team:1` and `Tool:1`.
"""

import re
import unicodedata

import numpy as np
import pyarrow.compute as pc

from livecut.files import arrow, lookalikes
from livecut.files.arrow import Array
from livecut.files.names import NodeNames
from livecut.files.options import ReadOptions, Report
from livecut.files.table import shown
from livecut_core.arrays import Bools
from livecut_core.errors import InputError

_MARK = "\ufdd1"
"""A noncharacter, which Unicode sets aside for a program's own use."""
_DECLARED = re.compile(r"(?i).*:(?:start[ _]|end[ _])?id(?:\((.*?)\))?(?:\{.*\})?")


def declared_space(column: str) -> str | None:
    """That of a header such as `:START_ID(Team)`. It is "" for neo4j-admin's global space."""
    match = _DECLARED.fullmatch(unicodedata.normalize("NFKC", column))
    return (match[1] or "") if match and not column.startswith("_") else None


def qualified(space: str | None, ids: Array) -> Array:
    if space is None:
        return ids
    prefix, nothing = arrow.scalar(space + _MARK), arrow.scalar("")
    return pc.binary_join_element_wise(prefix, arrow.as_text(ids), nothing)


class Spaces:
    """The spaces of all the nodes that were read."""

    def __init__(self, keys: Array, report: Report) -> None:
        self._placed = arrow.flags(pc.match_substring(keys, _MARK))
        self.names: list[str] = []
        self._spaces = self._ids = keys
        if self._placed.any():
            self._spaces = pc.replace_substring_regex(keys, f"(?s){_MARK}.*", "")
            self._ids = pc.replace_substring_regex(keys, f"(?s)^.*?{_MARK}", "")
            # Before 1 in one space and 1.0 in another can pass for different ids.
            written = NodeNames()
            numbers = written.add(self._ids)
            ids, merged = lookalikes.merge_whole_numbers(written, report)
            self._ids = self._ids if merged is None else arrow.take(ids.array, merged[numbers])
            lookalikes.remark_on_names(ids, report)
            self.names = arrow.take(self._spaces, self._placed).unique().to_pylist()

    def shared_id(self) -> str | None:
        """One that several spaces have."""
        ids = arrow.take(self._ids, self._placed)
        at = arrow.first(arrow.positions(ids, ids) != np.arange(len(ids)))
        return None if at is None else str(ids[at].as_py())

    def outside(self, space: str) -> Bools:
        return self._placed & ~arrow.among(self._spaces, [space])

    def resolved(self, options: ReadOptions, bare: str | None, report: Report) -> Array:
        """The names that nodes go by. Those of the space `bare` never get a prefix."""
        if options.two_sides is False and bare is None:
            return self._ids
        insist = options.two_sides or bare is not None
        ids = arrow.take(self._ids, self._placed)
        groups = NodeNames().add(ids)
        shared = np.bincount(groups)[groups] > 1
        spaces = " and ".join(map(shown, self.names[:6]))
        if not insist and not shared.any():
            if len(self.names) > 1 and arrow.matches(ids, r"^\d+$").all():
                report(
                    f"the id spaces {spaces} share no id here, so nodes go by their bare ids. "
                    "For sketches that will be merged, pass --two-sides."
                )
            return self._ids
        prefixed = self.outside("" if bare is None else bare)
        longer = pc.binary_join_element_wise(self._spaces, self._ids, arrow.scalar(":"))
        names = pc.if_else(arrow.from_flags(prefixed), longer, self._ids)
        if bare is not None:
            return names
        if prefixed.any():
            example = shown(names[int(prefixed.argmax())].as_py())
            report(f"{spaces} are separate id spaces, so nodes have names such as {example}.")
        # An id from a file without spaces is the node that has it, if there is just one.
        known = arrow.take(names, self._placed)
        loose = ~self._placed & (arrow.positions(names, known) < 0)
        places = np.where(loose, arrow.positions(self._ids, ids), -1)
        if (at := arrow.first((places >= 0) & shared[places])) is not None:
            raise InputError(
                f"the id {shown(names[at].as_py())} is in several id spaces, and one file does "
                f"not say which it means; write it as {shown(known[int(places[at])].as_py())} or "
                "the like. If the spaces are one, pass --no-two-sides."
            )
        own = np.arange(len(names))
        return arrow.take(names, np.where(places >= 0, own[self._placed][places], own))
