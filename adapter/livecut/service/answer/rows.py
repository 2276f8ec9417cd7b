"""From the sketch's node numbers to rows under Neo4j's ids."""

import numpy as np

from livecut.service.values.numbering import Numbering
from livecut.writeback.difference import Rows
from livecut_core.arrays import Floats, Ints


def pair_rows(numbering: Numbering, sources: Ints, targets: Ints, weights: Floats) -> Rows:
    return Rows.of(numbering.ids[sources], numbering.ids[targets], weights)


def node_rows(numbering: Numbering, nodes: Ints, values: Floats) -> Rows:
    ids = numbering.ids[nodes]
    return Rows(ids, ids, values, np.full(len(ids), -1))


def side_rows(numbering: Numbering, nodes: Ints, side: Ints) -> Rows:
    """1 for the nodes of `side`, and 0 for the rest of `nodes`."""
    return node_rows(numbering, nodes, np.isin(nodes, side).astype(np.float64))
