"""How long a command takes to start."""

from benchmarks.report.markdown import duration, table


def startup(figures):
    rows = [
        ("`livecut --help`", duration(figures["help_seconds"])),
        ("`livecut mincut` on six edges", duration(figures["mincut_seconds"])),
        ("The same, the first time ever", duration(figures["first_mincut_seconds"])),
        ("`livecut compile`, for all the rest", duration(figures["compile_seconds"])),
    ]
    return {"startup": table(["Command", "Time"], rows)}


REPORTS = {"startup": startup}
