"""The limit on the memory that the whole process may take, and what a graph takes of it."""

import logging
import math
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import psutil
from tqdm import tqdm

from livecut.db.database import Database
from livecut.db.names import any_of
from livecut.service.definition import GraphDefinition
from livecut.service.runtime.footprint import IDLE_BYTES, peak_bytes, sketch_bytes
from livecut.sources.contract import Selection, Size
from livecut_core.errors import MemoryLimitError

log = logging.getLogger("livecut.service")

_CGROUP_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")
_DEFAULT_SHARE = 0.75


def default_limit() -> int:
    limits = [int(psutil.virtual_memory().total)]
    for path in _CGROUP_LIMITS:
        with suppress(OSError, ValueError):
            limits.append(int(Path(path).read_text()))
    return int(_DEFAULT_SHARE * min(limits))


@dataclass(frozen=True)
class Forecast:
    needed: int
    """Bytes for a process with this graph alone, at its peak."""
    free: int
    """What the other graphs leave of the limit."""
    epsilon: float | None
    """The smallest, in hundredths, at which it fits."""


class MemoryBudget:
    """A limit that not even an idle process could keep is taken to be for the sketches alone."""

    def __init__(self, limit: int | None) -> None:
        self.limit = limit or default_limit()
        self._used: dict[str, int] = {}
        self._idle = IDLE_BYTES if self.limit > IDLE_BYTES else 0
        if not self._idle:
            log.warning(
                "the service takes %s with no graph, so the memory limit of %s is applied to the "
                "sketches alone.",
                *map(format_bytes, (IDLE_BYTES, self.limit)),
            )

    def free(self, name: str = "") -> int:
        """The bytes that the graphs other than `name` leave."""
        others = sum(used for graph, used in list(self._used.items()) if graph != name)
        return max(0, self.limit - others)

    def forecast(self, definition: GraphDefinition, size: Size, scale: float = 1.0) -> Forecast:
        """`scale` is by how much the real sketch has outgrown its estimate."""

        def needed(epsilon: float) -> int:
            nbytes = math.ceil(scale * sketch_bytes(definition, size, epsilon))
            return self._idle + self._share(replace(definition, epsilon=epsilon), size, nbytes)

        free, steps = self.free(definition.name), (n / 100 for n in range(1, 101))
        fitting = next((epsilon for epsilon in steps if needed(epsilon) <= free), None)
        return Forecast(needed(definition.epsilon), free, fitting)

    def release(self, name: str) -> None:
        self._used.pop(name, None)

    def reserve(self, definition: GraphDefinition, size: Size, nbytes: int | None = None) -> None:
        """Note a graph whose sketch takes `nbytes`, or will. Raises if that is too much."""
        self._used[definition.name] = self._check(definition, size, nbytes)

    def admit(
        self, database: Database, definition: GraphDefinition, selection: Selection, most: Size
    ) -> None:
        """Refuse, before any scan, a graph that will not fit. `most` may be far too high."""
        share = self._share(definition, most, sketch_bytes(definition, most, definition.epsilon))
        if self._idle + share > self.free(definition.name):
            self._check(definition, count_selection(database, selection))

    def _share(self, definition: GraphDefinition, size: Size, nbytes: int) -> int:
        return peak_bytes(definition, size, nbytes) if self._idle else nbytes

    def _check(self, definition: GraphDefinition, size: Size, nbytes: int | None = None) -> int:
        if nbytes is None:
            nbytes = sketch_bytes(definition, size, definition.epsilon)
        share, free = self._share(definition, size, nbytes), self.free(definition.name)
        if self._idle + share <= free:
            return share
        scale = max(1.0, nbytes / max(1, sketch_bytes(definition, size, definition.epsilon)))
        fitting = self.forecast(definition, size, scale).epsilon
        advice = "No epsilon would fit: follow fewer nodes"
        if fitting is not None and fitting > definition.epsilon:
            advice = f"Epsilon {fitting:g} would fit: use that"
        counts = f"{size.nodes:,} nodes, {size.relationships:,} relationships"
        raise MemoryLimitError(
            f"graph {definition.name!r} ({counts}) needs about "
            f"{format_bytes(self._idle + share)} at epsilon {definition.epsilon:g}, and the "
            f"memory limit leaves {format_bytes(free)}. {advice}, or raise --memory-limit."
        )


def count_selection(database: Database, selection: Selection) -> Size:
    node, link = f"(a{any_of(selection.labels)})", f"[r{any_of(selection.types)}]"
    other, followed = f"({any_of(selection.labels)})", "NOT type(r) IN $ignored"
    linked = "true" if selection.labels else f"EXISTS {{ (a)-{link}-() WHERE {followed} }}"
    [(nodes, relationships)] = database.run(
        f"""RETURN COUNT {{ MATCH {node} WHERE {linked} }},
            COUNT {{ MATCH {node}-{link}->{other} WHERE {followed} }}""",
        ignored=list(selection.ignored_types),
    )
    return Size(nodes, relationships)


def format_bytes(count: int) -> str:
    if count < 1000:
        return f"{count} bytes"
    return str(tqdm.format_sizeof(count, "iB", 1024))
