"""The rows of docs/performance.md that were measured on a real Neo4j."""

from benchmarks.report.markdown import against_targets, duration, table


def keeping_up(figures):
    taken = figures["service_changes_per_second_on_a_backlog"]
    written = figures["neo4j_writes_per_second_alone"]
    return {
        "keeping-up": against_targets(
            (
                "Working off a backlog",
                f"{taken:,.0f} changes a second",
                f"Neo4j writes {written:,.0f}",
                "faster",
                taken > written,
            ),
            (
                "Neo4j's writes, sharing its cores with the service",
                f"{figures['neo4j_writes_per_second_beside_the_service']:,.0f} a second",
                "",
            ),
            (
                "From the last commit to the sketch",
                duration(figures["seconds_from_last_commit_to_sketch"]),
                f"to the answer {duration(figures['seconds_from_last_commit_to_answer'])}",
            ),
        )
    }


def writeback(figures):
    rows = [
        (
            f"{name}, {run['relationships']:,} relationships",
            f"{run['writes_whole']:,} in {duration(run['seconds_whole'])}",
            f"{run['writes_after_100_changes_mean']:,.0f} "
            f"in {duration(run['seconds_after_100_changes_median'])}",
            f"{run['writes_after_100_changes_max']:,}",
        )
        for name, run in figures.items()
    ]
    return {"writeback": table(["Graph", "Writes at first", "After 100 changes", "At most"], rows)}


def alert_latency(figures):
    slow = figures["p95_seconds"]
    baseline = duration(figures["baseline_read_and_recompute_seconds"])
    beside = f"reading the graph and solving it with SciPy {baseline}"
    small, large = (run["median_seconds"] for run in figures["networks"].values())
    return {
        "alerts": against_targets(
            (
                f"Commit to webhook: median of {figures['trials']}",
                duration(figures["median_seconds"]),
                beside,
            ),
            (
                "95th percentile",
                duration(slow),
                f"{figures['background_changes_per_second']:,.0f} other changes a second",
                "2 s",
                slow < 2,
            ),
            (
                "A bridge of Florida's roads fails: commit to webhook, median",
                duration(large),
                f"the same on the western US power grid {duration(small)}",
                "within 1.5×",
                large <= 1.5 * small,
            ),
        ),
    }


def calls(figures):
    def taken(name):
        return duration(figures[f"{name}_ms"] / 1000)

    rows = [
        (
            "`livecut.minCut.stats`, nothing changed",
            taken("stats_by_plugin"),
            f"`RETURN 1` {taken('return_1')}",
        ),
        ("The same by request node", taken("stats_by_request_node"), ""),
        (
            f"`livecut.sparsify.stream`, {figures['pairs']:,} pairs",
            taken("stream_pairs"),
            f"`MATCH` {taken('match_relationships')}",
        ),
    ]
    return {"calls": table(["What", "livecut", "Beside"], rows)}


REPORTS = {
    report.__name__: report
    for report in (
        keeping_up,
        writeback,
        alert_latency,
        calls,
    )
}
