"""What a user can say about a file. Whatever is left as None is found from the file itself."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

FORMATS = ("delimited", "parquet", "mtx", "metis", "dimacs", "graphml", "gml", "edgelist")
TIME_UNITS = {"ns": 1e-9, "us": 1e-6, "ms": 1e-3, "s": 1.0, "d": 86400.0}

Report: TypeAlias = Callable[[str], None]
"""Takes a remark for the user, such as which columns were taken."""


@dataclass(frozen=True)
class ReadOptions:
    """A column is given by name, or by number from 1. "none" leaves an optional one unused."""

    source: str | None = None
    target: str | None = None
    weight: str | None = None
    op: str | None = None
    id: str | None = None
    time: str | None = None
    """Times are read only if this is set. "auto" looks for a usual name."""
    where: tuple[str, ...] = ()
    """Row filters, each COLUMN=VALUE or COLUMN!=VALUE."""
    default_weight: float | None = None
    format: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    header: bool | None = None
    comment: str | None = None
    decimal: str | None = None
    node_names: str | None = None
    """The node attribute of a GraphML or GML file that names its nodes."""
    time_format: str | None = None
    time_unit: str | None = None
