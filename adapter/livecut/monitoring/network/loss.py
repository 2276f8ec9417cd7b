"""What the loss of one node or link would cut off, tried on the live graph and undone."""

import numpy as np

from livecut.monitoring.encoding import Json
from livecut.monitoring.network.scenes import Spot, rows_of, spot_scene
from livecut.monitoring.network.spots import LISTED
from livecut.service.ingest.state import GraphState
from livecut_core.arrays import Ints
from livecut_core.errors import InputError


def loss_of(state: GraphState, subject: list[int], shown: Ints) -> Json:
    """`subject` is a node's id, or those of a link's ends. All relationships of a link fail.

    Of the nodes affected it lists the worst few, and those among the ids `shown`. If the subject
    is not among those, it gets a scene of its own.
    """
    given = np.array(subject, np.int64)
    if not (known := state.members(given)).all():
        raise InputError(f"There is no node {given[~known][0]} in graph {state.name!r}.")
    numbers, ids = state.numbering.numbers(given), state.numbering.ids
    is_node = len(numbers) == 1
    around = state.sketch.neighbours(numbers[:1])
    if not is_node and around.complete and numbers[1] not in around.targets:
        raise InputError(f"No link that is up joins nodes {given[0]} and {given[1]}.")
    nodes: list[int] = numbers.tolist() if is_node else []
    pairs: list[list[int]] = [] if is_node else [numbers.tolist()]
    with state.sketch.without(nodes, pairs) as loss:
        assert loss is not None
        cut_off, exposed = loss.cut_off, loss.exposed
    impacts = state.kept.impacts(cut_off)
    worst = np.argsort(-impacts, kind="stable")[:LISTED]
    about = {"nodeCount": len(cut_off), "impact": loss.cut_off_impact}
    scene = None
    if not np.isin(given, shown).all():
        inner = ids[np.intersect1d(cut_off, around.targets if is_node else numbers)]
        title = {"key": f"loss {subject}", "kind": "loss", **about}
        scene = {**spot_scene(state, Spot(title, inner, np.setdiff1d(given, inner))), "failed": []}
        shown = np.union1d(shown, [node["id"] for node in scene["nodes"]])
    return {
        **about,
        "exposedNodeCount": len(exposed),
        "exposedImpact": loss.exposed_impact,
        "worst": rows_of({"id": ids[cut_off[worst]], "impact": impacts[worst]}),
        "cutOffShown": np.intersect1d(ids[cut_off], shown).tolist(),
        "exposedShown": np.intersect1d(ids[exposed], shown).tolist(),
        "scene": scene,
    }
