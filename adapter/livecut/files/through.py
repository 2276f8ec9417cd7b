"""The graph that a file implies: two nodes are joined once for each node between them."""

from collections.abc import Callable

import numpy as np

from livecut.files.options import Report
from livecut.files.table import counted
from livecut_core.arrays import Bools, Ints
from livecut_core.errors import InputError
from livecut_core.implied import Paths, paths_through
from livecut_core.stream import Updates

DEFAULT_MAX_GROUP_SIZE = 10_000
"""As for a graph in the database."""


def implied_paths(
    edges: Updates,
    middle: Bools,
    max_group_size: int | None,
    named: Callable[[Ints], list[str]],
    report: Report,
) -> Paths:
    """Their ends are numbered by their place among the nodes that are not `middle`."""
    most = DEFAULT_MAX_GROUP_SIZE if max_group_size is None else max_group_size
    if not isinstance(most, int | np.integer) or most < 2:
        raise InputError(f"the largest group has a whole number of 2 or more edges, not {most!r}.")
    ends = edges.sources, edges.targets
    middles, others = np.where(middle[edges.sources], ends, ends[::-1])
    numbers = np.cumsum(~middle) - 1
    paths = paths_through(middles, numbers[others], edges.ids, edges.weights, most)
    if paths.left_out:
        largest = sorted(paths.left_out, key=paths.left_out.__getitem__, reverse=True)[:5]
        report(
            f"left out {counted(len(paths.left_out), 'middle node')} with over {most:,} edges, "
            f"such as {', '.join(named(np.array(largest)))}; a larger max group size takes them in."
        )
    return paths
