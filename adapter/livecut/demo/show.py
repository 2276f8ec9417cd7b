"""The demo's tables, which fit a terminal of 80 columns."""

import os
import sys
import textwrap

from livecut.demo.network_run import NetworkComparison
from livecut.demo.run import Comparison
from livecut.monitoring.encoding import Json

BOLD, RED, GREEN = "1", "1;31", "32"


def styled(text: str, style: str) -> str:
    plain = (
        not sys.stdout.isatty() or os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb"
    )
    return text if plain else f"\x1b[{style}m{text}\x1b[0m"


def header() -> str:
    over = _line("", "", "minimum cut", "", "components", "", "answer")
    return styled(f"{over}\n{_line('', 'relationships', *['livecut', 'true'] * 2, 'after')}", BOLD)


def row(step: Comparison) -> str:
    """One step, and under it the alerts that it set off."""
    cut, truth = step.min_cut, step.truth
    value = "-" if cut is None else f"{cut.value:.6g}"
    if cut is not None and not cut.exact:
        value = f"{cut.value:.4g} ({cut.lower_bound:.4g} to {cut.upper_bound:.4g})"
    true_value = ("?" if cut else "-") if truth.min_cut is None else f"{truth.min_cut:.6g}"
    counts = (f"{step.components:,}", f"{truth.components:,}")
    size, delay = f"{step.relationships:,}", f"{step.seconds:.2f} s"
    lines = [_line(step.label, size, value, true_value, *counts, delay)]
    if not step.agrees:
        lines.append(styled(f"  WRONG: this does not fit the {truth.edges:,} edges written.", RED))
    return "\n".join([*lines, *(_alert("alert", alert) for alert in step.alerts)])


def network_header() -> str:
    over = f"{'':<22}{'customers cut off':>19}{'customers exposed':>19}{'watched cut':>19}"
    return styled(f"{over}\n{_network_line('', *['livecut', 'true'] * 3)}", BOLD)


def network_row(step: NetworkComparison) -> str:
    """One step, and under it the incidents that it opened or resolved."""
    pairs = zip(step.figures, step.truth, strict=True)
    cells = ("-" if value is None else f"{value:,.0f}" for pair in pairs for value in pair)
    lines = [_network_line(step.label, *cells)]
    if not step.agrees:
        lines.append(styled("  WRONG: these are not the true figures.", RED))
    return "\n".join([*lines, *(_alert("incident", alert) for alert in step.alerts)])


def _alert(noun: str, alert: Json) -> str:
    text = f"{noun} {alert['status']}: {alert['summary']}"
    wrapped = textwrap.fill(text, 80, initial_indent="  ", subsequent_indent="    ")
    return styled(wrapped, RED if alert["status"] == "firing" else GREEN)


def _network_line(label: str, *cells: str) -> str:
    widths = (12, 7) * 3
    return f"{label:<22}" + "".join(map(str.rjust, cells, widths))


def _line(label: str, *cells: str) -> str:
    widths = (13, 18, 6, 10, 4, 7)
    padded = (cell.rjust(width) for cell, width in zip(cells, widths, strict=True))
    return f"{label:<15} {' '.join(padded)}"
