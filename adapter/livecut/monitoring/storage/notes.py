"""The row that each graph has, beside its incidents and its history."""

from typing import Any, Literal, TypeAlias

from livecut.monitoring.storage.store import Statement, Store, once

Column: TypeAlias = Literal["cursor", "alarm", "seen"]


def read(store: Store, column: Column) -> dict[str, Any]:
    """By graph."""
    return dict(store.read(f"SELECT name, {column} FROM graphs WHERE {column} IS NOT NULL"))


def written(graph: str, column: Column, value: str | float) -> Statement:
    query = f"""INSERT INTO graphs (name, {column}) VALUES (?, ?)
        ON CONFLICT (name) DO UPDATE SET {column} = excluded.{column}"""
    return once(query, graph, value)


def graphs(store: Store) -> list[str]:
    return [name for (name,) in store.read("SELECT name FROM graphs")]


def erased(graph: str) -> list[Statement]:
    """Everything about a graph but its messages, which may be unsent, and word of its end."""
    return [
        once(
            "DELETE FROM nodes WHERE incident IN (SELECT id FROM incidents WHERE graph = ?)", graph
        ),
        once("DELETE FROM incidents WHERE graph = ? AND rule != 'ended'", graph),
        once("DELETE FROM history WHERE graph = ?", graph),
        once("DELETE FROM graphs WHERE name = ?", graph),
    ]
