"""Keep a sparsifier up to date as the graph changes, without decoding."""

from livecut_core.resample.kept import KeptSparsifier
from livecut_core.resample.last import LastSparsifier
from livecut_core.resample.refresh import Refresh
from livecut_core.resample.step import SparsifierStep

__all__ = ["KeptSparsifier", "LastSparsifier", "Refresh", "SparsifierStep"]
