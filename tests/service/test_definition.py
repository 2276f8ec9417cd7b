from dataclasses import replace

import pytest

from livecut.service.definition import KEYS, GraphDefinition
from livecut.sources.log import CursorFormat
from livecut_core.errors import InputError

STATUS = {"statusProperty": "s", "downValues": "down"}
IMPLIED = {"nodeLabels": "Movie", "throughLabels": "User"}


def test_status_values_of_several_types_are_stored_as_one():
    def stored(values):
        return GraphDefinition.from_config("net", {**STATUS, "downValues": values})

    assert stored([3, 0, 3]).config()["downValues"] == [0, 3]
    mixed = stored(["down", 0.0, False, 2.5])
    assert mixed.config()["downValues"] == ["0", "2.5", "down", "false"]
    assert GraphDefinition.from_config("net", mixed.config()) == mixed
    assert stored([0]).selection() == stored("0").selection() != stored(False).selection()


def test_what_the_first_release_stored_still_matches():
    """The shape is that in its checkpoints, and the prefix that of its cursors."""
    selection = GraphDefinition("net", ("R",), ("N",), "w", alert_cut_off=0).selection()
    shape = {"types": ("R",), "labels": ("N",), "weight": "w", "ignored_types": ()}
    assert selection.shape() == shape
    assert CursorFormat("feed", selection).wrap("e:1") == "feed:bc8d0e293d05:e:1"
    described = replace(selection, impact="load")
    assert described.shape() == {**shape, "impact": "load"}
    assert CursorFormat("feed", described).wrap("e:1") != CursorFormat("feed", selection).wrap(
        "e:1"
    )


def test_a_definition_survives_being_stored():
    config = {"relationshipTypes": "LINK", "nodeLabels": ["B", "A", "B"], "alertBelow": 3}
    definition = GraphDefinition.from_config("net", config)
    assert (definition.types, definition.labels) == (("LINK",), ("A", "B"))
    assert definition.config().keys() == KEYS.keys()
    assert GraphDefinition.from_config("net", definition.config()) == definition


def test_a_star_follows_all_types_but_those_written():
    definition = GraphDefinition("net", types=("*",), write_type="THIN")
    selection = definition.selection(["OTHER"])
    assert (selection.types, selection.ignored_types) == ((), ("OTHER", "THIN"))


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"nodeLabel": "A"}, "'nodeLabel'. Did you mean 'nodeLabels'"),
        ({"epsilon": 0}, "epsilon must be a number from 0.01 to 1"),
        ({"epsilon": float("nan")}, "epsilon must be"),
        ({"epsilon": "0.2"}, "epsilon must be"),
        ({"seed": 1.5}, "seed must be a whole number"),
        ({"alertDrop": 1}, "alertDrop must be a number between 0 and 1"),
        ({"alertOnSplit": 1}, "true or false"),
        ({"relationshipTypes": [7]}, "relationshipTypes must be text"),
        ({"nodeLabels": "a\\u0060"}, "backslash"),
        ({"nodeLabels": "LivecutGraph"}, "livecut's own"),
        ({"relationshipTypes": "R", "writeRelationshipType": "R"}, "reads"),
        ({"relationshipWeightProperty": "w", "writeRelationshipProperty": "w"}, "reads"),
        ({"writeRelationshipProperty": "livecutGraph"}, "reads"),
        ({"nodeNameProperty": "name", "writeProperty": "name"}, "reads"),
        ({"impactProperty": "load", "writeProperty": "load"}, "reads"),
        ({**STATUS, "writeProperty": "s"}, "reads"),
        ({**STATUS, "writeRelationshipProperty": "s"}, "reads"),
        ({"writeProperty": "x", "writeRedundancyProperty": "x"}, "a name of its own"),
        ({"statusProperty": "s"}, "needs downValues"),
        ({"statusProperty": "s", "downValues": []}, "needs downValues"),
        ({"upValues": [True]}, "upValues needs statusProperty"),
        ({**STATUS, "upValues": "up"}, "not both"),
        ({**STATUS, "downValues": [None]}, "downValues must list text"),
        ({**STATUS, "downValues": [float("nan")]}, "downValues must list text"),
        ({"rootLabels": "*"}, "rootLabels cannot be"),
        ({"rootLabels": "LivecutWatch"}, "livecut's own"),
        ({"defaultWeight": -1}, "defaultWeight must be a number that is 0, or from"),
        ({"alertCutOff": -1}, "alertCutOff must be a number from 0 up"),
        ({"alertExposed": True}, "alertExposed must be a number"),
        ({"alertHoldSeconds": float("inf")}, "alertHoldSeconds must be"),
        ({"mergeParallel": "yes"}, "true or false"),
        ({"nodeCoordinateProperties": ["x", "y", "z"]}, "takes x and y"),
        ({"throughLabels": "User"}, "needs nodeLabels"),
        ({"maxGroupSize": 50}, "needs throughLabels"),
        ({**IMPLIED, "maxGroupSize": 1}, "whole number from 2"),
        ({**IMPLIED, "mergeParallel": True}, "mergeParallel does not go with"),
    ],
)
def test_a_bad_setting_is_named(config, message):
    with pytest.raises(InputError, match=message):
        GraphDefinition.from_config("net", config)


@pytest.mark.parametrize(
    "other",
    [{"types": ("THIN",)}, {"write_type": "THIN"}, {"write_property": "side"}, {"weight": "thin"}],
)
def test_graphs_that_would_disturb_each_other_are_refused(other):
    first = GraphDefinition(
        "a", write_type="THIN", write_property="side", write_relationship_property="thin"
    )
    second = GraphDefinition("b", **other)
    for one, another in ((first, second), (second, first)):
        with pytest.raises(InputError, match="Choose another name"):
            one.check_beside(another)
