"""The first load of a graph: scan it, see that it fits, and sketch it."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from tqdm import tqdm

from livecut.service.ingest.implied import ImpliedReplica
from livecut.service.ingest.replica import Replica
from livecut.service.runtime.context import Context, log
from livecut.service.runtime.tracker import Tracker
from livecut.sources.contract import Progress, Selection, Size, Source
from livecut_core.sketch import GraphSketch

_BAR_DELAY_SECONDS = 1.0


def load(
    context: Context,
    tracker: Tracker,
    source: Source,
    selection: Selection,
    seed: int,
    check: Callable[[], None],
) -> Replica:
    """`check` is called often, and may raise to abandon the load."""
    definition, began, most = tracker.definition, time.monotonic(), source.size()
    context.memory.admit(context.database, definition, selection, most)
    log.info("graph %r is being read through the source %r", definition.name, source.name)
    before = tracker.status().scanned

    with _bar(context, f"reading {definition.name}", most.relationships, check) as show:

        def scanned(count: int) -> None:
            tracker.update(scanned=before + count)
            show(count)

        scan = source.snapshot(scanned, context.options.state_dir)
    with scan:
        size = Size(len(scan.nodes), scan.relationship_count)
        admit = partial(context.memory.reserve, definition)
        kind = ImpliedReplica if definition.through_labels else Replica
        sketch = GraphSketch(definition.epsilon, seed)
        with _bar(context, f"sketching {definition.name}", size.relationships, check) as show:
            replica = kind.load(scan, sketch, definition, show, admit)
    seconds = time.monotonic() - began
    tracker.count(loads=1)
    tracker.update(load_seconds=seconds)
    figures = f"{size.nodes:,} nodes and {size.relationships:,} relationships in {seconds:.1f} s"
    log.info("graph %r loaded %s", definition.name, figures)
    return replica


@contextmanager
def _bar(context: Context, title: str, total: int, check: Callable[[], None]) -> Iterator[Progress]:
    with tqdm(
        desc=title,
        total=total,
        unit=" relationships",
        unit_scale=True,
        delay=_BAR_DELAY_SECONDS,
        leave=False,
        disable=None if context.options.progress else True,  # None: on a terminal only
    ) as bar:

        def show(count: int) -> None:
            check()
            bar.update(count - bar.n)

        yield show
