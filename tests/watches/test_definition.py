import pytest

from livecut.watches.definition import WatchDefinition
from livecut_core.errors import InputError

ENDS = {"sourceLabels": "A", "targetNodes": [7, "4:x:8"]}


def test_a_definition_comes_back_from_its_own_configuration():
    definition = WatchDefinition.from_config("w", {**ENDS, "sourceNames": None, "alertBelow": 4})
    config = {"sourceLabels": ["A"], "targetNodes": [7, "4:x:8"], "alertBelow": 4.0}
    assert definition.config() == config
    assert WatchDefinition.from_config("w", config) == definition


@pytest.mark.parametrize(
    ("name", "config", "message"),
    [
        ("", ENDS, "name must be text"),
        ("w", {**ENDS, "alertbelow": 1}, "Did you mean 'alertBelow'"),
        ("w", {"sourceLabels": "A", "targetNodes": []}, "at least one of targetNodes"),
        ("w", {**ENDS, "targetLabels": ["B", "A"]}, "'A' among both"),
        ("w", {**ENDS, "sourceNodes": [None]}, "cannot hold None"),
        ("w", {**ENDS, "sourceLabels": "a\\b"}, "backslash"),
        *(("w", {**ENDS, "alertBelow": bad}, "above 0") for bad in (0, "4", True, float("nan"))),
    ],
)
def test_a_bad_definition_is_refused_with_its_cause(name, config, message):
    with pytest.raises(InputError, match=message):
        WatchDefinition.from_config(name, config)
