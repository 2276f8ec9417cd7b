"""The live sketch: the one object through which a stream is fed and asked."""

from livecut_core.sketch.asking import GraphSketch

__all__ = ["GraphSketch"]
