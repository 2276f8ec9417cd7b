"""The live engine's sparsifier."""

from livecut_core.methods.engine import live_method

METHOD = live_method(lambda snapshot, _: snapshot.sparsifier())
