"""Where each benchmark's figures go. A page marks a place as `<!--name-->...<!--/-->`."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[1]
PLACES = {
    "networks": (
        "networks",
        "networks-costs",
        "networks-first",
        "networks-alert",
        "networks-stored",
        "networks-bridges",
        "networks-single_nodes",
        "networks-memory",
    ),
    "kept": ("kept-roads", "kept-hard", "kept-growth"),
    "dense_network": ("dense-cost", "dense-alerts"),
    "implied": ("implied", "implied-growth"),
    "deadlocks": ("deadlocks",),
    "listener": ("listener",),
    "footprint": ("footprint",),
    "first_load": ("first-load",),
    "keeping_up": ("keeping-up", "keeping-up-rate"),
    "calls": ("calls",),
    "startup": ("startup",),
    "files": ("files",),
    "accuracy": ("families", "hard-graphs", "families-headline", "accuracy-counts", "resistance"),
    "kept_sparsifier": ("kept-cost", "kept-errors", "kept-trailing"),
    "sparsifier_uses": ("uses", "caught", "sparse-memory"),
    "watches": ("watches",),
    "ingest": ("ingest", "small-batches"),
    "memory": ("memory", "memory-process", "break-even"),
    "mincut": ("mincut",),
    "asking_again": ("asking-again",),
    "growth": ("growth",),
    "payoff": ("payoff", "payoff-cost"),
    "methods": ("methods",),
    "method_errors": ("method-errors",),
}
"""By benchmark, in the order in which they run: the service's figures come first."""
MACHINE = "machine"

_PLACE = re.compile(r"<!--([\w-]+)-->.*?<!--/-->", re.DOTALL)
_OPENING = re.compile(r"<!--([\w-]+)-->")


def pages(root=ROOT):
    return [root / "README.md", *sorted(root.glob("docs/*.md"))]


def mismatches(root=ROOT):
    """What would leave a figure without a page, or a page with a figure that nothing measures."""
    known, marked, found = {MACHINE}.union(*PLACES.values()), set(), []
    for page in pages(root):
        text = page.read_text("utf-8")
        opened, closed = _OPENING.findall(text), _PLACE.findall(text)
        if opened != closed:
            found.append(f"{page.name} has a place that is not closed by <!--/-->.")
        unknown = sorted(set(opened) - known)
        found += [f"No benchmark fills the place {name!r} of {page.name}." for name in unknown]
        marked.update(opened)
    return found + [f"No page has the place {name!r}." for name in sorted(known - marked)]


def fill(texts, root=ROOT):
    def filled(place):
        return f"<!--{place[1]}-->{texts[place[1]]}<!--/-->" if place[1] in texts else place[0]

    for page in pages(root):
        old = page.read_text("utf-8")
        if (new := _PLACE.sub(filled, old)) != old:
            page.write_text(new, "utf-8")
