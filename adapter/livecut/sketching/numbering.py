"""How node names are numbered, so that sites agree without having met.

A sketch's tables hold sums of node numbers, which cannot be changed afterwards. Names are
therefore numbered in sorted order: the same nodes get the same numbers everywhere.
"""

import os
import unicodedata
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from livecut.files import arrow
from livecut.files.names import NodeNames
from livecut_core.errors import InputError


def extended(agreed: NodeNames, *others: NodeNames) -> NodeNames:
    """`agreed` as it is, then the other names, sorted by length and bytes so that 9 precedes 10."""
    names = pa.concat_arrays([agreed.array[:0], *(other.array for other in others)])
    order = pc.sort_indices(names)
    names = names.take(order)
    lengths = np.diff(arrow.to_bytes(names)[0])
    result = NodeNames.of(agreed.array)
    result.add(arrow.take(names, np.argsort(lengths, kind="stable")))
    return result


def in_order(*names: NodeNames) -> NodeNames:
    return extended(NodeNames(), *names)


def agree(first: NodeNames, second: NodeNames) -> bool:
    """Whether every number that both use stands for the same name."""
    shared = min(len(first), len(second))
    return bool(first.array[:shared].equals(second.array[:shared]))


def read_node_list(path: str | os.PathLike[str]) -> NodeNames:
    """One name a line, in any order."""
    try:
        lines = Path(path).read_text(encoding="utf-8-sig").split("\n")
    except UnicodeDecodeError:
        raise InputError(f"{os.fspath(path)}: a list of nodes must be UTF-8 text.") from None
    names = (unicodedata.normalize("NFC", line.strip()) for line in lines)
    return in_order(NodeNames.of(filter(None, names)))
