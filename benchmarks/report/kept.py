"""The kept structure in the core, beside static passes and NetworKit."""

from benchmarks.report.markdown import against_targets, duration, mib, table

_HARD_CASES = {
    "ring": "A ring: a link fails, or is repaired",
    "ladder": "A ladder: a link fails, or is repaired",
    "tree": "A tree: the link at its centre flaps",
    "hub": "A road-like graph: a hub's 100,000 links go, or return, in one batch",
}


def kept(figures):
    roads, (small, large) = figures["roads"], figures["growth"]
    ten, igraph, networkit = roads["ten"], roads["igraph"], roads["networkit"]
    speed_up, mean = igraph / ten["mean"], duration(ten["mean"])
    slower, larger = large["change"] / small["change"], large["bytes"] / small["bytes"]
    rows = [
        (
            "Five failures, then their five repairs",
            mean,
            f"igraph's `bridges`: {duration(igraph)} ({speed_up:,.0f}×)",
            "1,000× faster",
            speed_up >= 1000,
        ),
        (
            "The same",
            mean,
            f"NetworKit's `DynConnectedComponents`: {duration(networkit)}",
            "no slower",
            ten["mean"] <= networkit,
        ),
        (
            "The same, in the first and the last tenth of the run",
            f"{duration(ten['first'])} and {duration(ten['last'])}",
            f"at worst {duration(ten['worst'])}",
        ),
        ("One change in a call of its own", duration(roads["one"]), ""),
        ("The ten worst bridges after a change", duration(roads["worst_bridges"]), ""),
        ("The minimum cut after a change", duration(roads["min_cut"]), ""),
        ("A what-if of one node", duration(roads["what_if"]), ""),
        ("Everything afresh, in one pass", duration(roads["one_pass"]), ""),
    ]
    hard = [
        (
            title,
            *(duration(case[key]) for key in ("mean", "worst", "one_pass", "igraph")),
            "met" if case["worst"] <= case["igraph"] else "**missed**",
        )
        for name, title in _HARD_CASES.items()
        for case in [figures["hard"][name]]
    ]
    growth = [
        (
            "Time for a change",
            duration(large["change"]),
            f"{duration(small['change'])} ({slower:.1f}×)",
            "at most 4×",
            slower <= 4,
        ),
        (
            "Memory, with the sketch",
            mib(large["bytes"]),
            f"{mib(small['bytes'])} ({larger:.2f}×)",
            "at most 10×",
            larger <= 10,
        ),
    ]
    columns = ["Case", "Mean", "Worst", "livecut's own pass", "igraph's pass", "Never above igraph"]
    return {
        "kept-roads": against_targets(*rows),
        "kept-hard": table(columns, hard),
        "kept-growth": against_targets(*growth),
    }


REPORTS = {"kept": kept}
