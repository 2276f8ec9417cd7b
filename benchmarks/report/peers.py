"""livecut beside GDS, and beside its own first release."""

from benchmarks.report.markdown import duration, mib, table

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


def _race(ours, theirs):
    ratio = f"{theirs / ours:.1f}× sooner" if theirs >= ours else f"{ours / theirs:.1f}× later"
    return f"{duration(ours)}; GDS {duration(theirs)} ({ratio})"


def networks(figures):
    runs = figures.values()
    rows = [("Relationships", *(f"{run['relationships']:,}" for run in runs))]
    for key, title in _RACES.items():
        rows.append((title, *(_race(run["livecut"][key], run["gds"][key]) for run in runs)))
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
        **{f"networks-{key}": _race(ours[key], theirs[key]) for key in _RACES},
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


def implied(figures):
    run = figures["server"]
    projection = run["projection"]
    rows = [
        ("The first answer", _race(run["first_answer"], projection)),
        (f"The first {run['pairs']:,} pairs stored", _race(run["first_sparsifier"], projection)),
        ("One new rating in the stored sparsifier", _race(run["rating"], projection)),
        ("The same, at worst", _race(run["rating_worst"], projection)),
        ("The service's process", f"{mib(run['bytes'])}; at its peak {mib(run['peak_bytes'])}"),
    ]
    rows.append(("GDS: project the sparsifier, and run PageRank", duration(run["page_rank"])))
    moments = "At first", "After ratings came and went, and the busiest user was deleted"
    for moment, found in zip(moments, run["errors"], strict=True):
        errors = "{film:.1%} on a film, {user:.1%} on a user's films, {search:.1%} by search"
        size = "{pairs:,} pairs; minimum cut {min_cut:g}"
        rows.append((f"{moment}: worst errors", f"{errors}; {size}".format(**found)))
    growth = [
        (
            *(f"{one[key]:,}" for key in ("relationships", "paths")),
            *(duration(one[key]) for key in ("sketching", "sparsifying")),
            *(mib(one[key]) for key in ("sketch_bytes", "peak_bytes")),
        )
        for one in figures["growth"]
    ]
    columns = ["Ratings", "Paths", "Sketching", "Sparsifying", "Sketch", "Process at its peak"]
    return {"implied": table(["What", "Measured"], rows), "implied-growth": table(columns, growth)}


REPORTS = {report.__name__: report for report in (networks, first_release, implied)}
