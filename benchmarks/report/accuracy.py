"""The tables of docs/accuracy.md."""

from benchmarks.report.markdown import against_targets, table


def accuracy(figures):
    bundles = figures.pop("bundles")
    epsilons, quarter = list(figures), figures["0.25"]
    header, rows = ["Family"], [[f"`{name}`"] for name in quarter]
    for epsilon in epsilons:
        header += [f"ε = {epsilon}: worst error", "size"]
        for row, run in zip(rows, figures[epsilon].values(), strict=True):
            row += [f"{run['worst_error']:.3f}", f"{run['worst_size']:.2f}"]
    runs = [(float(e), run) for e in epsilons for run in figures[e].values()]
    rivalry = [
        (
            f"`{name}`, {run['worst_size']:.2f}·n/ε² edges",
            f"{run['error']:.3f}",
            f"{run['resistance_error'] / run['error']:.1f}× better than "
            f"by resistance ({run['resistance_error']:.3f})",
            "2× at 1.5·n/ε²",
            run["resistance_error"] >= 2 * run["error"] and run["worst_size"] <= 1.5,
        )
        for name, run in quarter.items()
        if "resistance_error" in run
    ]
    return {
        "families": table(header, rows),
        "families-headline": (
            f"{sum(run['seeds'] for _, run in runs)} runs on {len(quarter)} families of graphs, "
            f"the worst cut found was off by {max(run['worst_error'] / e for e, run in runs):.2f}·ε"
        ),
        "widened": str(sum(run["widened"] for _, run in runs)),
        "resistance": against_targets(*rivalry),
        "bundles": table(
            ["Edges across", "Mean error", "Standard deviation", "Worst", "Beyond ε"],
            [
                (
                    f"{b['edges']:,}",
                    f"{b['mean']:+.3f}",
                    f"{b['deviation']:.3f}",
                    f"{b['worst']:.3f}",
                    f"{b['misses']} of {b['runs']}",
                )
                for b in bundles
            ],
        ),
    }


REPORTS = {"accuracy": accuracy}
