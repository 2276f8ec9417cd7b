"""The service's memory, beside what it reckons with."""

from benchmarks.report.markdown import mib, table


def footprint(figures):
    keys = ("steady_bytes", "peak_bytes", "forecast_bytes")
    rows = [
        (name, f"{run['nodes']:,}", f"{run['relationships']:,}", *(mib(run[key]) for key in keys))
        for name, run in figures.items()
    ]
    header = ["Graph", "Nodes", "Relationships", "After 100 changes", "Peak", "Reckoned"]
    return {"footprint": table(header, rows)}


REPORTS = {"footprint": footprint}
