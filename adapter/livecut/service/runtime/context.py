"""What all the graphs of one service share."""

import logging
from collections.abc import Callable
from dataclasses import dataclass, field

from livecut.db.database import Database
from livecut.service.options import ServiceOptions
from livecut.service.runtime.folder import StateFolder
from livecut.service.runtime.listeners import Listeners
from livecut.service.runtime.memory import MemoryBudget
from livecut_core.errors import LivecutError

log = logging.getLogger("livecut.service")


@dataclass(frozen=True)
class Context:
    database: Database
    options: ServiceOptions
    memory: MemoryBudget
    folder: StateFolder | None
    listeners: Listeners = field(default_factory=Listeners)
    before_drop: list[Callable[[str], None]] = field(default_factory=list)

    def database_id(self) -> str:
        return str(self.database.run("CALL db.info() YIELD id")[0]["id"])


def explain(error: Exception) -> str:
    """The message for a failure. One that we did not foresee is also logged with its traceback."""
    if isinstance(error, LivecutError | OSError):
        return str(error)
    log.error("unexpected failure", exc_info=error)
    return f"unexpected {type(error).__name__}: {error}"
