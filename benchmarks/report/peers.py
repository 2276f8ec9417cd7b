"""livecut beside GDS, and beside its own first release."""

from benchmarks.report.markdown import duration, mib, race, table

_RACES = {
    "stored": "Commit to stored answer; GDS: `wcc`",
    "bridges": "The ten worst bridges from Cypher; GDS: `bridges`",
    "single_nodes": "The worst single nodes from Cypher; GDS: `articulationPoints`",
}
_ENGINE_TASKS = {
    "insert_dense": "Dense stream: inserts",
    "delete_dense": "Dense stream: deletes",
    "insert_sparse": "Sparse stream: inserts",
    "delete_sparse": "Sparse stream: deletes",
    "min_cut_two_blocks": "Minimum cut: two blocks",
    "min_cut_cycles": "Minimum cut: four cycles",
}


def networks(figures):
    runs = figures.values()
    rows = [("Relationships", *(f"{run['relationships']:,}" for run in runs))]
    for key, title in _RACES.items():
        rows.append((title, *(race(run["livecut"][key], run["gds"][key]) for run in runs)))
    for title, side, key, shown in (
        ("Commit to stored answer, at worst", "livecut", "stored_worst", duration),
        ("The service's CPU for one change", "livecut", "cpu", duration),
        ("The service's process", "livecut", "bytes", mib),
        ("With outputs: commit to stored answer", "with_outputs", "stored", duration),
        ("With outputs: at worst", "with_outputs", "stored_worst", duration),
        ("With outputs: CPU for one change", "with_outputs", "cpu", duration),
        ("With outputs: the process", "with_outputs", "bytes", mib),
    ):
        rows.append((title, *(shown(run[side][key]) for run in runs)))
    ours, theirs = figures["FLA.gr.xz"]["livecut"], figures["FLA.gr.xz"]["gds"]
    return {
        "networks": table(["", *(f"`{name}`" for name in figures)], rows),
        **{f"networks-{key}": race(ours[key], theirs[key]) for key in _RACES},
        "networks-memory": mib(ours["bytes"]),
    }


def first_release(figures):
    times = {_ENGINE_TASKS[task]: sides for task, sides in figures["engine"].items()}
    service = figures["dense_service"]
    each = {side: run["cpu"] / run["results"] for side, run in service.items()}
    times["Dense graph under steady writes: CPU for each stored result"] = each
    times["The same: CPU a second"] = {s: run["cpu"] / run["seconds"] for s, run in service.items()}
    rows = [
        (title, duration(t["now"]), duration(t["first"]), f"{t['now'] / t['first']:.2f}")
        for title, t in times.items()
    ]
    return {"first-release": table(["What", "Now", "First release", "Ratio"], rows)}


REPORTS = {report.__name__: report for report in (networks, first_release)}
