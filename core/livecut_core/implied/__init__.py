"""Graphs that are implied, not stored: two *ends* are joined once for each path through a *middle*.

A middle node's relationships to ends are its *group*. A group of d makes d(d - 1)/2 paths, which
are made in bounded batches and never all held.
"""

from livecut_core.implied.graph import ImpliedGraph
from livecut_core.implied.paths import Paths, paths_through

__all__ = ["ImpliedGraph", "Paths", "paths_through"]
