"""Who is cut off and who is exposed, by trying every failure with SciPy and none of livecut."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, maximum_flow

from livecut.demo.network import CITY, Network
from livecut_core.arrays import Bools


class Figures(NamedTuple):
    cut_off: float
    """Customers, and likewise `exposed`."""
    exposed: float
    capacity: float | None
    """The weakest cut between the plants and the city."""


def true_figures(network: Network, down: Collection[tuple[str, ...]]) -> Figures:
    """`down` holds stations, and lines by their two ends."""
    stations = network.stations
    # The plants count as one node, number 0.
    number = {s.name: 0 if s.plant else i + 1 for i, s in enumerate(stations)}
    lines = np.array(
        [
            (number[line.source], number[line.target], line.capacity)
            for line in network.lines
            if not {(line.source, line.target), (line.source,), (line.target,)} & set(down)
        ],
        np.int32,
    )

    def matrix(rows: NDArray[np.int32]) -> csr_array:
        arcs = csr_array((rows[:, 2], (rows[:, 0], rows[:, 1])), shape=(len(stations) + 1,) * 2)
        return arcs + arcs.T

    def supplied(rows: NDArray[np.int32]) -> Bools:
        labels = connected_components(matrix(rows), directed=False)[1]
        found: Bools = labels[list(number.values())] == labels[0]
        return found

    now = supplied(lines)
    always = np.all([supplied(np.delete(lines, i, axis=0)) for i in range(len(lines))], axis=0)
    customers = np.array([station.customers for station in stations], float)
    capacity = float(maximum_flow(matrix(lines), 0, number[CITY]).flow_value)
    return Figures(float(customers[~now].sum()), float(customers[now & ~always].sum()), capacity)
