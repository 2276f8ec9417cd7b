"""The `(:LivecutGraph)` node: a graph's definition, its state and its latest result."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from livecut.db.database import Database
from livecut.writeback.fence import GRAPH_LABEL, Run
from livecut.writeback.layouts import Output, outputs_in

KEPT = "written"
"""The property that lists the outputs kept current."""
ONCE = "writtenOnce"
"""The property that lists the outputs written on request."""

_MATCH = f"MATCH (g:{GRAPH_LABEL} {{name: $name}})"


@dataclass(frozen=True)
class Summary:
    name: str
    properties: Mapping[str, Any]

    def outputs(self, *lists: str) -> set[Output]:
        """What livecut has written, or was about to write, for this graph."""
        found = (outputs_in(self.properties.get(key)) for key in lists or (KEPT, ONCE))
        return {output for outputs in found for output in outputs}


def read_summaries(database: Database) -> dict[str, Summary]:
    query = f"""MATCH (g:{GRAPH_LABEL}) WHERE g.name IS :: STRING NOT NULL
        RETURN g.name, properties(g) ORDER BY g.name"""
    return {name: Summary(name, properties) for name, properties in database.run(query)}


def read_summary(run: Run, name: str) -> Summary:
    rows = run(f"{_MATCH} RETURN properties(g)", name=name)
    return Summary(name, rows[0][0] if rows else {})


def store_definition(run: Run, name: str, config: Mapping[str, Any], state: str) -> None:
    query = f"MERGE (g:{GRAPH_LABEL} {{name: $name}}) ON CREATE SET g.state = $state"
    run(f"{query} SET g += $config", name=name, config=config, state=state)


def set_properties(run: Run, name: str, properties: Mapping[str, Any]) -> None:
    """A value of None removes its property."""
    run(f"{_MATCH} SET g += $properties", name=name, properties=properties)


def store_result(run: Run, name: str, properties: Mapping[str, Any]) -> None:
    query = f"{_MATCH} SET g += $properties, g.updatedAt = datetime.realtime()"
    run(query, name=name, properties=properties)


def record_outputs(run: Run, name: str, key: str, outputs: Iterable[Output]) -> None:
    """Outputs are recorded before they are written, so that a drop finds all that a kill left."""
    set_properties(run, name, {key: sorted(output.record() for output in outputs) or None})


def replace_state(run: Run, old: str, new: str) -> None:
    """On every graph."""
    query = f"MATCH (g:{GRAPH_LABEL}) WHERE g.state = $old SET g.state = $new"
    run(query, old=old, new=new)


def delete_summary(run: Run, name: str) -> None:
    run(f"{_MATCH} DETACH DELETE g", name=name)
