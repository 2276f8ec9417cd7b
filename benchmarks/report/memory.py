"""A sketch's memory."""

from matplotlib.figure import Figure

from benchmarks.report.markdown import kib, mib, save_plot, table

_KINDS = {"unweighted": "without weights", "weighted": "with fractional weights"}


def memory(figures):
    _plot(figures)
    sizes = ["In memory", "Saved", "Edge list"]
    by_degree = [
        (
            f"{both[0]['degree']:,}",
            *(kib(one[key]) for one in both for key in ("memory", "file", "edge_list")),
        )
        for both in zip(*(figures[kind] for kind in _KINDS), strict=True)
    ]
    keys = "nbytes", "growth", "nbytes_after", "growth_after"
    processes = [(name, *(mib(run[k]) for k in keys)) for name, run in figures["processes"].items()]
    growth = ["`nbytes`", "The process grew by", "All deleted: `nbytes`", "Still larger by"]
    return {
        "memory": table(["Edges a node", *sizes, *(f"{s}, weighted" for s in sizes)], by_degree),
        "memory-process": table(["Graph", *growth], processes),
        "break-even": ", and ".join(
            f"{_break_even(figures[kind]):,} edges a node {words}" for kind, words in _KINDS.items()
        ),
    }


def _break_even(runs):
    """The highest degree that was measured at which a sketch saves less than 2%."""
    return max(run["degree"] for run in runs if run["memory"] > 0.98 * run["edge_list"])


def _plot(figures):
    axes = Figure(figsize=(6, 3.6), layout="constrained").subplots()
    for (kind, words), colour in zip(_KINDS.items(), ("C0", "C1"), strict=True):
        degrees = [run["degree"] for run in figures[kind]]
        for key, style, label in (("memory", "o-", "sketch"), ("edge_list", "--", "edge list")):
            sizes = [run[key] / 1024 for run in figures[kind]]
            axes.loglog(degrees, sizes, style, c=colour, ms=4, label=f"{label}, {words}")
    axes.set(xlabel="edges a node", ylabel="KiB a node")
    axes.legend(frameon=False)
    axes.grid(alpha=0.3)
    save_plot(axes.figure, "memory.png")


REPORTS = {"memory": memory}
