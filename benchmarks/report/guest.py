"""What livecut costs the database that it follows."""

from benchmarks.report.markdown import beside, duration, table


def listener(figures):
    rows = []
    for name, run in figures.items():
        graph, action, size = name.split("_")
        low, high = run["throughput_lost_interval"]
        rows.append(
            (
                f"{action.title()} {int(size):,} a transaction, {graph} graph",
                f"{run['throughput_lost']:.1%} lost ({low:.1%} to {high:.1%}; n = {run['turns']})",
                f"{run['relationships_per_second_without']:,.0f} a second with no listener",
            )
        )
    return {"listener": beside(*rows)}


def first_load(figures):
    speedup = figures["speedup"]
    driver = f"{speedup:.1f}× faster than the driver ({duration(figures['driver_seconds'])})"
    what = f"{figures['relationships']:,} weighted relationships"
    row = what, duration(figures["first_load_seconds"]), driver
    return {"first-load": beside(row)}


def deadlocks(figures):
    keys = ("transactions", "victims", "rows")
    rows = [(name, *(f"{run[key]:,}" for key in keys)) for name, run in figures.items()]
    return {"deadlocks": table(["", "Transactions", "Victims", "Rows written back"], rows)}


REPORTS = {"listener": listener, "first_load": first_load, "deadlocks": deadlocks}
