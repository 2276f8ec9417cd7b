"""Public graphs that the tests read in place, from beside the checkout or `LIVECUT_TEST_DATA`."""

import os
from pathlib import Path

import pytest

FOLDER = Path(os.environ.get("LIVECUT_TEST_DATA", Path(__file__).parents[3] / "shared" / "data"))


def data_file(name):
    if not FOLDER.is_dir():
        pytest.skip("the folder of public graphs is absent; set LIVECUT_TEST_DATA")
    return FOLDER / name
