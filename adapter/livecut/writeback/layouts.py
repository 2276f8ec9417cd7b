"""The ways in which results sit on a user's graph, each as its Cypher.

A writing query gets rows as `i`, `low`, `high`, `value` and `handle`. Neo4j reuses ids, so it
checks what an id names now before it touches it.
"""

import json
from contextlib import suppress
from dataclasses import dataclass
from enum import StrEnum

from livecut.db.names import any_of, check_name, quote
from livecut.sources import cypher
from livecut.sources.contract import OWNER_PROPERTY, Selection


class Kind(StrEnum):
    RELATIONSHIPS = "writeRelationshipType"
    RELATIONSHIP_PROPERTY = "writeRelationshipProperty"
    SIDES = "writeProperty"
    REDUNDANCY = "writeRedundancyProperty"

    @property
    def is_on_nodes(self) -> bool:
        return self in (Kind.SIDES, Kind.REDUNDANCY)


@dataclass(frozen=True)
class Output:
    """A name in the database that a graph writes under."""

    kind: Kind
    name: str
    types: tuple[str, ...] = ()
    """For a relationship property, the types that may have it. Empty for all."""

    def __str__(self) -> str:
        return f"{self.kind} {self.name!r}"

    def record(self) -> str:
        """As text for the summary node, which must outlive any change of definition."""
        return json.dumps([self.kind, self.name, *self.types], ensure_ascii=False)


def outputs_in(records: object) -> set[Output]:
    """The inverse of `Output.record`, on a list. What someone has garbled is passed over."""
    outputs = set()
    for record in records if isinstance(records, list | tuple) else ():
        with suppress(ValueError, TypeError):
            kind, name, *types = map(check_name, json.loads(record))
            outputs.add(Output(Kind(kind), name, tuple(types)))
    return outputs


def aside_name(output: Output) -> str:
    """The property that holds the user's own value while a node has the output's."""
    return f"livecutSaved_{output.name}"


@dataclass(frozen=True)
class Aside:
    """How a user's values make way for an output on nodes, and come back."""

    in_the_way: str
    """Returns, as `Layout.read` does, the members that have a value and none set aside."""
    save: str
    held: str
    """Returns the nodes that have a value set aside."""
    give_back: str


@dataclass(frozen=True)
class Layout:
    read: str
    """Returns source, target, value and handle of all that is stored."""
    read_at: str
    """The same, of what is stored between `low` and `high`."""
    taken: str
    """Returns a row if the name is in use for the user's own data."""
    find: str
    """Leaves the rows that are still stored, for `update` or `remove` to follow."""
    update: str
    remove: str
    create: str
    """Leaves the rows that it could write, with their `handle`."""
    aside: Aside | None = None


def layout_of(output: Output, selection: Selection) -> Layout:
    build = {
        Kind.RELATIONSHIPS: _relationships,
        Kind.RELATIONSHIP_PROPERTY: _relationship_property,
        Kind.SIDES: _node_property,
        Kind.REDUNDANCY: _node_property,
    }
    return build[output.kind](output, selection)


_PAIR = "MATCH (a) WHERE id(a) = low MATCH (b) WHERE id(b) = high WITH a, b"
_RELATIONSHIP = """
    MATCH (a)-[r]->(b) WHERE id(r) = handle
    WITH * WHERE [id(a), id(b)] IN [[low, high], [high, low]]"""


def _relationships(output: Output, selection: Selection) -> Layout:
    kind, owner = quote(output.name), quote(OWNER_PROPERTY)
    stored = f"""WHERE r.{owner} = $graph
        RETURN id(a), id(b), coalesce(toFloatOrNull(r.weight), -1.0), id(r)"""
    return Layout(
        read=f"MATCH (a)-[r:{kind}]->(b) {stored}",
        read_at=f"{_PAIR} MATCH (a)-[r:{kind}]-(b) {stored}",
        taken=f"MATCH ()-[r:{kind}]->() WHERE r.{owner} IS NULL RETURN 1 LIMIT 1",
        find=f"{_RELATIONSHIP} AND r:{kind} AND r.{owner} = $graph",
        update="SET r.weight = value",
        remove="DELETE r",
        create=f"""{_ends(selection)}
            CREATE (a)-[r:{kind} {{weight: value, {owner}: $graph}}]->(b)
            WITH i, id(r) AS handle""",
    )


