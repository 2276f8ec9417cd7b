"""What a process has used. Without an id, this process."""

from pathlib import Path

import psutil


def resident_bytes(pid=None):
    return psutil.Process(pid).memory_info().rss


def peak_bytes(pid=None):
    """From Linux's VmHWM, because a child's `ru_maxrss` starts from its parent's."""
    status = Path(f"/proc/{pid or 'self'}/status").read_text()
    return 1024 * int(status.split("VmHWM:")[1].split()[0])


def cpu_seconds(pid=None):
    return sum(psutil.Process(pid).cpu_times()[:2])
