"""Change a network in Neo4j commit by commit, and hold answers and incidents to brute force."""

import re
import time
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from tests.support.neo4j import wait_for
from tests.support.network_model import Network, Truth
from tests.support.service import wait_stored

GRID = {
    "relationshipTypes": ["LINE"],
    "nodeLabels": ["Bus"],
    "nodeNameProperty": "key",
    "rootLabels": ["Plant"],
    "impactProperty": "load",
    "statusProperty": "status",
    "downValues": ["down"],
    "writeRedundancyProperty": "redundancy",
    "alertCutOff": 0,
    "alertExposed": 100,
    "alertOnSplit": True,
}
LISTED = 100
CALM_SECONDS = 0.11
"""A message at most this often is no storm."""

_WRITES = {
    "gone_links": "MATCH ()-[r:LINE]->() WHERE r.key IN $rows DELETE r",
    "gone_nodes": "MATCH (n:Bus) WHERE n.key IN $rows DETACH DELETE n",
    "nodes": """UNWIND $rows AS row MERGE (n:Bus {key: row.key})
        SET n.load = row.impact, n.status = CASE WHEN row.down THEN 'down' ELSE 'up' END
        FOREACH (_ IN CASE WHEN row.root THEN [1] ELSE [] END | SET n:Plant)
        FOREACH (_ IN CASE WHEN row.root THEN [] ELSE [1] END | REMOVE n:Plant)
        RETURN n.key, elementId(n)""",
    "links": """UNWIND $rows AS row MATCH (a:Bus {key: row.source}), (b:Bus {key: row.target})
        MERGE (a)-[r:LINE {key: row.key}]->(b) SET r.status = CASE WHEN row.down THEN 'down' END
        RETURN r.key, elementId(r)""",
}


def random_failures(network, steps, seed):
    """The network after each commit. The last one mends all that has failed."""
    rng, whole, now = np.random.default_rng(seed), network, network

    def some(items):
        return list(items)[rng.integers(len(items))]

    def failure():
        node, link = some(now.nodes), some(now.links)
        return [
            lambda: now.changed(links={link: None}),
            lambda: now.changed(links={link: replace(now.links[link], down=True)}),
            lambda: now.changed({node: replace(now.nodes[node], down=True)}),
            lambda: now.changed({node: None}),
            lambda: now.changed({node: replace(now.nodes[node], impact=float(rng.integers(900)))}),
            lambda: now.changed({node: replace(now.nodes[node], root=True)}),
            lambda: now.changed({root: replace(now.nodes[root], root=False) for root in a_root()}),
        ][rng.choice(7, p=[0.3, 0.27, 0.15, 0.08, 0.08, 0.06, 0.06])]()

    def a_root():
        roots = [key for key, node in now.nodes.items() if node.root]
        return [some(roots)] if roots else []

    def broken(kind):
        return [k for k, one in getattr(whole, kind).items() if getattr(now, kind).get(k) != one]

    def repair():
        if (nodes := broken("nodes")) and (rng.random() < 0.5 or not broken("links")):
            return now.changed({(key := some(nodes)): whole.nodes[key]})
        return now.changed(links={(key := some(broken("links"))): whole.links[key]})

    for _ in range(steps - 1):
        for _ in range(rng.choice([1, 2, 4], p=[0.7, 0.2, 0.1])):
            faults = len(broken("nodes")) + len(broken("links"))
            now = repair() if rng.random() < faults / (faults + len(whole.links) / 8) else failure()
        yield now
    yield whole


