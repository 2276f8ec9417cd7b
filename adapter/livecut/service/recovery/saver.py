"""Saving and restoring one graph's checkpoint."""

import json
import time
from collections.abc import Iterable

from livecut.service.ingest.pairs import counts_pairs
from livecut.service.ingest.replica import Replica
from livecut.service.ingest.state import GraphState
from livecut.service.recovery.checkpoint import Origin, read_checkpoint, write_checkpoint
from livecut.service.runtime.context import Context, log
from livecut.service.runtime.folder import set_aside
from livecut.service.runtime.tracker import Tracker
from livecut.service.values.status import RebuildReason
from livecut.sources.contract import Selection
from livecut.writeback.layouts import Output
from livecut_core.errors import FormatError


class Saver:
    """Does nothing without a state folder."""

    def __init__(self, context: Context, tracker: Tracker, selection: Selection) -> None:
        definition = tracker.definition
        shape = {**selection.shape(), "epsilon": definition.epsilon, "seed": definition.seed}
        if counts_pairs(definition):
            shape["merge_parallel"] = True
        if definition.through_labels:
            shape["max_group_size"] = definition.max_group_size
        self.path = context.folder.checkpoint(definition.name) if context.folder else None
        self._shape = json.loads(json.dumps(shape))
        self._name = definition.name
        self._tracker = tracker
        self._listeners = context.listeners
        self._generation = 0
        """Of the replica in the file. One that was given up may have drifted."""
        self._ended = False

    def restore(self) -> Replica | None:
        if self.path is None or not self._is_wanted(self._generation) or not self.path.exists():
            return None
        try:
            origin, replica = read_checkpoint(self.path)
            if origin.graph != self._name:
                raise FormatError(f"it belongs to graph {origin.graph!r}")
            if origin.database != self._tracker.database_id:
                raise FormatError("it belongs to another database")
        except (FormatError, OSError) as error:
            self._tracker.report_rebuild(
                RebuildReason.CHECKPOINT,
                f"cannot use the checkpoint {self.path}: {str(error).rstrip('.')}. "
                f"It was set aside as {set_aside(self.path).name}.",
            )
            return None
        if origin.shape != self._shape:
            log.info("graph %r is defined differently than in its checkpoint", self._name)
            return None
        log.info("graph %r resumes from %s", self._name, self.path)
        self._tracker.update(checkpoint_at=self.path.stat().st_mtime)
        return replica

    def save(self, copy: GraphState, outputs: Iterable[Output]) -> bool:
        """A failure is reported, and leaves the last checkpoint as it was."""
        if self.path is None or not self._is_wanted(copy.generation):
            return False
        # A commit in the checkpoint is never judged again, so the listeners must have had it.
        if not self._listeners.flush():
            return self._fail("the listeners are too far behind to save a checkpoint.")
        records = tuple(sorted(output.record() for output in outputs))
        try:
            origin = Origin(self._name, self._tracker.database_id, self._shape, records)
            write_checkpoint(self.path, origin, copy.replica)
        except OSError as error:
            return self._fail(f"cannot write {self.path}: {error.strerror or error}.")
        if not self._is_wanted(copy.generation):
            self.discard()
            return False
        self._generation = copy.generation
        self._tracker.update(checkpoint_at=time.time(), checkpoint_error=None)
        return True

    def discard(self) -> None:
        if self.path is not None:
            self.path.unlink(missing_ok=True)

    def end(self) -> None:
        """Discard the checkpoint, and any that is still being written."""
        self._ended = True
        self.discard()

    def _is_wanted(self, generation: int) -> bool:
        return generation == self._tracker.position.generation and not self._ended

    def _fail(self, message: str) -> bool:
        if message != self._tracker.status().checkpoint_error:
            log.error("graph %r: %s The last checkpoint is kept.", self._name, message)
        self._tracker.update(checkpoint_error=message)
        return False
