"""All that is carried from one answer to the next, and so must hear of each change."""

from dataclasses import dataclass

from livecut_core.arrays import Ints
from livecut_core.kept.connectivity import Connectivity
from livecut_core.kept.tracking import Tracking
from livecut_core.live.storage.entries import Layout
from livecut_core.live.update.batch import Batch
from livecut_core.live.update.changes import ChangeLog
from livecut_core.recheck import LastCut
from livecut_core.resample import KeptSparsifier, LastSparsifier


@dataclass(eq=False)
class Followers:
    kept: Connectivity | None = None
    tracking: Tracking | None = None
    sparsifier: KeptSparsifier | None = None
    last_cut: LastCut | None = None
    last_sparsifier: LastSparsifier | None = None
    since_snapshot: ChangeLog | None = None
    asked_for_cut: bool = False

    def note(self, batch: Batch, layout: Layout, new_nodes: Ints | None) -> None:
        if self.tracking:
            self.tracking.note(batch, new_nodes)
        if self.sparsifier:
            self.sparsifier.note(batch, layout)
        if self.last_cut and not self.last_cut.log.note(batch, layout):
            self.last_cut = None
        if self.last_sparsifier and not self.last_sparsifier.log.note(batch, layout):
            self.last_sparsifier = None
        if self.since_snapshot is not None and not self.since_snapshot.note(batch, layout):
            self.since_snapshot = None

    def note_added(self, nodes: Ints) -> None:
        if self.tracking:
            self.tracking.note_added(nodes)

    def note_removed(self, nodes: Ints) -> None:
        self.last_cut = self.since_snapshot = None
        if self.tracking:
            self.tracking.note_removed(nodes)
        if self.sparsifier:
            self.sparsifier.note_removed(nodes)

    def forget(self) -> None:
        """The sketch has changed in ways that were not noted."""
        if self.tracking:
            self.tracking.forget()
        if self.sparsifier:
            self.sparsifier.forget()
        self.last_cut = self.last_sparsifier = self.since_snapshot = None
