"""Take nodes and links out of a sketch, and put them back."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from livecut_core.arrays import Bools, Ints
from livecut_core.errors import InputError, StreamError
from livecut_core.kept.forest.build import find_crowded
from livecut_core.kept.forest.labels import lists_are_possible
from livecut_core.kept.regions import among, listed
from livecut_core.kept.results import HiddenEdgesError
from livecut_core.live.storage import ranges
from livecut_core.live.storage.entries import (
    CLASS_BIAS,
    COPIES_SHIFT,
    FRACTION_BITS,
    MAX_LIFT,
    NO_ID,
    NODE_BITS,
    NODE_MASK,
)
from livecut_core.live.storage.nodes import TABLE_COUNT
from livecut_core.live.store import Store
from livecut_core.live.update.batch import Batch, make_batch, node_ids
from livecut_core.stream import Updates

_WORD = 2**64


def checked_pairs(store: Store, pairs: ArrayLike) -> Ints:
    rows = np.asarray(pairs)
    if rows.size and rows.shape[1:] != (2,):
        raise InputError(f"pairs must be rows of two nodes, not of shape {rows.shape}.")
    return store.existing(node_ids(rows.ravel(), "pairs")).reshape(-1, 2)


class Removal:
    """Deletes edges through `apply`, and remembers how to insert them again."""

    def __init__(self, store: Store, apply: Callable[[Batch], None]) -> None:
        self._store, self._apply = store, apply
        self._deleted: list[Batch] = []

    def take(self, links: Updates | None, pairs: Ints, nodes: Ints) -> None:
        """The named links go first, so that only the edges which they leave have to be listed."""
        if links is not None and len(links):
            self._delete_named(links)
        if len(nodes):
            self._isolate(nodes)
        if len(pairs):
            self._part(pairs)

    def _delete_named(self, links: Updates) -> None:
        store = self._store
        batch = make_batch((links.sources, links.targets), links.ids, links.weights, -1)
        ends = store.existing(np.unique(node_ids(np.append(batch.sources, batch.targets))))
        self._delete(batch)
        ranges.settle_nodes(store.address, store.layout, ends)
        if not lists_are_possible(store.address, store.layout.width, ends):
            raise StreamError(
                "A link that is to be left out is not in the graph. It must be given with the id "
                "and weight that it was inserted with."
            )

    def _isolate(self, nodes: Ints) -> None:
        """All edges of these sorted nodes."""
        store = self._store
        self._delete_listed(nodes, lambda near, far: np.ones(len(near), np.bool_))
        if store.rows[nodes, TABLE_COUNT].any():
            # The far ends may list what is in these tables. Only a pass can find those.
            arcs = find_crowded(store).arcs
            listing = np.unique(arcs[among(nodes, arcs >> 32)] & NODE_MASK)
            self._delete_listed(listing, lambda _, far: among(nodes, far))
            self._delete_listed(nodes, lambda near, far: np.ones(len(near), np.bool_))
        if len(hidden := nodes[store.rows[nodes, TABLE_COUNT] > 0]):
            raise HiddenEdgesError(
                f"Node {hidden[0]} has too many edges for the sketch to list. Give them as `links`."
            )

    def _part(self, pairs: Ints) -> None:
        """All edges between the two nodes of each row."""
        keys = np.unique(pairs.min(axis=1) << 32 | pairs.max(axis=1))
        self._delete_listed(
            np.unique(pairs),
            lambda near, far: among(keys, np.minimum(near, far) << 32 | np.maximum(near, far)),
        )
        hidden = (self._store.rows[pairs, TABLE_COUNT] > 0).all(axis=1)
        if len(unsure := pairs[hidden & (pairs[:, 0] != pairs[:, 1])]):
            raise HiddenEdgesError(
                f"Nodes {unsure[0, 0]} and {unsure[0, 1]} both have too many edges for the sketch "
                "to list those between them. Give them as `links`."
            )

    def undo(self) -> None:
        while self._deleted:
            self._apply(self._deleted.pop()._replace(sign=1))

    def _delete(self, batch: Batch) -> None:
        self._apply(batch)
        self._deleted.append(batch)

    def _delete_listed(self, nodes: Ints, chosen: Callable[[Ints, Ints], Bools]) -> None:
        store = self._store
        (near, entries, fractions, twice), _ = listed(store, nodes)
        far = entries & NODE_MASK
        repeated = (twice == 1) & (far < near) & among(nodes, far) & chosen(far, near)
        taken = chosen(near, far) & ~repeated
        for batch in _as_deletes(store, near[taken], entries[taken], fractions[taken]):
            self._delete(batch)
        ranges.settle_nodes(store.address, store.layout, nodes)


def _as_deletes(store: Store, near: Ints, entries: Ints, fractions: Ints) -> list[Batch]:
    """Deletes that cancel these entries.

    Of an id the sketch keeps only the lift that it hashes to, and of parallel edges' weights only
    the sum. So any id with that lift will do, and any weights with that sum.
    """
    copies = np.maximum(entries >> COPIES_SHIFT, 0)
    which = np.repeat(np.arange(len(entries)), copies)
    rank = np.arange(len(which)) - (np.cumsum(copies) - copies)[which]
    shares, left_over = np.divmod(fractions[which], copies[which])
    near, entries = near[which], entries[which]
    kinds, lifts = entries >> NODE_BITS & 255, entries >> NODE_BITS + 8 & MAX_LIFT
    exponents = kinds % NO_ID - CLASS_BIAS - FRACTION_BITS
    weights = np.ldexp((2**FRACTION_BITS + shares + (rank < left_over)).astype(float), exponents)
    salt, far = store.layout.level_salt, entries & NODE_MASK
    used, lift = np.unique(lifts, return_inverse=True)
    ids = np.array([_id_hashing_to(1 << bit, salt) for bit in used.tolist()], np.int64)[lift]
    return [
        make_batch((near[rows], far[rows]), ids[rows] if named else None, weights[rows], -1)
        for named, rows in ((True, kinds < NO_ID), (False, kinds >= NO_ID))
        if rows.any()
    ]


def _id_hashing_to(bits: int, salt: int) -> int:
    """The inverse of `hashing.salted`."""
    for shift, factor in ((31, -0x6B2FB644ECCEEE15), (27, -0x40A7B892E31B1A47), (30, 1)):
        bits ^= bits >> shift ^ bits >> 2 * shift
        bits = bits * pow(factor, -1, _WORD) % _WORD
    identity = (bits - salt) * pow(-0x61C8864680B583EB, -1, _WORD)
    return (identity + _WORD // 2) % _WORD - _WORD // 2
