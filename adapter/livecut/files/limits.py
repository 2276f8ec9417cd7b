"""Input past these limits is refused before it can use up time or memory."""

MAX_LINE_BYTES = 16 * 2**20
"""Also for a quoted field, a GML string, and an XML tag or text."""
MAX_COLUMNS = 4096
MAX_NESTING = 100
"""XML elements, GML lists or JSON values inside each other."""
MAX_DOCUMENT_BYTES = 512 * 2**20
"""A JSON document or an unpacked workbook, which are held whole."""
MAX_UNUSED_NODES = 1_000_000
"""How many more nodes a header may declare than its edges have ends."""
