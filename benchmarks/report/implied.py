"""The figures of docs/implied.md."""

from benchmarks.report.markdown import duration, mib, race, table


def implied(figures):
    run = figures["server"]
    projection = run["projection"]
    rows = [
        ("The first answer: the exact minimum cut, stored", race(run["first_answer"], projection)),
        (f"The first {run['pairs']:,} pairs stored", race(run["first_sparsifier"], projection)),
        ("One new rating in the stored sparsifier", race(run["rating"], projection)),
        ("The same, at worst", race(run["rating_worst"], projection)),
        ("The service's process", f"{mib(run['bytes'])}; at its peak {mib(run['peak_bytes'])}"),
    ]
    rows.append(("GDS: project the sparsifier, and run PageRank", duration(run["page_rank"])))
    moments = "At first", "After ratings came and went, and the busiest user was deleted"
    for moment, found in zip(moments, run["errors"], strict=True):
        errors = "{film:.1%} on a film, {user:.1%} on a user's films, {search:.1%} by search"
        size = "{pairs:,} pairs; minimum cut {min_cut:g}"
        rows.append((f"{moment}: worst errors", f"{errors}; {size}".format(**found)))
    rest = f"After the {run['unrated']:,} films left with no rating were deleted too"
    rows.append((rest, f"minimum cut {run['min_cut_of_rated']:g}"))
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


REPORTS = {"implied": implied}
