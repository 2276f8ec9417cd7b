"""Tables, units, and where plots go."""

from pathlib import Path
from statistics import mean, median

IMAGES = Path(__file__).parents[2] / "docs" / "images"


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "\n\n" + "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines) + "\n\n"


def beside(*rows):
    return table(["What", "livecut", "Beside"], rows)


def save_plot(figure, name):
    figure.savefig(IMAGES / name, dpi=110)


def race(ours, theirs):
    """Seconds of livecut and of GDS."""
    ratio = f"{theirs / ours:.1f}× sooner" if theirs >= ours else f"{ours / theirs:.1f}× later"
    return f"{duration(ours)}; GDS {duration(theirs)} ({ratio})"


def spread(seconds):
    """Of several times: the median, the mean and the worst."""
    middle, average, worst = (duration(of(seconds)) for of in (median, mean, max))
    return f"{middle} (mean {average}, worst {worst})"


def duration(seconds):
    scale, unit = (1, "s") if seconds >= 1 else (1e3, "ms") if seconds >= 1e-3 else (1e6, "µs")
    return f"{float(f'{seconds * scale:.3g}'):g} {unit}"


def mib(nbytes):
    return f"{nbytes / 2**20:,.1f} MiB"


def kib(nbytes):
    return f"{nbytes / 2**10:,.1f} KiB"
