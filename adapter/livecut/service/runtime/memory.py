"""The limit on the memory that all sketches together may take."""

import math
from contextlib import suppress
from pathlib import Path

import psutil
from tqdm import tqdm

from livecut.db.database import Database
from livecut.db.names import any_of
from livecut.service.definition import GraphDefinition
from livecut.sources.contract import Selection, Size
from livecut_core.errors import MemoryLimitError
from livecut_core.live.parameters import epsilon_that_fits, estimate_nbytes

_CGROUP_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def default_limit() -> int:
    """A quarter of the machine or container: decoding, checkpoints and audits work on copies."""
    limits = [int(psutil.virtual_memory().total)]
    for path in _CGROUP_LIMITS:
        with suppress(OSError, ValueError):
            limits.append(int(Path(path).read_text()))
    return min(limits) // 4


class MemoryBudget:
    def __init__(self, limit: int | None) -> None:
        self.limit = limit or default_limit()
        self._used: dict[str, int] = {}

    def free(self, name: str = "") -> int:
        """The bytes that the graphs other than `name` leave."""
        others = sum(used for graph, used in list(self._used.items()) if graph != name)
        return max(0, self.limit - others)

    def release(self, name: str) -> None:
        self._used.pop(name, None)

    def reserve(self, definition: GraphDefinition, size: Size, nbytes: int | None = None) -> None:
        """Note what a sketch takes or, without `nbytes`, will take. Raises if that is too much."""
        self._used[definition.name] = self._check(definition, size, nbytes)

    def admit(
        self, database: Database, definition: GraphDefinition, selection: Selection, most: Size
    ) -> None:
        """Refuse, before any scan, a graph that will not fit. `most` may be far too high."""
        if estimate_bytes(definition, most) > self.free(definition.name):
            self._check(definition, count_selection(database, selection))

    def _check(self, definition: GraphDefinition, size: Size, nbytes: int | None = None) -> int:
        estimate, free = estimate_bytes(definition, size), self.free(definition.name)
        needed = estimate if nbytes is None else nbytes
        if needed <= free:
            return needed
        # Where the real sketch has outgrown its estimate, one with another epsilon will too.
        room = free * min(estimate, needed) // needed
        weighted = definition.weight is not None
        fitting = epsilon_that_fits(size.nodes, size.relationships, room, weighted)
        advice = "No epsilon would fit: follow fewer nodes"
        if fitting is not None and fitting > definition.epsilon:
            advice = f"Epsilon {math.ceil(round(fitting * 100, 6)) / 100:g} would fit: use that"
        counts = f"{size.nodes:,} nodes, {size.relationships:,} relationships"
        raise MemoryLimitError(
            f"graph {definition.name!r} ({counts}) needs about {format_bytes(needed)} at epsilon "
            f"{definition.epsilon:g}, and the memory limit leaves {format_bytes(free)}. "
            f"{advice}, or raise --memory-limit."
        )


def estimate_bytes(definition: GraphDefinition, size: Size) -> int:
    weighted = definition.weight is not None
    return estimate_nbytes(size.nodes, size.relationships, definition.epsilon, weighted)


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
