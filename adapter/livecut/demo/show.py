"""The demo's table, which fits a terminal of 80 columns."""

import os
import sys

from livecut.demo.run import Comparison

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
    for alert in step.alerts:
        style = RED if alert["status"] == "firing" else GREEN
        lines.append(styled(f"  alert {alert['status']}: {alert['summary']}", style))
    return "\n".join(lines)


def _line(label: str, *cells: str) -> str:
    widths = (13, 18, 6, 10, 4, 7)
    padded = (cell.rjust(width) for cell, width in zip(cells, widths, strict=True))
    return f"{label:<15} {' '.join(padded)}"
