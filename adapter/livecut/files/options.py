"""What a user can say about a file. Whatever is left as None is found from the file itself."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

FORMATS = (
    *("delimited", "parquet", "xlsx", "json", "graphml", "gexf", "gml", "pajek", "edgelist"),
    *("adjlist", "matrix", "mtx", "metis", "dimacs", "konect", "tntp"),
)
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
    """The node attribute, or the column of a table of nodes, that names them."""
    time_format: str | None = None
    time_unit: str | None = None
    sheet: str | None = None
    two_sides: bool | None = None
    """Whether sources and targets are separate id spaces."""
    through: str | None = None
    """"source" or "target": the ends that are passed through. They get an id space of their own."""
    max_group_size: int | None = None
    """With `through`, a middle node with more edges than this is left out."""
    node_tables: tuple[str, ...] = ()
    node_id: str | None = None
    roots: tuple[str, ...] = ()
    root_where: tuple[str, ...] = ()
    """Tests on a node's columns, such as mw>=2000. One that passes any is a root."""
    root_labels: tuple[str, ...] = ()
    impact: str | None = None
    status: str | None = None
    down_values: tuple[str, ...] = ()
    up_values: tuple[str, ...] = ()
    merge_parallel: bool = False
    all_columns: bool = False
    """Whether to keep every column of edges and nodes, for a copy of the whole file."""
    of_nodes: bool = False
    """Whether the file at hand has a node in each row."""
    names: tuple[str, ...] = ()
    """The header of the file at hand, if another file holds it."""

    @property
    def describes_nodes(self) -> bool:
        """Whether the nodes' attributes are needed, and not only their ids."""
        asked = self.root_where, self.root_labels, self.impact, self.status, self.node_names
        return any(asked) or self.all_columns

    def for_node_table(self) -> "ReadOptions":
        """Layout and columns are the edges'; a table of nodes has its own."""
        keep = self.describes_nodes
        return ReadOptions(
            encoding=self.encoding, node_id=self.node_id, all_columns=keep, of_nodes=True
        )
