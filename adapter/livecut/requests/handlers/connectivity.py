"""`livecut.components` and `livecut.bridges`."""

import numpy as np

from livecut.requests import methods
from livecut.requests.question import Handler, Question
from livecut.requests.table import Table
from livecut.requests.view import LIVE_KEYS, live_view
from livecut_core import analysis
from livecut_core.methods import tasks


def components(question: Question) -> Table:
    if methods.is_asked(question):
        view, answer = methods.run(question, "components", tasks.components)
        found = answer.result
    else:
        view, snapshot = live_view(question)
        found = analysis.components(snapshot)
    nodes = view.nodes(found.nodes)
    return Table(
        {"componentCount": found.count, "exact": True, **view.provenance()},
        {
            "node": nodes,
            "nodeId": nodes.ids,
            "componentId": found.labels,
            "componentSize": found.sizes[found.labels],
        },
    )


def bridges(question: Question) -> Table:
    view, snapshot = live_view(question)
    found, parts = analysis.bridges(snapshot), analysis.components(snapshot)
    whole = parts.sizes[parts.labels[np.searchsorted(parts.nodes, found.sources)]]
    return Table(
        view.provenance(),
        {
            "from": view.nodes(found.sources),
            "to": view.nodes(found.targets),
            "weight": found.weights,
            "sideSize": found.side_sizes,
            "remainingSizes": np.stack([found.side_sizes, whole - found.side_sizes], 1).tolist(),
            "exact": found.confirmed,
        },
    )


HANDLERS = {
    "components": Handler(components, (*LIVE_KEYS, *methods.METHOD_KEYS)),
    "bridges": Handler(bridges, LIVE_KEYS),
}
