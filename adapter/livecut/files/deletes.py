"""Match each delete to its insert, whose id and weight it must repeat.

This holds all rows in memory, which is the price of naming the line of a wrong delete.
"""

from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import NDArray

from livecut.files import arrow
from livecut.files.identity import Identity, combine, pair_hashes
from livecut.files.names import NodeNames
from livecut.files.rows import Rows
from livecut.files.table import shown
from livecut_core.arrays import Bools, Floats, Ints
from livecut_core.errors import StreamError
from livecut_core.jit import kernel
from livecut_core.stream import Updates

_ABSENT, _SEVERAL = -1, -2


class Changes:
    """All rows of a stream that has deletes."""

    def __init__(self, batches: Iterable[Rows], identity: Identity, weighted: bool) -> None:
        parts = [_columns(rows, identity, weighted) for rows in batches]
        joined = [np.concatenate(column) for column in zip(*parts, strict=True)]
        self.sources, self.targets, self.weights, self.signs, self.keys = joined[:5]
        self.pairs, self.by_key, self.by_place, self.files, self.lines = joined[5:]
        self.weighted = weighted

    def matched(
        self, order: Ints, shard: bool, names: NodeNames, place: Callable[[int, int], str]
    ) -> tuple[Updates, Ints]:
        """The rows with deletes filled in, and each one's insert: the latest in `order` that fits.

        In a `shard`, a delete that gives its id, ends and weight may belong to another site.
        """
        complete = (self.sources >= 0) & ~np.isnan(self.weights)
        partners, crowded = _match(order, self.signs, *self._groups(complete))
        other_ends = (self.sources >= 0) & (self.pairs != self.pairs[np.maximum(partners, 0)])
        partners[other_ends & (partners >= 0)] = _ABSENT
        foreign = complete & (self.keys != 0) & (partners == _ABSENT) & shard
        partners[foreign] = np.flatnonzero(foreign)
        if (at := arrow.first(partners[order] < 0)) is not None:
            row = int(order[at])
            cause = self._cause(row, partners[row], names, shard)
            raise StreamError(f"{place(self.files[row], self.lines[row])}: {cause}")
        updates = Updates(
            self.sources[partners].astype(np.int64),
            self.targets[partners].astype(np.int64),
            np.where(crowded, self.by_place, self.by_key)[partners],
            self.weights[partners] if self.weighted else None,
            self.signs,
        )
        return updates, partners

    def _groups(self, complete: Bools) -> tuple[Ints, Ints]:
        """Rows that may be the same edge, and among them those that agree in everything."""
        edges = combine(self.keys, self.pairs)
        loose = np.where(self.keys != 0, self.keys, edges) if self.sources.min() < 0 else edges
        tight = _dense(combine(edges, self.weights.view(np.int64)))
        return _dense(loose), np.where(complete, tight, -1)

    def _cause(self, row: int, outcome: int, names: NodeNames, shard: bool) -> str:
        edge = "an edge with this id" if self.keys[row] else "an edge"
        if self.sources[row] >= 0:
            source, target = map(
                shown, names.take(np.array([self.sources[row], self.targets[row]]))
            )
            edge += f" between {source} and {target}"
        if outcome == _SEVERAL:
            return f"this deletes {edge}, but several different ones fit; give its weight and ends."
        if self.weighted and not np.isnan(self.weights[row]):
            edge += f" of weight {self.weights[row]:.15g}"
        hint = " To delete another site's edge, give its id, ends and weight." if shard else ""
        return f"this deletes {edge}, which was never inserted or is deleted already.{hint}"


def _columns(rows: Rows, identity: Identity, weighted: bool) -> tuple[NDArray[np.generic], ...]:
    zeros = np.zeros(len(rows), np.int64)
    signs = np.ones(len(rows), np.int8) if rows.signs is None else rows.signs
    unstated: Floats = np.where((signs < 0) & weighted, np.nan, 1.0)
    return (
        rows.sources,
        rows.targets,
        unstated if rows.weights is None else rows.weights,
        signs,
        zeros if rows.keys is None else rows.keys,
        pair_hashes(rows, identity.name_hashes),
        identity.by_key(rows),
        identity.by_place(rows),
        np.full(len(rows), rows.file, np.int32),
        zeros if rows.lines is None else rows.lines,
    )


def _dense(hashes: Ints) -> Ints:
    return np.unique(hashes, return_inverse=True)[1]


@kernel
def _match(order: Ints, signs: NDArray[np.int8], loose: Ints, tight: Ints) -> tuple[Ints, Bools]:
    """By row, its insert (itself, for an insert), and whether it joined live ones like it.

    Each tight group is a stack of live inserts. A loose group counts its stacks that are not
    empty and adds up their numbers, which names the stack when there is just one.
    """
    count = len(order)
    partners, below, top = np.empty_like(order), np.empty_like(order), np.full(count, -1)
    stacks, stack_sum = np.zeros(count, np.int64), np.zeros(count, np.int64)
    crowded = np.zeros(count, np.bool_)
    for row in order:
        group, stack = loose[row], tight[row]
        if signs[row] > 0:
            partners[row], crowded[row] = row, stacks[group] > 0
            if top[stack] < 0:
                stacks[group] += 1
                stack_sum[group] += stack
            below[row], top[stack] = top[stack], row
            continue
        if stack < 0 and stacks[group] == 1:
            stack = stack_sum[group]
        if stack < 0 or top[stack] < 0:
            partners[row] = _SEVERAL if stack < 0 and stacks[group] > 1 else _ABSENT
            continue
        partners[row], top[stack] = top[stack], below[top[stack]]
        if top[stack] < 0:
            stacks[group] -= 1
            stack_sum[group] -= stack
    return partners, crowded
