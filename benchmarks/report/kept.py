"""Components and bridges in the library, beside static passes and NetworKit."""

from benchmarks.report.markdown import beside, duration, mib, spread, table

_HARD_CASES = {
    "ring": "A ring: a link fails, or is repaired",
    "ladder": "A ladder: a link fails, or is repaired",
    "tree": "A tree: the link at its centre flaps",
    "hub": "A road-like graph: a hub's 100,000 links go, or return, in one call",
}


def kept(figures):
    roads, (small, large) = figures["roads"], figures["growth"]
    ten = roads["ten"]

    def peer(name, seconds):
        return f"{name}: {duration(seconds)} ({seconds / ten['mean']:,.0f}× as long)"

    rows = [
        (
            "Five failures, then their five repairs",
            f"mean {duration(ten['mean'])}, worst {duration(ten['worst'])}",
            peer("igraph's `bridges`", roads["igraph"]),
        ),
        ("", "", peer("NetworKit's `DynConnectedComponents`", roads["networkit"])),
        (
            "The same, in the first and the last tenth of the run",
            f"means {duration(ten['first'])} and {duration(ten['last'])}",
            "",
        ),
        ("One change in a call of its own", spread(roads["one"]), ""),
        ("The ten worst bridges after a change", spread(roads["worst_bridges"]), ""),
        ("The minimum cut after a change", spread(roads["min_cut"]), ""),
        ("A what-if of one node", spread(roads["what_if"]), ""),
        ("Everything afresh, in one pass", duration(roads["one_pass"]), ""),
    ]
    keys = "mean", "worst", "one_pass", "igraph"
    hard = [
        (title, *(duration(figures["hard"][name][key]) for key in keys))
        for name, title in _HARD_CASES.items()
    ]
    growth = [
        (title, shown(small[key]), shown(large[key]), f"{large[key] / small[key]:.2f}×")
        for title, key, shown in (
            ("Mean time a change", "change", duration),
            ("Memory", "bytes", mib),
        )
    ]
    sizes = [f"{run['nodes']:,} nodes" for run in (small, large)]
    return {
        "kept-roads": beside(*rows),
        "kept-hard": table(["Case", "Mean", "Worst", "livecut's own pass", "igraph's pass"], hard),
        "kept-growth": table(["", *sizes, "Growth"], growth),
    }


def watches(figures):
    rows = [
        ("A change", spread(figures["changes"])),
        ("The first value", duration(figures["first"])),
        ("igraph's maximum flow, once", duration(figures["igraph"])),
    ]
    return {"watches": table(["What", "CPU time"], rows)}


REPORTS = {"kept": kept, "watches": watches}
