"""Tables, units, and where plots go."""

from pathlib import Path

IMAGES = Path(__file__).parents[2] / "docs" / "images"


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "\n\n" + "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines) + "\n\n"


def against_targets(*rows):
    """Rows of what, the figure, what it stands beside, and maybe a target and whether it is met."""
    return table(
        ["What", "livecut", "Beside", "Target"],
        [
            (*row[:3], f"{row[3]}: {'met' if row[4] else '**missed**'}" if row[3:] else "")
            for row in rows
        ],
    )


def duration(seconds):
    scale, unit = (1, "s") if seconds >= 1 else (1e3, "ms") if seconds >= 1e-3 else (1e6, "µs")
    return f"{float(f'{seconds * scale:.3g}'):g} {unit}"


def mib(nbytes):
    return f"{nbytes / 2**20:,.1f} MiB"


def kib(nbytes):
    return f"{nbytes / 2**10:,.1f} KiB"
