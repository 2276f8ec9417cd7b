"""The demo's sparse network: a backbone fed by plants, with rings and spurs of customers."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from livecut.service.definition import GraphDefinition
from livecut.watches.definition import WatchDefinition

HUBS = ("Alder", "Birch", "Cedar", "Elm", "Hazel", "Larch")
RING_STATIONS = 8
BACKBONE, RING, SPUR = 400, 100, 40
"""Capacities."""
CITY = "Cedar"

DEFINITION = GraphDefinition.from_config(
    "supply",
    {
        "relationshipTypes": ["LINE"],
        "nodeLabels": ["Station"],
        "nodeNameProperty": "name",
        "relationshipWeightProperty": "capacity",
        "rootLabels": ["Plant"],
        "impactProperty": "customers",
        "statusProperty": "status",
        "downValues": ["down"],
        "alertCutOff": 0,
        "alertExposed": 0,
    },
)
WATCH = WatchDefinition.from_config(
    f"plants to {CITY}", {"sourceLabels": ["Plant"], "targetNames": [CITY], "alertBelow": 800}
)
QUERY = """CALL livecut.singlePoints('supply', {of: 'nodes', limit: 3})
YIELD node, nodesCutOff, impact
RETURN node.name AS station, nodesCutOff, impact AS customers"""


@dataclass(frozen=True)
class Station:
    name: str
    x: float
    y: float
    customers: int = 0
    plant: bool = False


@dataclass(frozen=True)
class Line:
    source: str
    target: str
    capacity: int


@dataclass(frozen=True)
class Network:
    stations: list[Station]
    lines: list[Line]


@dataclass(frozen=True)
class Event:
    """One commit, which sets the status of a station or of the line between two."""

    label: str
    subject: tuple[str, ...]
    down: bool


EVENTS = (
    Event("a ring opens", ("Alder 2", "Alder 3"), down=True),
    Event("it breaks again", ("Alder 6", "Alder 7"), down=True),
    Event("one break is mended", ("Alder 6", "Alder 7"), down=False),
    Event("so is the other", ("Alder 2", "Alder 3"), down=False),
    Event("a backbone line fails", ("Birch", CITY), down=True),
    Event("it is back", ("Birch", CITY), down=False),
    Event("another ring opens", ("Larch 4", "Larch 5"), down=True),
    Event("a station goes down", ("Hazel 3",), down=True),
)


def generate(seed: int = 0) -> Network:
    """Six hubs in a circle. A ring runs from each to the next, and spurs branch off the rings."""
    random, network = np.random.default_rng(seed), Network([], [])
    turn = 2 * math.pi / len(HUBS)

    def add(name: str, angle: float, radius: float, customers: int, plant: bool = False) -> None:
        x, y = random.normal(0, 0.25, 2) + radius * np.array([math.cos(angle), math.sin(angle)])
        network.stations.append(Station(name, 1.4 * float(x), float(y), customers, plant))

    def spur(start: str, angle: float, radius: float, length: int) -> None:
        names = [start, *(f"{start}{letter}" for letter in "abcdef"[:length])]
        for i, name in enumerate(names[1:]):
            # The first two are in a row, and the rest fork off them.
            depth, side = (i + 1, 0) if i < 2 else (i // 2 + 1, (-1) ** i)
            add(name, angle + 0.075 * side, radius + 2 * depth, int(random.integers(20, 400)))
            network.lines.append(Line(names[i if i < 2 else i // 2], name, SPUR))

    for h, (hub, following) in enumerate(pairwise((*HUBS, HUBS[0]))):
        add(hub, h * turn, 9, int(random.integers(1500, 3000)))
        ring = [f"{hub} {i + 1}" for i in range(RING_STATIONS)]
        for i, name in enumerate(ring):
            share = (i + 1) / (RING_STATIONS + 1)
            angle, radius = (h + share) * turn, 10 + 7 * math.sin(math.pi * share) ** 0.7
            add(name, angle, radius, int(random.integers(100, 900)))
            if name == "Hazel 3" or (i in (2, 5) and random.random() < 0.75):
                spur(name, angle, radius, 6 if name == "Hazel 3" else int(random.integers(1, 7)))
        network.lines.append(Line(hub, following, BACKBONE))
        network.lines.extend(Line(a, b, RING) for a, b in pairwise([hub, *ring, following]))
    for name, h in (("North plant", 0), ("South plant", 3)):
        add(name, (h + 0.5) * turn, 4, 0, plant=True)
        network.lines.extend(Line(name, hub, 2 * BACKBONE) for hub in HUBS[h : h + 2])
    return network
