"""The figures of docs/watches.md."""

from benchmarks.report.markdown import duration, table


def watches(figures):
    columns = {
        "median_seconds": "A change: median",
        "mean_seconds": "mean",
        "worst_seconds": "worst",
        "first_seconds": "The first value",
        "igraph_seconds": "igraph's maximum flow",
    }
    return {"watches": table(list(columns.values()), [[duration(figures[key]) for key in columns]])}


REPORTS = {"watches": watches}
