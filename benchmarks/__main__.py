"""Run benchmarks, each in a process of its own, and rewrite their figures in the docs.

A page marks a place for figures as `<!--name-->...<!--/-->`. Raw figures go to .cache/figures.
"""

import argparse
import importlib
import json
import pkgutil
import re
import subprocess
import sys
from pathlib import Path

import psutil

from benchmarks import report
from benchmarks.report import machine

ROOT = Path(__file__).parents[1]
REPORTS = {}
"""By benchmark, the function that turns its figures into text for the places that show them."""
for _module in pkgutil.iter_modules(report.__path__, f"{report.__name__}."):
    REPORTS |= getattr(importlib.import_module(_module.name), "REPORTS", {})


def figures_of(name, reuse):
    saved = ROOT / ".cache" / "figures" / f"{name}.json"
    if not reuse:
        print(f"{name}: {importlib.import_module(f'benchmarks.{name}').__doc__.splitlines()[0]}")
        command = [sys.executable, "-m", f"benchmarks.{name}"]
        done = subprocess.run(command, stdout=subprocess.PIPE, check=True, cwd=ROOT)
        saved.parent.mkdir(parents=True, exist_ok=True)
        saved.write_bytes(done.stdout)
    return json.loads(saved.read_bytes())


def fill(places):
    pages = {
        page: page.read_text("utf-8") for page in (ROOT / "README.md", *ROOT.glob("docs/*.md"))
    }
    for name, text in places.items():
        place = re.compile(f"<!--{name}-->.*?<!--/-->", re.DOTALL)
        if not any(map(place.search, pages.values())):
            sys.exit(f"No page has a place for the figures {name!r}.")
        marked = f"<!--{name}-->{text}<!--/-->"
        pages = {page: place.sub(lambda _, new=marked: new, old) for page, old in pages.items()}
    for page, text in pages.items():
        if text != page.read_text("utf-8"):
            page.write_text(text, "utf-8")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(REPORTS))
    parser.add_argument("--reuse", action="store_true", help="redraw from the last raw figures")
    args = parser.parse_args()
    if unknown := set(args.names) - set(REPORTS):
        parser.error(f"no such benchmark: {', '.join(sorted(unknown))}")
    before = psutil.cpu_times()
    for name in args.names or REPORTS:
        fill(REPORTS[name](figures_of(name, args.reuse)))
    if not args.reuse:
        fill({"machine": machine.describe(before)})


if __name__ == "__main__":
    main()
