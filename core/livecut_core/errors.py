"""Errors whose message is meant for the user. Importing them loads nothing else."""


class LivecutError(Exception):
    """A failure with a known cause. The message names it and says what to do."""


class InputError(LivecutError, ValueError):
    """An argument, edge or file that livecut cannot take."""


class TooFewNodesError(InputError):
    """A cut was asked of a graph with fewer than two nodes."""


class StreamError(InputError):
    """The updates describe no graph: say, an edge was deleted but never inserted."""


class DecodeError(LivecutError):
    """This seed's hashes collided on this graph. Another seed will work."""


class FormatError(InputError):
    """Saved bytes are damaged, truncated, foreign or from a newer release."""


class MemoryLimitError(LivecutError):
    """The work would not fit in the memory allowed."""


class RepeatedPairWarning(UserWarning):
    """A pair was inserted twice without ids. This answer is exact, but a sampled one would fail."""
