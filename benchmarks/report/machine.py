"""Say what the figures were measured on."""

import datetime
import os
import platform
import re
import time
from importlib.metadata import version
from pathlib import Path

import psutil

from livecut.sandbox.release import DEFAULT_VERSION
from livecut.sandbox.tools import find_jdk


def moment():
    return time.monotonic(), getattr(psutil.cpu_times(), "steal", 0)


def run_since(began):
    """The circumstances of one benchmark, which are stored with its figures."""
    seconds, stolen = (now - then for now, then in zip(moment(), began, strict=True))
    return {
        "machine": _machine(),
        "date": str(datetime.date.today()),
        "seconds": seconds,
        "stolen_seconds": stolen / os.cpu_count(),
    }


def describe(runs):
    machines, dates = (sorted({run[key] for run in runs}) for key in ("machine", "date"))
    seconds, stolen = (sum(run[key] for run in runs) for key in ("seconds", "stolen_seconds"))
    return (
        f"{' and '.join(machines)}. The {len(runs)} benchmarks took {seconds / 60:.0f} minutes "
        f"on {', '.join(dates)}, and other virtual machines had {stolen / seconds:.0%} "
        "of the cores' time"
    )


def _machine():
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numba", "numpy", "scipy"))
    return (
        f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores, "
        f"{psutil.virtual_memory().total / 2**30:.0f} GiB, {platform.system()}; "
        f"Python {platform.python_version()}, {libraries}; "
        f"Neo4j {DEFAULT_VERSION} Community on Java {find_jdk().version}"
    )
