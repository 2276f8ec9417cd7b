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
)
