"""A line in the log when a graph's minimum cut has moved."""

import math
import time

from livecut.service.runtime.context import log
from livecut.service.values.answer import Answer

_QUIET_SECONDS = 10.0
"""Under steady writes every answer differs a little."""


class AnswerLog:
    """A hook for `Service.on_answer`."""

    def __init__(self) -> None:
        self._last: dict[str, tuple[str, bool, float]] = {}

    def __call__(self, answer: Answer) -> None:
        cut, now = answer.min_cut, time.monotonic()
        if cut is None:
            text = "fewer than two nodes"
        elif cut.exact:
            text = f"minimum cut {cut.value:g} (exact)"
        else:
            text = f"minimum cut {cut.value:g} ({cut.lower_bound:g} to {cut.upper_bound:g})"
        split = answer.component_count > 1
        last_text, was_split, when = self._last.get(answer.name, ("", False, -math.inf))
        if split != was_split or (text != last_text and now - when > _QUIET_SECONDS):
            self._last[answer.name] = text, split, now
            size = f"{answer.node_count:,} nodes and {answer.relationship_count:,} relationships"
            log.info("graph %r has %s: %s", answer.name, size, text)
