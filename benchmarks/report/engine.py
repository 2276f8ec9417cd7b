"""The engine's rows of docs/performance.md."""

from statistics import median

from matplotlib.figure import Figure

from benchmarks.report.markdown import against_targets, duration, kib, mib, save_plot, table

EDGE_LIST_BYTES = 16


def ingest(figures):
    dense, sparse = figures["dense"], figures["sparse"]

    def rate(name, stream, kind, beside="scipy"):
        label = "SciPy" if beside == "scipy" else "inserts"
        ratio = stream[kind] / stream[beside]
        return name, f"{stream[kind]:.0f} M/s", f"{ratio:.2f}× {label} ({stream[beside]:.0f} M/s)"

    rows = [
        (*rate("Dense: inserts", dense, "insert"), "3×", dense["insert"] >= 3 * dense["scipy"]),
        (
            *rate("Dense: deletes", dense, "delete", "insert"),
            "1×",
            dense["delete"] >= dense["insert"],
        ),
        (
            *rate("Dense: log-normal weights", dense, "weighted", "insert"),
            "0.67×",
            1.5 * dense["weighted"] >= dense["insert"],
        ),
        rate("Dense: inserts, a million at a time", dense, "batched"),
        (
            *rate("Sparse: inserts", sparse, "insert"),
            "0.5×",
            sparse["insert"] >= sparse["scipy"] / 2,
        ),
        rate("Sparse: deletes", sparse, "delete"),
        rate("Sparse: log-normal weights", sparse, "weighted"),
    ]
    for name, micros in figures["small_batches"].items():
        spread = f"median {micros['median']:.0f} µs, 99th percentile {micros['p99']:.0f} µs"
        what = f"100 updates: {name.replace('_', ' ')}"
        rows.append((what, f"{micros['mean']:.0f} µs", spread, "100 µs", micros["mean"] <= 100))
    return {"ingest": against_targets(*rows)}


def memory(figures):
    def per_node(name):
        return figures[name]["nbytes"] / figures[name]["nodes"]

    def listed(name):
        return EDGE_LIST_BYTES * figures[name]["edges"] / figures[name]["nodes"]

    def beside(name):
        return f"edge list {kib(listed(name))}"

    sparse, ratio = figures["sparse"], per_node("degree_40000") / per_node("degree_4000")
    targets = against_targets(
        (
            "Dense, a node",
            kib(per_node("dense")),
            beside("dense"),
            "16 KiB",
            per_node("dense") <= 2**14,
        ),
        (
            "Dense with log-normal weights, a node",
            kib(per_node("dense_weighted")),
            f"edge list {kib(1.5 * listed('dense_weighted'))}",
        ),
        (
            "Sparse, in all",
            mib(sparse["nbytes"]),
            f"edge list {mib(EDGE_LIST_BYTES * sparse['edges'])}",
            "100 MiB",
            sparse["growth"] <= 100 * 2**20,
        ),
        (
            "40,000 edges a node",
            kib(per_node("degree_40000")),
            f"{ratio:.2f}× that at 4,000",
            "2×",
            ratio <= 2,
        ),
    )
    columns = ("nbytes", "growth", "nbytes_after", "growth_after")
    growth = table(
        [
            "Stream",
            "`nbytes`",
            "Process grew by",
            "All deleted: `nbytes`",
            "Process still larger by",
        ],
        [
            (name.replace("_", ", "), *(mib(figures[name][c]) for c in columns))
            for name in figures
            if not name.startswith("degree_")
        ],
    )
    names = [name for name in figures if name.startswith("degree_")]
    degrees = [int(name.removeprefix("degree_")) for name in names]
    axes = Figure(figsize=(6, 3.6), layout="constrained").subplots()
    axes.loglog(
        degrees, [listed(name) / 1024 for name in names], "s--", c="grey", label="edge list"
    )
    axes.loglog(degrees, [per_node(name) / 1024 for name in names], "o-", label="sketch, ε = 0.25")
    axes.set(xlabel="edges a node", ylabel="KiB a node")
    axes.legend(frameon=False)
    axes.grid(alpha=0.3)
    save_plot(axes.figure, "memory.png")
    savings = (1 - per_node(name) / listed(name) for name in names)
    loses = max(d for d, saved in zip(degrees, savings, strict=True) if saved < 0.02)
    return {
        "memory": targets + growth[2:],
        "break-even": f"{loses:,}",
    }


def mincut(figures):
    def row(what, race, peer, target, limit):
        ours, theirs = race["livecut"], race["viecut"]
        values = [", ".join(f"{value:g}" for value in side["values"]) for side in (ours, theirs)]
        return (
            what,
            f"{duration(ours['seconds'])}: {values[0]}, "
            f"{'exact' if ours['exact'] else 'not exact'}",
            f"VieCut's {peer} {duration(theirs['seconds'])}: {values[1]}",
            target,
            ours["exact"] and race["time_ratio"] < limit,
        )

    blocks, cycles = figures["two_blocks"], figures["hamiltonian_cycles"]
    return {
        "mincut": against_targets(
            row("Two G(1000, ½) joined by 40 edges", blocks, "exact solver", "faster", 1),
            row("Four Hamiltonian cycles on 100,000 nodes", cycles, "heuristic", "within 4×", 4),
        ),
    }


def asking_again(figures):
    rows = []
    for what, run in figures["times"].items():
        first, again = run["first_seconds"], run["again_seconds"]
        ours = f"{duration(again)}; mean of 20 rounds {duration(run['later_seconds'])}"
        beside = f"{first / again:,.0f}× faster than the first ({duration(first)})"
        rows.append((what, ours, beside, "10×", first >= 10 * again))
    changes = [run["changes"] for run in figures["amended"].values()]
    return {
        "asking-again": against_targets(*rows),
        "amended": (
            f"on {len(changes)} families it lasted for {min(changes):,} to {max(changes):,} "
            f"changes (median {median(changes):,.0f}), and the worst cut found just before the "
            f"next decode was off by {max(run['error'] for run in figures['amended'].values()):.3f}"
        ),
    }


def growth(figures):
    columns = {
        "Ingest": ("ingest_seconds", duration),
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
    return {"growth": table(["Nodes", "Updates", *columns], rows)}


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


REPORTS = {
    report.__name__: report for report in (ingest, memory, mincut, asking_again, growth, payoff)
}
