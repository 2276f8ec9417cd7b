"""Cuts, components and sizes over time."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from livecut.cli.plots.canvas import BLUE, GREY, ORANGE, save
from livecut.files.window import Window
from livecut_core.results import Cut


def draw_replay(path: str, windows: Sequence[Window], dated: bool, time_unit: float) -> None:
    figure = Figure(figsize=(10, 7), layout="constrained")
    cuts, parts, sizes = figure.subplots(3, sharex=True, height_ratios=(2, 1, 1))
    ends = np.array([window.end for window in windows])
    times = (ends * 1e3).astype("datetime64[ms]") if dated else ends / time_unit
    marker = "o" if len(windows) <= 120 else "."
    style = {"marker": marker, "markersize": 3 if len(windows) <= 120 else 1, "linewidth": 1.2}

    _draw_cuts(cuts, times, [w.largest_cut for w in windows], ORANGE, "largest component", style)
    _draw_cuts(cuts, times, [w.min_cut for w in windows], BLUE, "whole window", style)
    cuts.set_ylabel("minimum cut")
    cuts.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=4, frameon=False)
    cuts.set_title(f"{len(windows):,} windows", loc="left")
    parts.plot(times, [window.components for window in windows], color=BLUE, **style)
    parts.set_ylabel("components")
    sizes.plot(times, [window.edges for window in windows], color=GREY, **style)
    sizes.set_ylabel("edges")
    sizes.set_xlabel("end of the window" + (" (UTC)" if dated else ""))
    if dated:
        sizes.xaxis.set_major_locator(locator := AutoDateLocator())  # type: ignore[no-untyped-call]
        sizes.xaxis.set_major_formatter(ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
    for axes in (cuts, parts, sizes):
        top = axes.get_ylim()[1]
        axes.set_ylim(-0.04 * top, top)
        axes.yaxis.set_major_locator(MaxNLocator(5, integer=top > 1))
        axes.grid(alpha=0.25)
        axes.spines[["top", "right"]].set_visible(False)
    save(figure, path)


def _draw_cuts(
    axes: Axes, times: Any, cuts: list[Cut | None], colour: str, label: str, style: dict[str, Any]
) -> None:
    """A window without edges leaves a gap."""
    rows = [(c.value, c.lower_bound, c.upper_bound) if c else (np.nan,) * 3 for c in cuts]
    value, lower, upper = np.array(rows).T
    axes.plot(times, value, color=colour, label=label, **style)
    if (upper > lower).any():
        axes.fill_between(times, lower, upper, color=colour, alpha=0.15, lw=0, label="its bounds")
