"""Saving and restoring one graph's checkpoint."""

import json
import time
from collections.abc import Iterable
from threading import Lock

from livecut.service.ingest.replica import Replica
from livecut.service.recovery.checkpoint import Origin, read_checkpoint, write_checkpoint
from livecut.service.runtime.context import Context, log
from livecut.service.runtime.folder import set_aside
from livecut.service.runtime.tracker import Tracker
from livecut.service.values.status import RebuildReason
from livecut.sources.contract import Selection
from livecut.writeback.layouts import Output
from livecut_core.errors import FormatError


class Keeper:
    """Does nothing without a state folder."""

    def __init__(self, context: Context, tracker: Tracker, selection: Selection) -> None:
        definition = tracker.definition
        shape = {**selection.shape(), "epsilon": definition.epsilon, "seed": definition.seed}
        self.database_id = ""
        self.path = context.folder.checkpoint(definition.name) if context.folder else None
        self._shape = json.loads(json.dumps(shape))
        self._name = definition.name
        self._tracker = tracker
        self._lock = Lock()

    def restore(self) -> Replica | None:
        if self.path is None or not self.path.exists():
            return None
        try:
            origin, replica = read_checkpoint(self.path)
            if origin.graph != self._name:
                raise FormatError(f"it belongs to graph {origin.graph!r}")
            if origin.database != self.database_id:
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

    def save(self, replica: Replica, generation: int, outputs: Iterable[Output]) -> bool:
        """A failure is reported, and leaves the last checkpoint as it was."""
        with self._lock:
            # A replica that was given up may have drifted, so it must not outlive `discard`.
            if self.path is None or generation != self._tracker.position.generation:
                return False
            records = tuple(sorted(output.record() for output in outputs))
            try:
                origin = Origin(self._name, self.database_id, self._shape, records)
                write_checkpoint(self.path, origin, replica)
            except OSError as error:
                message = f"cannot write {self.path}: {error.strerror or error}."
                if message != self._tracker.status().checkpoint_error:
                    log.error("graph %r: %s The last checkpoint is kept.", self._name, message)
                self._tracker.update(checkpoint_error=message)
                return False
        self._tracker.update(checkpoint_at=time.time(), checkpoint_error=None)
        return True

    def discard(self) -> None:
        with self._lock:
            if self.path is not None:
                self.path.unlink(missing_ok=True)
