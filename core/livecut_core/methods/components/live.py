"""The live engine's components."""

from livecut_core.analysis import components
from livecut_core.methods.engine import live_method

METHOD = live_method(lambda snapshot, _: components(snapshot))
