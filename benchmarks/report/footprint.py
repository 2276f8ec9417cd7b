"""The service's memory, beside what it reckons with."""

from benchmarks.report.markdown import mib, table


def footprint(figures):
    keys = ("steady_bytes", "peak_bytes", "forecast_bytes")
    rows = [
        (name, f"{run['nodes']:,}", f"{run['relationships']:,}", *(mib(run[key]) for key in keys))
        for name, run in figures.items()
    ]
    header = ["Graph", "Nodes", "Relationships", "Between decodes", "Peak", "Estimated"]
    return {"footprint": table(header, rows)}


REPORTS = {"footprint": footprint}
