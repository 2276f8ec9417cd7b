"""Components, and what holds them together."""

from typing import TYPE_CHECKING

from livecut.questions.declaration import Question
from livecut.questions.options import Asked
from livecut.questions.result import Nodes, Result
from livecut.questions.shared import LIMIT, method_options

if TYPE_CHECKING:
    from livecut.questions.subject import Subject


def _components(subject: "Subject", asked: Asked) -> Result:
    found = subject.run("components") if subject.by_method else subject.components()
    columns = {
        "node": Nodes(found.nodes),
        "componentId": found.labels,
        "componentSize": found.sizes[found.labels],
    }
    return Result({"componentCount": found.count, "exact": True}, columns, found)


def _bridges(subject: "Subject", asked: Asked) -> Result:
    import numpy as np

    found, rests = bridges = subject.bridges(asked["limit"])
    columns = {
        "from": Nodes(found.sources),
        "to": Nodes(found.targets),
        "weight": found.weights,
        "sideSize": found.side_sizes,
        "remainingSizes": np.stack([found.side_sizes, rests], 1),
        "exact": found.confirmed,  # released as `confirmed` on the command line and in Python
    }
    return Result({}, columns, bridges)


def _articulation_points(subject: "Subject", asked: Asked) -> Result:
    from livecut_core.analysis.articulation import articulation_points

    found = articulation_points(subject.snapshot)
    parts = {"count": found.part_counts, "min": found.smallest_parts, "max": found.largest_parts}
    columns = {"node": Nodes(found.nodes), "resultingComponents": parts, "exact": found.confirmed}
    return Result({}, columns)


PROCEDURES = (
    Question(
        "components",
        "Each node's connected component, numbered from the largest.",
        columns="node: NODE, nodeId: INTEGER, componentId: INTEGER, componentSize: INTEGER, "
        "componentCount: INTEGER, exact: BOOLEAN",
        options=method_options("components"),
        answer=_components,
        task="components",
    ),
    Question(
        "bridges",
        "The relationships whose loss alone would split a component.",
        columns="from: NODE, to: NODE, weight: FLOAT, sideSize: INTEGER, "
        "remainingSizes: LIST<INTEGER>, exact: BOOLEAN",
        options=(LIMIT,),
        answer=_bridges,
        first_rows_are_cheap=True,
    ),
    Question(
        "articulationPoints",
        "The nodes whose loss alone would split a component.",
        columns="node: NODE, nodeId: INTEGER, resultingComponents: MAP, exact: BOOLEAN",
        answer=_articulation_points,
        notes="Each comes with the `count` of the parts that it would leave, and their `min` and "
        "`max` size.",
        guarantee="None is missing, but on a dense graph one that is not `exact` may leave fewer "
        "parts, or just one.",
        cost="It takes one pass.",
        returns="A row for each `node`, with `resulting_components` and `exact`.",
        flags=("", "--without-node relay-7 --json"),
        example=""">>> livecut.articulation_points(nx.star_graph(3))[0]
{'node': 0, 'resulting_components': {'count': 3, 'min': 1, 'max': 1}, 'exact': True}""",
    ),
)
