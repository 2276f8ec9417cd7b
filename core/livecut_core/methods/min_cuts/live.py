"""The live engine's minimum cut, which is exact wherever the cut is small."""

from livecut_core.analysis import min_cut
from livecut_core.methods.engine import live_method

METHOD = live_method(lambda snapshot, job: min_cut(snapshot, job.options.largest_component))
