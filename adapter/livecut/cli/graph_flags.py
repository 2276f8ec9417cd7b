"""The flags of `livecut run` that define graphs. Importing this loads nothing heavy."""

import argparse
from pathlib import Path
from typing import Any

from livecut_core.errors import InputError

_NAMES: dict[str, Any] = {"nargs": "+"}
_NUMBER: dict[str, Any] = {"type": float}
_WHOLE: dict[str, Any] = {"type": int}
_SWITCH: dict[str, Any] = {"nargs": 0}
FLAGS: tuple[tuple[str, str, str, dict[str, Any], str], ...] = (
    # option, configuration key, placeholder, parsing, help
    ("--graph", "graph", "NAME", {}, "define a graph by the options that follow; safe to repeat"),
    ("--type", "relationshipTypes", "TYPE", _NAMES, "relationship types (default: all)"),
    ("--label", "nodeLabels", "LABEL", _NAMES, "node labels (default: the relationships' ends)"),
    ("--weight", "relationshipWeightProperty", "PROP", {}, "the weight (default: 1 for all)"),
    ("--default-weight", "defaultWeight", "W", _NUMBER, "the weight where that property is absent"),
    ("--merge-parallel", "mergeParallel", "", _SWITCH, "a pair's relationships fail as one link"),
    ("--root-label", "rootLabels", "LABEL", _NAMES, "labels of the nodes that supply the rest"),
    ("--impact", "impactProperty", "PROP", {}, "how much hangs on a node (default: 1 for all)"),
    ("--status", "statusProperty", "PROP", {}, "says whether a node or a relationship is down"),
    ("--down-value", "downValues", "VALUE", _NAMES, "the values of the status that mean down"),
    ("--up-value", "upValues", "VALUE", _NAMES, "or those that mean up; any other means down"),
    ("--through-label", "throughLabels", "LABEL", _NAMES, "join nodes that share such a neighbour"),
    ("--max-group-size", "maxGroupSize", "N", _WHOLE, "the most it may join (default: 10000)"),
    ("--epsilon", "epsilon", "E", _NUMBER, "the error allowed on any cut (default: 0.2)"),
    ("--seed", "seed", "N", _WHOLE, "the seed of the sample (default: 0)"),
    ("--write-type", "writeRelationshipType", "TYPE", {}, "keep the sparsifier as relationships"),
    (
        "--write-relationship-property",
        "writeRelationshipProperty",
        "PROP",
        {},
        "keep the sparsifier as a property of existing relationships",
    ),
    ("--write-property", "writeProperty", "PROP", {}, "keep each node's side of the minimum cut"),
    (
        "--write-redundancy-property",
        "writeRedundancyProperty",
        "PROP",
        {},
        "keep each node's redundancy: 0 if cut off, 1 if one failure from it, else 2",
    ),
    ("--name-property", "nodeNameProperty", "PROP", {}, "names nodes in alerts and on the page"),
    (
        "--coordinates",
        "nodeCoordinateProperties",
        "PROP",
        _NAMES,
        "place nodes on the page: x and y, or one property that holds a point",
    ),
    ("--alert-below", "alertBelow", "X", _NUMBER, "alert when the minimum cut is below X"),
    ("--alert-drop", "alertDrop", "SHARE", _NUMBER, "alert when it falls by SHARE from its peak"),
    ("--alert-window", "alertWindowSeconds", "SECONDS", _NUMBER, "for that peak (default: 3600)"),
    ("--alert-on-split", "alertOnSplit", "", _SWITCH, "alert when the graph splits"),
    (
        "--alert-cut-off",
        "alertCutOff",
        "IMPACT",
        _NUMBER,
        "alert when this much is cut off; 0: any",
    ),
    ("--alert-exposed", "alertExposed", "IMPACT", _NUMBER, "or is left one failure from it"),
    ("--alert-hold", "alertHoldSeconds", "SECONDS", _NUMBER, "that a state must last to count"),
    ("--alert-stale", "alertStaleSeconds", "SECONDS", _NUMBER, "alert when the answer is this old"),
)


class _GraphOption(argparse.Action):
    """Notes graph options in order, because each belongs to the `--graph` before it."""

    def __call__(
        self, _: object, namespace: argparse.Namespace, value: Any, option: str | None = None
    ) -> None:
        value = True if self.nargs == 0 else value
        namespace.graph_options = (*namespace.graph_options, (option, self.dest, value))


def add_graph_options(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(graph_options=())
    group = parser.add_argument_group("graphs to define")
    group.add_argument(
        "--config",
        type=Path,
        metavar="FILE",
        help="graphs and watches in TOML; the options below add to it, or override it",
    )
    for option, key, placeholder, parsing, text in FLAGS:
        group.add_argument(
            option, action=_GraphOption, dest=key, metavar=placeholder, help=text, **parsing
        )


def graph_configs(args: argparse.Namespace) -> dict[str, dict[str, Any]]:
    """The configuration that the flags give each graph, by its name."""
    configs = {name: dict[str, Any]() for _, key, name in args.graph_options if key == "graph"}
    config = next(iter(configs.values()), None)
    for option, key, value in args.graph_options:
        if config is None:
            raise InputError(f"{option} describes a graph, so it needs --graph NAME.")
        if key == "graph":
            config = configs[value]
        else:
            config[key] = config.get(key, []) + value if isinstance(value, list) else value
    return configs
