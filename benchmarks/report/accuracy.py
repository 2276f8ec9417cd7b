"""The tables of docs/accuracy.md."""

from itertools import groupby
from statistics import mean, median

from benchmarks.report.markdown import duration, mib, table


def accuracy(figures):
    runs = figures["families"] + figures["hard"]
    beyond = [run for run in runs if run["error"] > _epsilon(run)]
    wider = [run for run in runs if run["stated"] > _epsilon(run)]
    worst = {key: max(run[key] / _epsilon(run) for run in runs) for key in ("error", "node_error")}
    return {
        "families": _families(figures["families"]),
        "hard-graphs": _hard(figures["hard"]),
        "families-headline": (
            f"{len(runs):,} runs on graphs of up to {max(run['nodes'] for run in runs):,} nodes, "
            f"the worst cut found was off by {worst['error']:.2f}·ε"
        ),
        "accuracy-counts": table(
            ["Runs", "Count"],
            [
                ("in which anything was sampled", f"{sum(run['stated'] > 0 for run in runs):,}"),
                (
                    f"with a single node beyond ε (the worst was at {worst['node_error']:.2f}·ε)",
                    sum(run["node_error"] > _epsilon(run) for run in runs),
                ),
                ("with any cut beyond ε", _listed(beyond, "error")),
                ("that stated a wider ε than was asked for", _listed(wider, "stated")),
            ],
        ),
        "resistance": _resistance([run for run in runs if "resistance_error" in run]),
    }


def _epsilon(run):
    return run["run"][1]


def _by_name(runs):
    return {name: list(same) for name, same in groupby(runs, lambda run: run["run"][0])}


def _worst(runs):
    error, size = (max(run[key] for run in runs) for key in ("error", "size"))
    return f"{error:.3f}", f"{size:.2f}"


def _listed(runs, key):
    each = ("`{}` at ε = {}, seed {}: {:.3f}".format(*run["run"], run[key]) for run in runs)
    return f"{len(runs)} ({'; '.join(each)})" if runs else 0


def _families(runs):
    header, rows = ["Family"], {name: [f"`{name}`"] for name in _by_name(runs)}
    for epsilon, those in groupby(runs, _epsilon):
        named = _by_name(those)
        seeds = len(next(iter(named.values())))
        header += [f"ε = {epsilon}, {seeds} seed{'s' * (seeds > 1)}: error", "size"]
        for name, same in named.items():
            rows[name] += _worst(same)
    return table(header, rows.values())


def _hard(runs):
    return table(
        ["Graph", "Nodes", "Edges", "ε", "Seeds", "Error", "Size"],
        [
            (
                name,
                *(f"{max(run[key] for run in same):,}" for key in ("nodes", "edges")),
                _epsilon(same[0]),
                len(same),
                *_worst(same),
            )
            for name, same in _by_name(runs).items()
        ],
    )


def _resistance(runs):
    rows = []
    for name, same in _by_name(runs).items():
        ours, theirs = (mean(run[key] for run in same) for key in ("error", "resistance_error"))
        size = f"{max(run['size'] for run in same):.2f}"
        rows.append((f"`{name}`", size, f"{ours:.3f}", f"{theirs:.3f}", f"{theirs / ours:.1f}×"))
    return table(["Family", "Size", "livecut's error", "By resistance", "Ratio"], rows)


def kept_sparsifier(figures):
    kept, remade, families = figures["kept"], figures["remade"], figures["families"]
    node, cut = (max(run[key] for run in families) for key in ("node", "cut"))
    gaps = [run["trailing"] for run in families]
    return {
        "kept-cost": table(
            ["Mean for each step", "Kept up to date", "Made afresh"],
            [
                ("CPU", duration(kept["seconds"]), duration(remade["seconds"])),
                ("Pairs to write", f"{kept['pairs']:,.0f}", f"{remade['pairs']:,.0f}"),
                ("Decodes", f"{kept['decodes']:.2f}", 1),
            ],
        ),
        "kept-errors": f"the worst cut found was off by {cut:.3f}, the worst node by {node:.3f}",
        "kept-trailing": (
            f"the size was off by up to {median(gaps):.0%} on the median family, "
            f"and by {max(gaps):.0%} on the worst"
        ),
    }


def sparsifier_uses(figures):
    ranks, memory = figures["ranks"], figures["memory"]
    rows = [
        ("PageRank, on a uniform graph", f"each node within {ranks['pagerank']:.1%}"),
        (
            "PageRank personalised to one node",
            f"the other nodes' scores are off by {ranks['personalised_total']:.0%} in all, "
            f"and one by {ranks['personalised']:.0%}",
        ),
    ]
    for name, run in figures["communities"].items():
        for what in ("agreement", "modularity"):
            both = f"{run[f'sparsifier_{what}']:.2f}, for {run[f'graph_{what}']:.2f} on the graph"
            rows.append((f"Louvain on {name} communities: {what}", both))
    names = {
        "edges": "The edges, as pairs of integers",
        "live": "The live sketch",
        "baswana-sen": "`spanner --k 2 --method baswana-sen`",
        "recurse-connect": "`spanner --k 2 --method recurse-connect`",
        "agm": "`sparsify --epsilon 0.5 --method agm`, by its own estimate",
    }
    return {
        "uses": table(["What", "On the sparsifier"], rows),
        "caught": table(
            ["Graph", "Deletes of an edge that is not there", "Edges inserted twice"],
            [
                (f"{size} nodes", f"{run['bad_delete']:.0%}", f"{run['repeated_id']:.0%}")
                for size, run in figures["caught"].items()
            ],
        ),
        "sparse-memory": table(["What", "Memory"], [(names[k], mib(memory[k])) for k in names]),
    }


REPORTS = {
    "accuracy": accuracy,
    "kept_sparsifier": kept_sparsifier,
    "sparsifier_uses": sparsifier_uses,
}
