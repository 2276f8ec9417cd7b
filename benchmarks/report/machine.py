"""Say what the figures were measured on."""

import datetime
import os
import platform
import re
from importlib.metadata import version
from pathlib import Path

import psutil

from livecut.sandbox.release import DEFAULT_VERSION
from livecut.sandbox.tools import find_jdk


def describe(before):
    """`before` is `psutil.cpu_times()` from the start of the run."""
    now = psutil.cpu_times()
    stolen = (getattr(now, "steal", 0) - getattr(before, "steal", 0)) / (sum(now) - sum(before))
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numba", "numpy", "scipy"))
    return (
        f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores, "
        f"{psutil.virtual_memory().total / 2**30:.0f} GiB, {platform.system()}; "
        f"Python {platform.python_version()}, {libraries}; "
        f"Neo4j {DEFAULT_VERSION} Community on Java {find_jdk().version}; {datetime.date.today()}. "
        f"Other virtual machines took {stolen:.0%} of the cores' time"
    )
