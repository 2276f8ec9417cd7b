"""What a graph costs the process. The constants are measured: see `benchmarks/footprint.py`."""

from livecut.service.definition import GraphDefinition
from livecut.sources.contract import Size
from livecut_core.live.parameters import estimate_nbytes, kept_per_node, table_cells

IDLE_BYTES = 310 * 2**20
"""Python, the libraries and the compiled kernels."""

_KEPT_NODE = 90
"""The kept forest, which counts as part of the live sketch."""
_NODE = 50
"""The numbering and the replica's other columns, with their copies."""
_COPIES = 2
"""One for decodes and long questions, and one for a checkpoint or an audit."""
_DECODED_NODE, _DECODED_EDGE = 20, 210
_OUTPUT_ROW = 70
_SLACK = 1.25
"""For the holes that each thread leaves in the heap."""


def sketch_bytes(definition: GraphDefinition, size: Size, epsilon: float) -> int:
    """An estimate of the live sketch, with what is kept beside it."""
    weighted = definition.weight is not None
    plain = estimate_nbytes(size.nodes, size.relationships, epsilon, weighted)
    return plain + _KEPT_NODE * size.nodes


def peak_bytes(definition: GraphDefinition, size: Size, live: int) -> int:
    """The most that a graph adds to an idle process, if its sketch takes `live` bytes."""
    nodes, epsilon = size.nodes, definition.epsilon
    copies = _COPIES * max(0, live - _KEPT_NODE * nodes)
    # A decode finds every edge of a sparse part, and a few tables' worth at a dense node.
    found = min(size.relationships, nodes * table_cells(epsilon))
    pairs = min(size.relationships, int(nodes * kept_per_node(epsilon)))
    rows = sum(nodes if output.kind.is_on_nodes else pairs for output in definition.outputs)
    decode = _DECODED_NODE * nodes + _DECODED_EDGE * found
    return int(_SLACK * (live + _NODE * nodes + copies + decode + _OUTPUT_ROW * rows))
