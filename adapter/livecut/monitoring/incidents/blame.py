"""What an incident is put down to, in a form that can be stored and joined with another."""

from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

LISTED = 100
"""A message lists at most this many nodes, and as many of each kind of cause."""

LostLink: TypeAlias = tuple[int, str, int, int]
"""A relationship's id, what happened to it, and the ids of its start and its end."""
LostNode: TypeAlias = tuple[int, str]


@dataclass(frozen=True)
class Blame:
    """The default says that nothing is known, as after a gap."""

    known: bool = False
    commits: int = 0
    """How many were judged together."""
    links: tuple[LostLink, ...] = ()
    nodes: tuple[LostNode, ...] = ()
    link_count: int = 0
    node_count: int = 0
    """These two count also what is not listed."""
    user: str | None = None
    metadata: dict[str, Any] = field(default_factory=dict)
    cursor: str = ""
    """Tells one commit from another."""
    database: str = ""
    """The part of an element id that names the database."""

    @classmethod
    def from_record(cls, record: dict[str, Any]) -> "Blame":
        """From what `asdict` and JSON have made of it."""
        lists = {key: tuple(map(tuple, record[key])) for key in ("links", "nodes")}
        return cls(**{**record, **lists})

    def joined(self, other: "Blame") -> "Blame":
        """For two incidents that are reported as one."""
        links, repeated_links = _union(self.links, other.links)
        joint = replace(
            self, links=links, link_count=self.link_count + other.link_count - repeated_links
        )
        if other.cursor == self.cursor:
            # The loose parts of one commit differ only in their links.
            return joint
        nodes, repeated_nodes = _union(self.nodes, other.nodes)
        return replace(
            joint,
            known=self.known and other.known,
            commits=self.commits + other.commits,
            nodes=nodes,
            node_count=self.node_count + other.node_count - repeated_nodes,
            user=self.user if self.user == other.user else None,
            metadata=self.metadata if self.metadata == other.metadata else {},
            cursor=other.cursor,
            database=self.database or other.database,
        )


def _union(first: tuple[Any, ...], second: tuple[Any, ...]) -> tuple[tuple[Any, ...], int]:
    """The first `LISTED` of both, and how many they have in common."""
    new = tuple(item for item in second if item not in first)
    return (first + new)[:LISTED], len(second) - len(new)
