import pytest

from livecut.service.definition import KEYS, GraphDefinition
from livecut_core.errors import InputError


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
