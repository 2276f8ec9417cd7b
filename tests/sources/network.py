"""A described network by brute force, and a reader that checks every batch against its copy."""

from dataclasses import dataclass, field

import numpy as np

OWN = {"LivecutGraph", "LivecutService", "LivecutRequest", "LivecutWatch"}


@dataclass
class Network:
    nodes: set = field(default_factory=set)
    links: dict = field(default_factory=dict)
    """Id to (source, target, weight)."""
    states: dict = field(default_factory=dict)
    """Id to (down, root, impact, missing, end, middle)."""
    skipped: int = 0


def dump(database):
    """All of the database, while no one is writing."""
    return database.run("""RETURN
        COLLECT { MATCH (n) RETURN [id(n), labels(n), properties(n)] },
        COLLECT { MATCH (a)-[r]->(b) RETURN [id(r), type(r), id(a), id(b), properties(r)] }""")[0]


def network_in(dumped, selection):
    labels, through = set(selection.labels), set(selection.through)
    nodes = {
        id_: (set(has), properties)
        for id_, has, properties in dumped[0]
        if not OWN & set(has) and (not labels or (labels | through) & set(has))
    }
    network = Network(nodes=set(nodes) if labels else set())
    for id_, type_, a, b, properties in dumped[1]:
        listed = (
            type_ in selection.types if selection.types else type_ not in selection.ignored_types
        )
        if not (listed and a in nodes and b in nodes):
            continue
        absent = 1 if selection.weight is None else None
        absent = absent if selection.default_weight is None else selection.default_weight
        weight = properties.get(selection.weight, absent)
        if type(weight) not in (int, float) or not (weight == 0 or 2**-64 <= weight < 2**64):
            network.skipped += 1
            continue
        down = any(_is_down(one, selection) for one in (properties, nodes[a][1], nodes[b][1]))
        network.links[id_] = a, b, 0 if down else weight
        network.nodes |= {a, b}
    if selection.roots or selection.impact or selection.status or through:
        for id_ in network.nodes:
            has, properties = nodes[id_]
            impact = properties.get(selection.impact) if selection.impact else 1
            missing = type(impact) not in (int, float) or not 0 <= impact < 1e15
            network.states[id_] = (
                _is_down(properties, selection),
                bool(has & set(selection.roots)),
                0 if missing else impact,
                missing,
                not through or bool(has & labels),
                bool(has & through),
            )
    return network


def _is_down(properties, selection):
    if selection.status is None or (value := properties.get(selection.status.key)) is None:
        return False
    spelt = str(value).lower() if type(value) is bool else str(value)
    spelt = spelt.removesuffix(".0") if type(value) is float else spelt
    return (spelt in selection.status.values) == selection.status.listed_are_down


def network_of(scan):
    links = [link for piece in scan for link in _links(piece)]
    assert len(links) == len(dict(links)) == scan.relationship_count
    assert len(scan.states) == 0 or scan.states.ids.tolist() == scan.nodes.tolist()
    return Network(set(scan.nodes.tolist()), dict(links), _states(scan.states), scan.skipped)


class Reader:
    """Fails at any change that does not fit what it holds."""

    def __init__(self, source):
        self.source, self.selection = source, source.selection
        with source.snapshot() as scan:
            self.network, self.cursor = network_of(scan), scan.cursor

    def members(self, ids):
        return np.isin(ids, list(self.network.nodes))

    def down(self, ids):
        return np.isin(ids, [id_ for id_, state in self.network.states.items() if state[0]])

    def commits(self, wait=0.0, **options):
        batches = self.source.commits(self.cursor, self.members, wait, self.down, **options)
        return [self.apply(batch) for batch in batches]

    def catch_up(self, **options):
        """The batches that had any commit."""
        mark, batches = self.source.now(), []
        while not self.source.reached(self.cursor, mark):
            batches += self.commits(0.2, **options)
        return [batch for batch in batches if batch.transactions]

    def apply(self, batch):
        network = self.network
        for id_, link in _links(batch.deleted):
            assert network.links.pop(id_) == link
        for node in batch.left.tolist():
            network.nodes.remove(node)
        assert network.nodes.isdisjoint(batch.joined.tolist())
        network.nodes.update(batch.joined.tolist())
        for id_, link in _links(batch.inserted):
            assert id_ not in network.links
            network.links[id_] = link
        ends = {end for *pair, _ in network.links.values() for end in pair}
        network.nodes = network.nodes if self.selection.labels else ends
        assert ends <= network.nodes
        if self.selection.describes_nodes:
            gone = set(batch.destroyed.tolist())
            states = {id_: state for id_, state in network.states.items() if id_ not in gone}
            states |= _states(batch.states)
            network.states = {id_: states[id_] for id_ in network.nodes}
            assert not any(
                w and (states[a][0] or states[b][0]) for a, b, w in network.links.values()
            )
        network.skipped += batch.skipped
        self.cursor = batch.cursor
        return batch


def _links(links):
    values = zip(
        links.sources.tolist(), links.targets.tolist(), links.weights.tolist(), strict=True
    )
    return zip(links.ids.tolist(), values, strict=True)


def _states(states):
    columns = states.down, states.root, states.impact, states.missing, states.end, states.middle
    assert len(set(states.ids.tolist())) == len(states)
    values = zip(*(column.tolist() for column in columns), strict=True)
    return dict(zip(states.ids.tolist(), values, strict=True))
