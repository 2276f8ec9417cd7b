"""Programs that some tests need beyond Python, Java and Maven."""

import os
import shutil
import sys
from pathlib import Path

import pytest


def require_tool(*names):
    """The path of the first of `names` that is installed. Without one, skip; in CI, fail."""
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")])
    for name in names:
        if found := shutil.which(name, path=path):
            return found
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{names[0]} is not installed")
