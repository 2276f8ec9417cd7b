"""The library's speed."""

from statistics import mean

from benchmarks.report.markdown import beside, duration, mib, spread, table

_UPDATES = {
    "insert": "Inserts",
    "delete": "Deletes",
    "weighted": "Inserts with fractional weights",
    "batched": "Inserts, a million a call",
    "scipy": "SciPy's build",
}


def ingest(figures):
    graphs = figures["dense"], figures["sparse"]
    rates = [(title, *(f"{run[key]:.0f}" for run in graphs)) for key, title in _UPDATES.items()]
    calls = [
        (name.replace("_", " ").capitalize(), spread(seconds))
        for name, seconds in figures["small_batches"].items()
    ]
    return {
        "ingest": table(["Millions of edges a second", "Dense", "Sparse"], rates),
        "small-batches": table(["Graph", "100 inserts"], calls),
    }


def mincut(figures):
    def row(what, race, peer):
        ours, theirs = race["livecut"], race["viecut"]
        values = [", ".join(f"{value:g}" for value in side["values"]) for side in (ours, theirs)]
        kind = "exact" if ours["exact"] else "an estimate"
        return (
            what,
            f"{duration(ours['seconds'])}; finds {values[0]}, {kind}",
            f"VieCut's {peer}: {duration(theirs['seconds'])}; finds {values[1]}",
        )

    return {
        "mincut": beside(
            row("Two blocks", figures["two_blocks"], "exact solver"),
            row("Four cycles", figures["hamiltonian_cycles"], "heuristic"),
        ),
    }


def asking_again(figures):
    rows = []
    for what, run in figures.items():
        afresh = mean(run["afresh"])
        ratio = f"{afresh / mean(run['again']):.1f}×"
        rows.append((what, spread(run["again"]), duration(afresh), ratio))
    header = ["What", "Asked again", "Afresh, mean", "Afresh over again, by the means"]
    return {"asking-again": table(header, rows)}


def growth(figures):
    columns = {
        "Applying them": ("ingest_seconds", duration),
        "SciPy's build": ("scipy_build_seconds", duration),
        "Minimum cut": ("min_cut_seconds", duration),
        "SciPy's components": ("scipy_components_seconds", duration),
        "Size at the peak": ("peak_nbytes", mib),
        "At the end": ("nbytes", mib),
    }
    runs = figures["runs"]
    rows = [
        (
            f"{run['nodes']:,}",
            f"{run['updates']:,}",
            *(
                show(run[key]) + (f" ({run[key] / before[key]:.0f}×)" if before else "")
                for key, show in columns.values()
            ),
        )
        for before, run in zip([None, *runs], runs, strict=False)
    ]
    return {"growth": table(["Nodes", "Changes", *columns], rows)}


def payoff(figures):
    rows = [
        (
            name,
            f"{solved['edges']:,}",
            f"{solved['flow']['value']:,.0f} in {duration(solved['flow']['seconds'])}",
            f"cuts {solved['spectral']['true_cut']:,.0f} "
            f"in {duration(solved['spectral']['seconds'])}",
            solved["spectral"]["misplaced_nodes"],
        )
        for name, solved in (("Full graph", figures["full"]), ("Sparsifier", figures["sparsifier"]))
    ]
    return {
        "payoff": table(
            ["On", "Edges", "Maximum flow", "Spectral partition", "Nodes misplaced"], rows
        ),
        "payoff-cost": duration(figures["sketch_seconds"] + figures["decode_seconds"]),
    }


REPORTS = {report.__name__: report for report in (ingest, mincut, asking_again, growth, payoff)}
