"""Input past these limits is refused before it can use up time or memory."""

MAX_LINE_BYTES = 16 * 2**20
"""Also for a quoted field, a GML string, and an XML tag or text."""
MAX_COLUMNS = 4096
MAX_NESTING = 100
"""XML elements or GML lists inside each other."""
MAX_UNUSED_NODES = 1_000_000
"""How many more nodes a header may declare than its edges have ends."""
