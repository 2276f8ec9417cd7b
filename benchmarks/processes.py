"""What a process has used (without an id, this one), and work shared among processes."""

import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import psutil
from threadpoolctl import threadpool_limits


def resident_bytes(pid=None):
    return psutil.Process(pid).memory_info().rss


def peak_bytes(pid=None):
    """From Linux's VmHWM, because a child's `ru_maxrss` starts from its parent's."""
    status = Path(f"/proc/{pid or 'self'}/status").read_text()
    return 1024 * int(status.split("VmHWM:")[1].split()[0])


def cpu_seconds(pid=None):
    return sum(psutil.Process(pid).cpu_times()[:2])


def wait_idle(pid, patience=600):
    """Until the process has finished whatever it does at its start, such as loading its code."""
    deadline, used = time.monotonic() + patience, -1.0
    while (now := cpu_seconds(pid)) - used > 0.1 and time.monotonic() < deadline:
        used = now
        time.sleep(1)


def side_by_side(work, jobs):
    """`work(*job)` for each job, two at a time. For figures that are not wall times."""
    with ProcessPoolExecutor(2, get_context("spawn"), threadpool_limits, (1,)) as pool:
        return list(pool.map(work, *zip(*jobs, strict=True)))
