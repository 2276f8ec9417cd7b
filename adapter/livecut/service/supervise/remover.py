"""The thread that removes all that livecut wrote for a graph."""

from collections.abc import Iterable
from threading import Event, Thread

from livecut.service.runtime.context import Context, explain, log
from livecut.service.runtime.deadline import Backoff, Deadline, DeadlineError
from livecut.sources.contract import Selection
from livecut.writeback.fence import Fence, FencedError
from livecut.writeback.layouts import Output
from livecut.writeback.mirror import Mirror
from livecut.writeback.summary import delete_summary


class Remover(Thread):
    """With a `token` the summary node goes last, so that a kill only delays the rest.

    Without one, the summary node is gone already. Unless that is `for_good`, the graph is about to
    be defined again, and extensions keep what they have stored for it.
    """

    def __init__(
        self,
        context: Context,
        graph: str,
        outputs: Iterable[Output],
        token: str | None,
        for_good: bool,
    ) -> None:
        super().__init__(name="livecut-drop", daemon=True)
        self.outputs = set(outputs)
        self.error: str | None = None
        self.stopping = Event()
        running = Deadline(cancelled=self.stopping.is_set)
        self._fence = Fence(context.database, graph, token, running.check)
        self._hooks = context.before_drop if for_good else []
        self._mirrors = [Mirror(self._fence, output, Selection()) for output in self.outputs]
        self._checkpoint = context.folder.checkpoint(graph) if context.folder else None

    def run(self) -> None:
        retries = Backoff(longest=15.0)
        while not self.stopping.is_set():
            try:
                return self._remove()
            except (DeadlineError, FencedError):
                return None
            except Exception as error:
                if (message := explain(error)) != self.error:
                    log.warning("graph %r is not dropped yet: %s", self._fence.name, message)
                self.error = message
                self.stopping.wait(retries.pause())

    def _remove(self) -> None:
        fence = self._fence
        for hook in self._hooks:
            hook(fence.name)
        while self._mirrors:
            self._mirrors[-1].clear()
            self._mirrors.pop()
        if self._checkpoint is not None:
            self._checkpoint.unlink(missing_ok=True)
        if fence.token is not None:
            delete_summary(fence.run, fence.name)
        log.info("graph %r was dropped", fence.name)
