"""Questions asked of a snapshot. Every answer says whether it is exact, and gives its bounds.

Nodes are the sketch's integer ids. The first question decodes the snapshot, and raises
`StreamError` if it meets a delete without its insert. `GraphSketch` defines "decode" and "dense".
"""

from livecut_core.analysis.connectivity import Bridges, Components, bridges, components
from livecut_core.analysis.cuts import cut_between, cut_edges, cut_value, min_cut, weak_cuts
from livecut_core.analysis.evidence import CutEdges, Decodable
from livecut_core.analysis.paths import DisjointPaths, disjoint_paths
from livecut_core.analysis.single_points import SingleNodes, single_nodes

__all__ = [
    "Bridges",
    "Components",
    "CutEdges",
    "Decodable",
    "DisjointPaths",
    "SingleNodes",
    "bridges",
    "components",
    "cut_between",
    "cut_edges",
    "cut_value",
    "disjoint_paths",
    "min_cut",
    "single_nodes",
    "weak_cuts",
]