class Trial:
    """`receiver` gets the webhook's JSON of a graph named `grid`, which is defined as `config`."""

    def __init__(self, database, receiver, network, config=GRID):
        self.database, self.receiver, self.config = database, receiver, config
        self.tally = Counter()
        self._ids, self._open, self._splits, self._read = {}, {}, {}, 0
        self._write(Network(), network)
        self.truth = Truth(network)

    def define(self):
        self.database.run("CALL livecut.graph.create('grid', $config)", config=self.config)

    def commit(self, network):
        before, began, ids = self.truth, time.monotonic(), dict(self._ids)
        self._write(before.network, network)
        self.truth = after = Truth(network)
        resolved, damage = self._recoveries(after), self._damage(before, after)
        pieces = self._pieces(before, after) if self.config.get("alertOnSplit") else []
        rules = sorted([*damage, *("split" for some in pieces for _ in some[1:])])
        news = self._news(len(rules), resolved)
        fired = [message for message in news if message["status"] == "firing"]
        assert sorted(message["rule"] for message in fired) == rules, fired
        for message in fired:
            if message["rule"] == "split":
                self._check_split(message, pieces)
            else:
                self._check_nodes(message, damage[message["rule"]])
                self._check_cause(message["cause"], before.network, network, ids)
                self._open[message["id"]] = (message["rule"], damage[message["rule"]])
        self._check_resolved([m["id"] for m in news if m["status"] == "resolved"], resolved, before)
        self.tally.update([message["rule"] for message in fired], commits=1)
        time.sleep(max(began + CALM_SECONDS * len(fired) - time.monotonic(), 0))

    def check_answers(self, thorough=True):
        truth, network = self.truth, self.truth.network
        rows = self._call("redundancy.stream('grid')", "node.key, redundancy, down")
        assert {key: redundancy for key, redundancy, _ in rows} == truth.redundancy
        assert all(down == network.nodes[key].down for key, _, down in rows)
        standing = {}
        for name, nodes in (("cutOff", truth.at(0)), ("exposed", truth.at(1))):
            standing[f"{name}Nodes"] = len(nodes)
            standing[f"{name}Impact"] = pytest.approx(network.impact(nodes))
        stats = self.database.run("CALL livecut.redundancy.stats('grid')")[0]
        assert stats.data(*standing) == standing
        wait_stored(self.database, "grid", 60, componentCount=len(truth.components()), **standing)
        written = "MATCH (n:Bus) RETURN n.key, n.redundancy"
        wait_for(lambda: dict(map(tuple, self.database.run(written))) == truth.redundancy)
        ends = {key: _ends(network.links[key]) for key in truth.single_links}
        expected = {ends[key]: lost for key, lost in truth.single_links.items()}
        self._check_ranking("of: 'relationships'", "[from.key, to.key]", expected)
        if thorough:
            expected = {frozenset([key]): lost for key, lost in truth.single_nodes().items()}
            self._check_ranking("of: 'nodes'", "[node.key]", expected)
            self._check_pairs()

    def check_ending(self):
        """Each message came once, and what is listed as firing is what has not been resolved."""
        self._await_rejoined()
        listed = self._call("incidents('grid', {limit: 100000})", "id, status")
        open_ = {*self._open, *self._splits}
        assert {id_ for id_, status in listed if status == "firing"} == open_
        sent = Counter((message["id"], message["status"]) for message in self.receiver.events)
        told = [(id_, "firing") for id_, _ in listed]
        assert sent == Counter(told + [(id_, "resolved") for id_, _ in listed if id_ not in open_])
        return open_

    def _await_rejoined(self):
        if len(self.truth.components()) == 1:
            self._check_resolved(
                [one["id"] for one in self._news(0, set(self._splits))], set(), self.truth
            )

    def _write(self, old, new):
        def changed(kind):
            items = getattr(new, kind).items()
            return [{"key": k, **vars(one)} for k, one in items if getattr(old, kind).get(k) != one]

        rows = {kind: changed(kind) for kind in ("nodes", "links")}
        rows["gone_nodes"] = list(old.nodes.keys() - new.nodes.keys())
        rows["gone_links"] = list(old.links.keys() - new.links.keys())
        with self.database.session() as session:
            session.execute_write(self._apply, rows)

    def _apply(self, transaction, rows):
        for kind, query in _WRITES.items():
            if rows[kind]:
                self._ids.update(map(tuple, transaction.run(query, rows=rows[kind])))

    def _recoveries(self, after):
        resolved = set()
        for id_, (rule, nodes) in self._open.items():
            level = {"cutOff": 1, "exposed": 2}[rule]
            self._open[id_] = rule, {n for n in nodes if after.redundancy.get(n, level) < level}
            resolved |= set() if self._open[id_][1] else {id_}
        return resolved

    def _damage(self, before, after):
        struck = {
            ("cutOff", "alertCutOff"): after.at(0) & (before.at(1) | before.at(2)),
            ("exposed", "alertExposed"): after.at(1) & before.at(2),
        }
        return {
            rule: nodes
            for (rule, key), nodes in struck.items()
            if nodes and after.network.impact(nodes) >= self.config[key]
        }

    def _pieces(self, before, after):
        """For each component that has fallen apart, its pieces."""
        parts = after.components()
        pieces = [[old & new for new in parts if old & new] for old in before.components()]
        return [some for some in pieces if len(some) > 1]

    def _news(self, firing, resolved):
        def arrived():
            news = self.receiver.events[self._read :]
            fired = sum(message["status"] == "firing" for message in news)
            return fired >= firing and resolved <= {message["id"] for message in news} and [news]

        try:
            (news,) = wait_for(arrived)
        except AssertionError:
            news = self.receiver.events[self._read :]
            raise AssertionError(f"wanted {firing} and the end of {resolved}, got {news}") from None
        self._read += len(news)
        return news

    def _check_nodes(self, message, nodes):
        names = {node["name"] for node in message["nodes"]}
        assert names <= nodes and len(names) == min(len(nodes), LISTED), (message, nodes)
        assert all(node["elementId"] == self._ids[node["name"]] for node in message["nodes"])
        assert (message["nodeCount"], message["grouped"]) == (len(nodes), 1)
        assert message["impact"] == pytest.approx(self.truth.network.impact(nodes))

    def _check_cause(self, cause, old, new, ids):
        def lost(kind):
            after = getattr(new, kind)
            return {
                ids[key]: "down" if key in after else "deleted"
                for key, one in getattr(old, kind).items()
                if key not in after or after[key].down > one.down
            }

        def named(kind):
            return {item["elementId"]: item["change"] for item in cause[kind]}

        unrooted = {ids[k] for k, n in old.nodes.items() if n.root > new.nodes.get(k, n).root}
        assert named("nodes") == dict.fromkeys(unrooted, "root") | lost("nodes"), cause
        # A link that carried nothing is no cause, but may be named.
        up = {key for key, node in old.nodes.items() if not node.down}
        idle = {ids[key] for key, link in old.links.items() if link.down or not _ends(link) <= up}
        needed = {id_: change for id_, change in lost("links").items() if id_ not in idle}
        assert needed.items() <= named("relationships").items() <= lost("links").items(), cause
        assert (cause["known"], cause["commits"]) == (True, 1)

    def _check_split(self, message, pieces):
        name = message["nodes"][0]["name"]
        (some,) = [some for some in pieces if any(name in piece for piece in some)]
        (part,) = [piece for piece in some if name in piece]
        some.remove(part)
        assert len(part) <= max(map(len, some))
        self._check_nodes(message, part)
        self._splits[message["id"]] = part

    def _check_resolved(self, ids, expected, before):
        assert {id_ for id_ in ids if id_ not in self._splits} == expected
        for id_ in expected:
            del self._open[id_]
        for id_ in set(ids) - expected:
            # Nothing waits for the end of a split, so its message may be of the commit before.
            part = self._splits.pop(id_)
            assert any(part not in truth.components() for truth in (before, self.truth))

    def _check_ranking(self, of, names, expected):
        procedure = f"singlePoints('grid', {{{of}, limit: 100000}})"
        rows = self._call(procedure, f"{names}, nodesCutOff, impact, exact")
        found = {frozenset(keys): rest for keys, *rest in rows}
        impact = self.truth.network.impact
        assert found == {k: [len(v), pytest.approx(impact(v)), True] for k, v in expected.items()}
        assert len(rows) == len(found)
        assert [row[2] for row in rows] == sorted((row[2] for row in rows), reverse=True)

    def _check_pairs(self):
        pairs, impact = self.truth.failure_pairs(), self.truth.network.impact
        columns = "[r IN relationships | r.key], nodesCutOff, impact"
        rows = self._call("failurePairs('grid', {limit: 100000})", columns)
        classes = {}
        for pair in pairs:
            for link in pair:
                classes.setdefault(link, set()).update(pair)
        assert sorted(min(classes[links[0]]) for links, _, _ in rows) == sorted(
            {min(links) for links in classes.values()}
        )
        for links, count, found in rows:
            lost = pairs[frozenset(links)]
            worst = max(impact(pairs[pair]) for pair in pairs if pair <= classes[links[0]])
            assert (count, found, found) == (len(lost), *map(pytest.approx, (impact(lost), worst)))

    def _call(self, procedure, columns):
        """`columns` is what to return. The names in it are yielded."""
        names = dict.fromkeys(re.findall(r"(?<![.\w])(?!r\b|IN\b)\w+", columns))
        return self.database.run(
            f"CALL livecut.{procedure} YIELD {', '.join(names)} RETURN {columns}"
        )


def _ends(link):
    return frozenset((link.source, link.target))
