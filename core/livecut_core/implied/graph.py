"""Turn changes of the stored relationships into changes of the graph that they imply."""

from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

import numpy as np

from livecut_core.arrays import Bools, Ints
from livecut_core.columns import grown
from livecut_core.errors import StreamError
from livecut_core.implied.adjacency import Adjacency, Spokes
from livecut_core.implied.paths import Paths, is_factor
from livecut_core.stream import Updates


class Roles(NamedTuple):
    """What some nodes are from now on. One may be both an end and a middle, or neither."""

    nodes: Ints
    end: Bools
    middle: Bools


NO_ROLES = Roles(np.empty(0, np.int64), np.empty(0, np.bool_), np.empty(0, np.bool_))
NO_SPOKES = Spokes.room_for(0)


@dataclass(frozen=True)
class PathChanges:
    """What one transaction did. Iterating gives the deletes and then the inserts, in batches."""

    deleted: Paths
    inserted: Paths

    def __iter__(self) -> Iterator[Updates]:
        return chain(self.deleted, self.inserted)


class ImpliedGraph:
    """The stored relationships and the nodes' roles, about 100 bytes a relationship.

    A change costs the paths that it makes or breaks, and a copy of its ends' relationships.
    Direction plays no part, and a loop is on no path.
    """

    def __init__(self, max_group_size: int) -> None:
        self.max_group_size = max_group_size
        self.left_out: dict[int, int] = {}
        """The size of each group above `max_group_size`, by middle node."""
        self.skipped = 0
        """Relationships whose weight is too large or too small to be multiplied by another."""
        self._adjacency = Adjacency()
        self._end, self._middle = np.zeros(0, np.bool_), np.zeros(0, np.bool_)

    @property
    def nbytes(self) -> int:
        return self._adjacency.nbytes + self._end.nbytes + self._middle.nbytes

    def relationships(self) -> Spokes:
        """All that are kept, each once."""
        spokes = self._adjacency.whole()
        return spokes.at(spokes.hubs < spokes.tips)

    def copy(self) -> "ImpliedGraph":
        return deepcopy(self)

    def differences(self, other: "ImpliedGraph") -> Ints:
        """The nodes that have other roles or relationships there."""
        nodes = np.arange(max(len(self._end), len(other._end)))
        recast = (np.array(self.roles(nodes)) != np.array(other.roles(nodes))).any(axis=0)
        both = self.relationships().followed_by(other.relationships())
        rows = np.column_stack([*both[:3], both.weights.view(np.int64)])
        rows, copies = np.unique(rows, axis=0, return_counts=True)
        return np.union1d(nodes[recast], rows[copies == 1, :2])

    def paths_on(self, nodes: Ints, relationships: Spokes) -> Paths:
        """The paths that would go with these nodes, be they ends or middles, and relationships."""
        named = np.concatenate([nodes, relationships.hubs, relationships.tips])
        self._grow(int(named.max(initial=-1)) + 1)
        hubs = np.union1d(named, self._adjacency.of(nodes).tips)
        spokes = self._adjacency.of(hubs)
        members = spokes.at(self._members(spokes, np.ones(len(spokes.ids), np.bool_), hubs)[0])
        lost = np.isin(members.hubs, nodes) | np.isin(members.tips, nodes)
        return Paths(members, lost | np.isin(members.ids, relationships.ids))

    def roles(self, nodes: Ints) -> Roles:
        end, middle = np.zeros((2, len(nodes)), np.bool_)
        known = nodes < len(self._end)
        end[known], middle[known] = self._end[nodes[known]], self._middle[nodes[known]]
        return Roles(nodes, end, middle)

    def apply(
        self, deleted: Spokes = NO_SPOKES, inserted: Spokes = NO_SPOKES, roles: Roles = NO_ROLES
    ) -> PathChanges:
        """Take one transaction, at once. Its paths are made only as the result is read.

        Raises `StreamError`, and changes nothing, if a deleted relationship is not there.
        """
        gone, come = _both_ways(deleted), _both_ways(inserted)
        self._grow(int(np.concatenate([gone.hubs, come.hubs, roles.nodes]).max(initial=-1)) + 1)
        touched = self._touched(np.concatenate([gone.hubs, come.hubs]), roles)
        before = self._adjacency.of(touched)
        survives = ~np.isin(before.ids, gone.ids)
        if len(before.ids) - survives.sum() != len(gone.ids):
            raise StreamError("A relationship was deleted that was never inserted.")
        spokes = before.followed_by(come)
        was, _ = self._members(spokes, np.arange(len(spokes.ids)) < len(before.ids), touched)
        self._end[roles.nodes], self._middle[roles.nodes] = roles.end, roles.middle
        exists = np.append(survives, np.ones(len(come.ids), np.bool_))
        now, sizes = self._members(spokes, exists, touched)
        self._note_sizes(touched, sizes)
        after = spokes.at(exists)
        self._adjacency.replace(touched, after.at(np.argsort(after.hubs, kind="stable")))
        self.skipped += _unfit(inserted) - _unfit(deleted)
        return PathChanges(Paths(spokes.at(was), ~now[was], -1), Paths(spokes.at(now), ~was[now]))

    def _grow(self, node_count: int) -> None:
        self._end, self._middle = grown(self._end, node_count), grown(self._middle, node_count)
        self._adjacency.grow(node_count)

    def _touched(self, ends: Ints, roles: Roles) -> Ints:
        """The nodes whose relationships or whose group may change, sorted."""
        turned = roles.nodes[self._end[roles.nodes] != roles.end]
        others = roles.nodes[self._middle[roles.nodes] != roles.middle]
        return np.unique(np.concatenate([ends, others, self._adjacency.of(turned).tips]))

    def _members(self, spokes: Spokes, present: Bools, hubs: Ints) -> tuple[Bools, Ints]:
        """Which spokes are in a group that is not too large, and the size of each hub's group."""
        member = present & self._middle[spokes.hubs] & self._end[spokes.tips]
        group = np.searchsorted(hubs, spokes.hubs)
        sizes = np.bincount(group[member], minlength=len(hubs))
        return member & (sizes[group] <= self.max_group_size), sizes

    def _note_sizes(self, hubs: Ints, sizes: Ints) -> None:
        known, large = np.fromiter(self.left_out, np.int64), sizes > self.max_group_size
        for node in known[np.isin(known, hubs)].tolist():
            del self.left_out[node]
        self.left_out.update(zip(hubs[large].tolist(), sizes[large].tolist(), strict=True))


def _both_ways(relationships: Spokes) -> Spokes:
    usable = is_factor(relationships.weights) & (relationships.hubs != relationships.tips)
    return relationships.at(usable).followed_by(relationships.at(usable).reversed())


def _unfit(relationships: Spokes) -> int:
    return int(np.count_nonzero(~is_factor(relationships.weights) & (relationships.weights != 0)))
