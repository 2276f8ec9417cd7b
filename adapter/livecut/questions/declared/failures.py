"""What operators ask: who is cut off, who is one failure away, and what holds a network up."""

from typing import TYPE_CHECKING, Any

from livecut.questions.declaration import Question
from livecut.questions.options import Asked, Kind, Option
from livecut.questions.result import Links, Nodes, Result
from livecut.questions.shared import (
    LIMIT,
    SOURCES,
    TARGETS,
    WITHOUT_LINKS,
    WITHOUT_NODES,
    ends,
    is_what_if,
    need_nodes,
)
from livecut_core.errors import InputError

if TYPE_CHECKING:
    from livecut.questions.subject import Subject
    from livecut_core.analysis import SingleNodes
    from livecut_core.arrays import Floats, Ints
    from livecut_core.kept.results import FailurePairs

_STANDING = (
    "cutOffNodes: INTEGER, cutOffImpact: FLOAT, exposedNodes: INTEGER, exposedImpact: FLOAT, "
    "exact: BOOLEAN"
)
_LOST = "nodesCutOff: INTEGER, impact: FLOAT, exact: BOOLEAN"
_SUPPLY = "Without roots, the supply is the largest component."
_TOTALS = (
    "The attributes `cut_off_nodes`, `cut_off_impact`, `exposed_nodes` and `exposed_impact` are "
    "the totals."
)


def _standing(subject: "Subject", asked: Asked) -> Result:
    totals = subject.kept.totals()
    figures = totals.cut_off_nodes, totals.cut_off_impact, totals.exposed_nodes
    return Result(_figures(subject, *figures, totals.exposed_impact))


def _redundancy(subject: "Subject", asked: Asked) -> Result:
    import numpy as np

    kept = subject.kept
    levels = kept.redundancies()
    nodes = np.concatenate([np.flatnonzero(levels == level) for level in range(3)])
    columns = {
        "node": Nodes(nodes),
        "redundancy": levels[nodes].astype(np.int64),
        "down": kept.is_down(nodes),
        "impact": kept.impacts(nodes),
    }
    return Result(_standing(subject, asked).shared, columns)


def _single_points(subject: "Subject", asked: Asked) -> Result:
    if asked["of"] == "nodes":
        found, first = subject.remembered(_single_nodes), slice(asked["limit"])
        lost = found.counts[first], found.impacts[first], found.confirmed[first]
        return _ranked({"node": Nodes(found.nodes[first])}, *lost)
    links = subject.kept.single_links(asked["limit"])
    named = {"from": Nodes(links.sources), "to": Nodes(links.targets)}
    return _ranked(named, links.counts, links.impacts, subject.is_whole)


def _single_nodes(subject: "Subject") -> "SingleNodes":
    from livecut_core import analysis

    snapshot, supply = subject.snapshot, subject.supply
    return analysis.single_nodes(snapshot, supply.roots_that_are_up(snapshot.nodes), supply.impact)


