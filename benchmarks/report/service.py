"""What a user of the service gets."""

from statistics import mean, median

from benchmarks.report.markdown import beside, duration, mib, race, spread, table

_RACES = {
    "stored": ("Commit to stored result", "`wcc`"),
    "bridges": ("The ten worst bridges, from Cypher", "`bridges`"),
    "single_nodes": ("The twenty worst single nodes, from Cypher", "`articulationPoints`"),
}
_NETWORKS = {"power.gml": "Power grid", "FLA.gr.xz": "Florida's roads"}


def networks(figures):
    names, runs = [_NETWORKS[name] for name in figures], list(figures.values())
    rows = [(key.title(), *(f"{run[key]:,}" for run in runs)) for key in ("nodes", "relationships")]
    for key, (title, algorithm) in _RACES.items():
        rows += [
            (f"**{title}**", *(spread(run["livecut"][key]) for run in runs)),
            (f"GDS: project, and {algorithm}", *(spread(run["gds"][key]) for run in runs)),
            ("GDS's time over livecut's", *(_over(run, key) for run in runs)),
        ]
    rows.append(("**Commit to webhook**", *(spread(run["livecut"]["alert"]) for run in runs)))
    costs = [
        (title, *(shown(run[side][key]) for side in ("livecut", "with_outputs") for run in runs))
        for title, key, shown in (
            ("From the definition to the first result", "first", duration),
            ("CPU for one change", "cpu", spread),
            ("Memory after the changes", "bytes", mib),
            ("Memory at its peak", "peak_bytes", mib),
        )
    ]
    stored = (spread(run["with_outputs"]["stored"]) for run in runs)
    rows.append(("**Commit to stored result, with outputs**", *stored))
    return {
        "networks": table(["", *names], rows),
        "networks-costs": table(["", *names, *(f"{name}, with outputs" for name in names)], costs),
        **_headlines(runs[-1]),
    }


def _over(run, key):
    by_median, by_mean = (of(run["gds"][key]) / of(run["livecut"][key]) for of in (median, mean))
    return f"{by_median:.1f}× (of the means, {by_mean:.1f}×)"


def _headlines(run):
    ours, theirs, written = run["livecut"], run["gds"], run["with_outputs"]
    return {
        **{f"networks-{key}": race(median(ours[key]), median(theirs[key])) for key in _RACES},
        "networks-first": race(ours["first"], median(theirs["stored"])),
        "networks-alert": duration(median(ours["alert"])),
        "networks-memory": (
            f"{mib(ours['bytes'])} without outputs, and {mib(written['bytes'])} with them"
        ),
    }


def dense_network(figures):
    sides, alerts = (figures["now"], figures["first_release"]), figures["alerts"]

    def compared(title, shown, key, per):
        now, first = (side[key] / side[per] for side in sides)
        return title, shown(now), shown(first), f"{now / first:.2f}"

    rows = [
        ("Changes written a second", *(f"{side['changes_a_second']:,.0f}" for side in sides), ""),
        compared("Results stored a second", "{:.2f}".format, "results", "seconds"),
        compared("CPU for each stored result", duration, "cpu", "results"),
        compared("CPU a second", duration, "cpu", "seconds"),
    ]
    return {
        "dense-cost": table(["", "Now", "First release", "Ratio"], rows),
        "dense-alerts": beside(
            (
                f"Commit to webhook, among {alerts['changes_a_second']:,.0f} changes a second",
                spread(alerts["seconds"]),
                f"reading the graph, and SciPy: {duration(median(figures['recompute']))}",
            )
        ),
    }


def keeping_up(figures):
    count = figures["relationships"]

    def rate(seconds):
        return f"{float(f'{count / seconds:.2g}'):,.0f}"

    alone, backlog = mean(figures["alone"]), mean(figures["backlog"])
    rows = [
        ("Neo4j writes, with the service stopped", f"{rate(alone)} changes a second"),
        ("The service works off that backlog", f"{rate(backlog)} changes a second"),
        ("Neo4j writes, with the service running", f"{rate(figures['beside'])} changes a second"),
        ("From the last of those commits to the answer", duration(figures["answered"])),
    ]
    return {"keeping-up": table(["What", "Measured"], rows), "keeping-up-rate": rate(backlog)}


def calls(figures):
    taken = {name: spread(seconds) for name, seconds in figures.items() if name != "pairs"}
    stream = f"`livecut.sparsify.stream`, {figures['pairs']:,} pairs"
    return {
        "calls": beside(
            ("`livecut.minCut.stats`", taken["stats"], f"`RETURN 1`: {taken['return_1']}"),
            ("The same by request node", taken["request_node"], ""),
            (stream, taken["stream"], f"`MATCH`: {taken['match']}"),
        )
    }


REPORTS = {report.__name__: report for report in (networks, dense_network, keeping_up, calls)}