def _relationship_property(output: Output, selection: Selection) -> Layout:
    key, types = f"r.{quote(output.name)}", any_of(output.types)
    followed = f"r.{quote(OWNER_PROPERTY)} IS NULL"
    if selection.weight is not None:
        followed += f" AND $lightest <= {cypher.weight(selection, 'r')} < $heaviest"
    if selection.status is not None:
        followed += f" AND NOT {cypher.is_down(selection, 'r')}"
    stored = f"WHERE {key} IS :: FLOAT NOT NULL RETURN id(a), id(b), {key}, id(r)"
    return Layout(
        read=f"MATCH (a)-[r{types}]->(b) {stored}",
        read_at=f"{_PAIR} MATCH (a)-[r{types}]-(b) {stored}",
        taken=f"MATCH ()-[r{types}]->() WHERE {key} IS NOT NULL RETURN 1 LIMIT 1",
        find=f"{_RELATIONSHIP} AND {key} IS NOT NULL" + (f" AND r{types}" if types else ""),
        update=f"SET {key} = value",
        remove=f"REMOVE {key}",
        create=f"""{_ends(selection)}
            CALL (a, b) {{ MATCH (a)-[r{types}]-(b) WHERE {followed} RETURN r LIMIT 1 }}
            SET {key} = value
            WITH i, id(r) AS handle""",
    )


def _node_property(output: Output, selection: Selection) -> Layout:
    key, saved = f"a.{quote(output.name)}", f"a.{quote(aside_name(output))}"
    values = [0, 1] if output.kind is Kind.SIDES else [0, 1, 2]
    marked, member = f"{key} IN {values} AND NOT {cypher.is_own('a')}", _member("a", selection)
    node, nodes = "MATCH (a) WHERE id(a) = low WITH *", "RETURN id(a), id(a) AS b, 0, -1"
    stored = f"WHERE {marked} RETURN id(a), id(a) AS b, {key}, id(a) AS handle"
    return Layout(
        read=f"MATCH (a) {stored}",
        read_at=f"{node} {stored}",
        taken=f"MATCH (a) WHERE {marked} AND NOT {member} RETURN 1 LIMIT 1",
        find=f"{node} WHERE {marked}",
        update=f"SET {key} = toInteger(value)",
        # A value that could be taken for ours stays aside until the output ends.
        remove=f"""WITH *, {saved} AS old, {saved} IN {values} AS stays
            SET {key} = CASE WHEN NOT stays THEN old END, {saved} = CASE WHEN stays THEN old END""",
        create=f"""{node} WHERE {member}
            FOREACH (_ IN CASE WHEN NOT {key} IN {values} THEN [1] END | SET {saved} = {key})
            SET {key} = toInteger(value)
            WITH i, low AS handle""",
        aside=Aside(
            in_the_way=f"""MATCH (a{any_of(selection.labels)})
                WHERE {key} IS NOT NULL AND {saved} IS NULL AND {member} {nodes}""",
            save=f"{node} SET {saved} = {key}",
            held=f"MATCH (a) WHERE {saved} IS NOT NULL {nodes}",
            give_back=f"""{node} WHERE {saved} IS NOT NULL
                SET {key} = coalesce({key}, {saved}) REMOVE {saved}""",
        ),
    )


def _ends(selection: Selection) -> str:
    return f"""MATCH (a) WHERE id(a) = low WITH * WHERE {_member("a", selection)}
        MATCH (b) WHERE id(b) = high WITH * WHERE {_member("b", selection)}"""


def _member(node: str, selection: Selection) -> str:
    # As a CASE, so that the planner cannot swap the seek by id for a scan of the label.
    labels, types = any_of(selection.labels), any_of(selection.types)
    test = f"{node}{labels}" if labels else f"EXISTS {{ ({node})-[{types}]-() }}"
    return f"CASE WHEN {test} AND NOT {cypher.is_own(node)} THEN true ELSE false END"
