"""What the command line says on standard error, Python says as warnings."""

import sys
import traceback
import warnings


class GuessWarning(UserWarning):
    """livecut chose how to read a graph, and says how. The keywords that it names settle it."""


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """At the caller's line, however deep in livecut we are."""
    depth = 1
    for frame, _ in traceback.walk_stack(sys._getframe()):
        if (frame.f_globals.get("__package__") or "").partition(".")[0] != "livecut":
            break
        depth += 1
    warnings.warn(message, category, stacklevel=depth)
