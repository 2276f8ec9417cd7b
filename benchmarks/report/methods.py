"""The tables and the plot of docs/methods.md."""

from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from benchmarks.methods import PLOT_EPSILONS, TABLE_EPSILON
from benchmarks.report.markdown import save_plot
from livecut_core.methods.registry import method_names


def tables(figures):
    def cost(row):
        return f"{row['passes']} | {row['cpu_seconds']:.2f} | {row['mib']:,.0f} |"

    for name, graph in figures.items():
        yield f"### {name}\n"
        yield f"{graph['edges']:,} edges, or {graph['graph_mib']:.1f} MiB as pairs of integers.\n"
        columns = "Edges | Share | Worst cut error | Passes | CPU s | MiB"
        yield f"| Sparsifier, ε = {TABLE_EPSILON} | {columns} |"
        yield "| --- | --: | --: | --: | --: | --: | --: |"
        for row in graph["sparsifiers"]:
            if row["epsilon"] == TABLE_EPSILON:
                method = f"`{row['method']}`".replace("+`", "` with second stage")
                size = f"{row['edges']:,} | {row['edges'] / graph['edges']:.0%}"
                yield f"| {method} | {size} | {row['error']:.2f} | {cost(row)}"
        yield "\n| Task | Method | Answer | Passes | CPU s | MiB |"
        yield "| --- | --- | --- | --: | --: | --: |"
        for row in graph["others"]:
            yield f"| `{row['task']}` | `{row['method']}` | {row['answer']} | {cost(row)}"
        yield ""


def plot(figures):
    figure = Figure(figsize=(10, 4.6), layout="constrained")
    for axes, (name, graph) in zip(
        figure.subplots(1, 2, sharey=True), figures.items(), strict=True
    ):
        for method, marker in zip(method_names("sparsify"), "osD^v<>PX*", strict=False):
            rows = [row for row in graph["sparsifiers"] if row["method"] == method]
            shares = [row["edges"] / graph["edges"] for row in rows]
            axes.plot(shares, [row["error"] for row in rows], marker=marker, lw=1, label=method)
        axes.set(
            title=name, xlabel="edges kept", xscale="log", xticks=[0.02, 0.05, 0.1, 0.2, 0.5, 1]
        )
        axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
        axes.minorticks_off()
        axes.grid(alpha=0.3)
    figure.axes[0].set(ylabel="worst cut error found", ylim=(0, None))
    figure.legend(*axes.get_legend_handles_labels(), loc="outside right center", frameon=False)
    figure.suptitle(f"Size against error at ε = {', '.join(map(str, PLOT_EPSILONS))}")
    save_plot(figure, "methods.png")


def methods(figures):
    plot(figures)
    return {"methods": "\n\n" + "\n".join(tables(figures)) + "\n"}


def method_errors(runs):
    shares = [run["share_of_epsilon"] for run in runs if run["share_of_epsilon"] is not None]
    return {
        "method-errors": (
            f"in {len(runs):,} runs, {len(runs) - len(shares)} sketches failed to decode, "
            f"and the worst cut found was off by {max(shares):.2f}·ε"
        )
    }


REPORTS = {"methods": methods, "method_errors": method_errors}
