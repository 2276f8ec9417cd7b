"""Nodes that come and go, and what is known of each."""

from livecut_core.arrays import Floats, Ints
from livecut_core.jit import kernel
from livecut_core.kept.forest.labels import lists_are_possible
from livecut_core.kept.forest.records import (
    ALL_STALE,
    BLOCK_BITS,
    NODES,
    NONE,
    PRESENT,
    TREES,
    WORK,
    Forest,
    is_live_root,
    make_single,
    split_impact,
    tally,
    touch,
)
from livecut_core.kept.forest.trees import add_upward
from livecut_core.live.storage.nodes import STATE, row_of


@kernel
def admit(forest: Forest, rows: int, width: int, nodes: Ints) -> bool:
    """Give each of these nodes that is new a tree of its own. False if a list is impossible."""
    for node in nodes:
        record = forest.records[node]
        forest.stale[node >> BLOCK_BITS] = ALL_STALE
        if not record["flags"] & PRESENT:
            record["flags"] |= PRESENT
            make_single(record, forest.impacts[node])
            touch(record, node, forest.dirty, forest.figures)
            forest.figures[TREES] += 1
            forest.figures[NODES] += 1
    return lists_are_possible(rows, width, nodes)


@kernel
def dismiss(forest: Forest, rows: int, nodes: Ints) -> None:
    """Drop those of these nodes that the sketch no longer has. Their links have gone already."""
    for node in nodes:
        record = forest.records[node]
        if record["flags"] & PRESENT and not row_of(rows, node)[STATE]:
            record["flags"] &= ~PRESENT
            record["count"] = record["roots"] = 0
            touch(record, node, forest.dirty, forest.figures)
            forest.figures[TREES] -= 1
            forest.figures[NODES] -= 1


@kernel
def describe_nodes(
    forest: Forest, nodes: Ints, mask: int, flags: Ints, impacts: Floats, budget: int
) -> bool:
    """Set the flags in `mask`, and the impacts if there are any.

    Returns whether the sums were kept up, which they are only within the budget.
    """
    figures = forest.figures
    for place in range(len(nodes)):
        node = nodes[place]
        record, old = forest.records[node], forest.impacts[node]
        was_root = is_live_root(record)
        record["flags"] = record["flags"] & ~mask | flags[place]
        new = forest.impacts[node] = impacts[place] if len(impacts) else old
        if figures[WORK] > budget or not record["flags"] & PRESENT:
            continue
        tally(figures, record["redundancy"], old, -1)
        tally(figures, record["redundancy"], new, 1)
        touch(record, node, forest.dirty, figures)
        roots = int(is_live_root(record)) - int(was_root)
        if roots or new != old:
            (whole, part), (old_whole, old_part) = split_impact(new), split_impact(old)
            add_upward(forest, node, NONE, (0, 0, roots, whole - old_whole, part - old_part))
    return bool(figures[WORK] <= budget)