def _failure_pairs(subject: "Subject", asked: Asked) -> Result:
    import numpy as np

    pairs, first = subject.remembered(_all_classes), slice(asked["limit"])
    links = list(map(Links, np.stack([pairs.first[first], pairs.second[first]], 1)))
    named = {"relationships": links, "classSize": pairs.class_sizes[first]}
    exact = pairs.exact and subject.is_whole
    columns = _ranked(named, pairs.counts[first], pairs.impacts[first], exact).columns
    count = int((pairs.class_sizes * (pairs.class_sizes - 1) // 2).sum())
    doubt = "parallel relationships lie in dense parts of the graph, so a pair may be missing."
    return Result({"pairCount": count}, columns, warnings=() if pairs.exact else (doubt,))


def _all_classes(subject: "Subject") -> "FailurePairs":
    return subject.kept.failure_pairs()


def _ranked(what: dict[str, Any], counts: "Ints", impacts: "Floats", exact: Any) -> Result:
    import numpy as np

    lost = {"nodesCutOff": counts, "impact": impacts, "exact": np.broadcast_to(exact, len(counts))}
    return Result({}, {"rank": np.arange(1, len(counts) + 1), **what, **lost})


def _check_failure(asked: Asked) -> None:
    if not is_what_if(asked):
        either = f"{asked.name(WITHOUT_NODES)} or {asked.name(WITHOUT_LINKS)}"
        raise InputError(f"say what fails, with {either}.")


def _loss(subject: "Subject", asked: Asked) -> Result:
    loss = subject.loss
    figures = len(loss.cut_off), loss.cut_off_impact, len(loss.exposed), loss.exposed_impact
    return Result(_figures(subject, *figures))


def _cut_off(subject: "Subject", asked: Asked) -> Result:
    import numpy as np

    nodes = np.sort(subject.loss.cut_off)
    impacts = subject.kept.impacts(nodes)
    order = np.argsort(-impacts, kind="stable")
    columns = {"node": Nodes(nodes[order]), "impact": impacts[order]}
    return Result(_loss(subject, asked).shared, columns)


def _figures(
    subject: "Subject", cut_off: int, cut_off_impact: float, exposed: int, exposed_impact: float
) -> dict[str, Any]:
    return {
        "cutOffNodes": int(cut_off),
        "cutOffImpact": float(cut_off_impact),
        "exposedNodes": int(exposed),
        "exposedImpact": float(exposed_impact),
        "exact": subject.is_whole,
    }


def _disjoint_paths(subject: "Subject", asked: Asked) -> Result:
    from livecut_core import analysis

    snapshot = subject.snapshot
    found = analysis.disjoint_paths(snapshot, subject.numbers(SOURCES), subject.numbers(TARGETS))
    return Result(
        {
            "pathCount": len(found.paths),
            "exact": found.exact,
            "upperBound": found.upper_bound,
            "separator": Nodes(found.separator),
            "directLinks": found.direct,
            "paths": list(map(Nodes, found.paths)),
        }
    )


PROCEDURES = (
    Question(
        "redundancy.stream",
        "Each node's number of link-disjoint paths to the supply, up to 2.",
        columns="node: NODE, nodeId: INTEGER, redundancy: INTEGER, down: BOOLEAN, impact: FLOAT, "
        "exact: BOOLEAN",
        answer=_redundancy,
        notes="At 0 a node is cut off. At 1 it is exposed: the loss of one link would cut it off. "
        f"Those come first. {_SUPPLY}",
        guarantee="The answer is `exact` on dense graphs too.",
        cost="It takes one pass.",
        returns="A row for each `node`, with its `redundancy`, its `impact`, and whether it is "
        f"`down`. {_TOTALS}",
        flags=("--root plant-1 --root plant-2", "--without-edge a b --json"),
        example=""">>> livecut.redundancy(nx.lollipop_graph(3, 2), roots=0).columns["redundancy"]
[1, 1, 2, 2, 2]""",
    ),
    Question(
        "redundancy.stats",
        "How many nodes are cut off or one failure away from it, and their impact.",
        columns=_STANDING,
        answer=_standing,
    ),
    Question(
        "singlePoints",
        "The links or nodes whose loss alone would cut others off, greatest impact first.",
        columns=f"rank: INTEGER, node: NODE?, from: NODE?, to: NODE?, {_LOST}",
        options=(
            Option(
                "of",
                Kind.TEXT,
                "what fails",
                default="relationships",
                choices=("relationships", "nodes"),
            ),
            LIMIT,
        ),
        answer=_single_points,
        first_rows_are_cheap=True,
        notes="A link's `to` is the end that is cut off. A failed node does not count itself. "
        f"{_SUPPLY}",
        guarantee="Links are exact. No node is missing, but on a dense graph one that is not "
        "`exact` may cut off less, or nothing.",
        cost="Either ranking takes one pass at most.",
        returns="A row for each link (`from`, `to`) or `node`, with its `rank`, the number of "
        "`nodes_cut_off`, their `impact`, and `exact`.",
        flags=("--root plant-1 --root plant-2", "--of nodes --limit 5 --json"),
        example=""">>> livecut.single_points(nx.path_graph(4), of="nodes", roots=0)[0]
{'rank': 1, 'node': 0, 'nodes_cut_off': 3, 'impact': 3.0, 'exact': True}""",
    ),
    Question(
        "failurePairs",
        "Two links whose joint loss would cut nodes off, greatest impact first.",
        columns=f"rank: INTEGER, relationships: LIST<RELATIONSHIP>, {_LOST}, classSize: INTEGER, "
        "pairCount: INTEGER",
        options=(LIMIT,),
        answer=_failure_pairs,
        notes="Neither link is a single point. Links fall into classes in which any two form a "
        f"pair, such as those of a ring. A class is listed once, by its worst pair. {_SUPPLY}",
        guarantee="A pair can be missing only where parallel links are merged in a dense part of "
        "the graph. The answer is then not `exact`.",
        cost="It takes one pass.",
        returns="A row for each class, with its `rank`, its `class_size` in links, its worst pair "
        "as `relationships`, the number of `nodes_cut_off`, their `impact`, and `exact`. The "
        "attribute `pair_count` counts the pairs of all classes.",
        flags=("--root plant-1 --limit 10",),
        example=""">>> [worst] = livecut.failure_pairs(nx.cycle_graph(5), roots=0)
>>> worst["nodes_cut_off"], worst["class_size"]
(4, 5)""",
    ),
    Question(
        "cutOff.stream",
        "The nodes that a given failure would cut off, greatest impact first.",
        columns="node: NODE, nodeId: INTEGER, impact: FLOAT, exact: BOOLEAN",
        check=_check_failure,
        answer=_cut_off,
        notes="The failure is the nodes and links that you leave out. Nodes that are cut off "
        "already do not count, nor do those that fail. The nodes that would become exposed, one "
        f"link from being cut off, are counted too. {_SUPPLY}",
        guarantee="The answer is `exact` on dense graphs too.",
        cost="It takes one pass at most, and the work of deleting those links.",
        returns=f"A row for each `node` that is cut off, with its `impact`. {_TOTALS}",
        flags=("--root plant-1 --without-node relay-7", "--without-edge a b --without-edge a c"),
        example=""">>> livecut.cut_off(nx.path_graph(5), without_nodes=2, roots=0).columns["node"]
[3, 4]""",
    ),
    Question(
        "cutOff.stats",
        "How many nodes a given failure would cut off or leave exposed, and their impact.",
        columns=_STANDING,
        check=_check_failure,
        answer=_loss,
    ),
    Question(
        "disjointPaths",
        "The paths between two sets that share no node, and the nodes that separate the sets.",
        columns="pathCount: INTEGER, exact: BOOLEAN, upperBound: INTEGER, separator: LIST<NODE>, "
        "directLinks: INTEGER, paths: LIST<LIST<NODE>>",
        options=ends(required=True),
        check=lambda asked: need_nodes(asked, SOURCES, TARGETS),
        answer=_disjoint_paths,
        notes="Paths may share their ends. The separator has one node for each path, but for the "
        "direct links between the sets, which no node can block.",
        guarantee="The paths are always real. If the answer is not `exact` there may be more, up "
        "to the upper bound, and they would pass the separator by.",
        cost="It takes a decode and a maximum flow.",
        returns="No rows. Its attributes are `paths` (lists of nodes), `path_count`, "
        "`upper_bound`, `exact`, `separator` and the number of `direct_links`.",
        flags=("--from Oslo --to Rome --to Bari",),
        example=""">>> livecut.disjoint_paths(nx.cycle_graph(6), sources=0, targets=3).separator
[1, 5]""",
    ),
)
