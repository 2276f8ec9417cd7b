"""The mend thread: it asks the source where others have written to the outputs, and looks there."""

import time
from collections.abc import Callable

from livecut.db.errors import DatabaseError, ForbiddenError, MissingPluginError
from livecut.service.runtime.context import explain, log
from livecut.service.runtime.deadline import DeadlineError
from livecut.service.runtime.tracker import Tracker, UnavailableError
from livecut.writeback.difference import Rows
from livecut.writeback.touched import Touched

ASK_SECONDS = 1.0
_FAILED_SECONDS = 60.0


class Mender:
    """`survey` has what is wrong at these places mended. Given None, it looks everywhere."""

    def __init__(
        self, tracker: Tracker, touched: Touched, survey: Callable[[Rows | None], object]
    ) -> None:
        self._tracker = tracker
        self._touched = touched
        self._survey = survey
        self._missed = False

    def run(self) -> None:
        pause = ASK_SECONDS
        while not self._tracker.stopping.wait(pause):
            began = time.monotonic()
            try:
                self._step()
                # Someone who keeps overwriting the outputs must not get all of the database's time.
                pause = max(ASK_SECONDS, time.monotonic() - began)
            except (MissingPluginError, ForbiddenError):
                pause = _FAILED_SECONDS  # An older plugin, say. The regular surveys remain.
            except (DatabaseError, DeadlineError, UnavailableError) as error:
                log.debug("graph %r: %s", self._tracker.definition.name, error)
                pause = ASK_SECONDS
            except Exception as error:
                log.warning("graph %r: %s", self._tracker.definition.name, explain(error))
                pause = _FAILED_SECONDS

    def _step(self) -> None:
        status = self._tracker.status()
        if not status.connected:
            return
        places = self._touched.take(status.source or "", self._tracker.definition.outputs)
        # The source tells of each place only once, so any that are passed over must be made up for.
        missed = self._missed
        self._missed = missed or places is None or len(places) > 0
        if self._tracker.usable_answer() is not None:
            self._survey(None if missed else places)
            self._missed = False
