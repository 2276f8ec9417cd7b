"""From edge files to a sketch with named nodes: in this process, at several sites, or on Dask."""

import os

NAMED_MAGIC = b"LCNAMED\n"
PLAIN_MAGIC = b"LCSKETCH"


def is_saved_sketch(path: str | os.PathLike[str]) -> bool:
    """Whether `livecut sketch` or `GraphSketch.save` wrote this file. Pipes are left unread."""
    if os.fspath(path) == "-" or not os.path.isfile(path):
        return False
    with open(path, "rb") as file:
        return file.read(len(NAMED_MAGIC)) in (NAMED_MAGIC, PLAIN_MAGIC)
