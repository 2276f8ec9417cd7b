"""Run benchmarks, each in a process of its own, and rewrite their figures in the docs.

A benchmark that fails does not stop the rest. Raw figures are kept in .cache/figures.
"""

import argparse
import importlib
import json
import os
import pkgutil
import signal
import subprocess
import sys
import time
import traceback
from pathlib import Path

from benchmarks import places, report, trial
from benchmarks.places import MACHINE, PLACES, ROOT
from benchmarks.report import machine, markdown
from tests.support.data import FOLDER

PATIENCE_SECONDS = 900


def reports():
    """By benchmark, the function that turns its figures into a text for each of its places."""
    found = {}
    for module in pkgutil.iter_modules(report.__path__, f"{report.__name__}."):
        found |= getattr(importlib.import_module(module.name), "REPORTS", {})
    return found


def output_of(*arguments):
    command = [sys.executable, "-m", *arguments]
    with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=ROOT) as process:
        try:
            output = process.communicate(timeout=PATIENCE_SECONDS)[0]
        except subprocess.TimeoutExpired:
            # An interrupt lets the script stop its server, and shows where it was waiting.
            process.send_signal(signal.SIGINT)
            try:
                process.wait(60)
            finally:
                process.kill()
            raise
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return output


def measure(name, saved):
    saved.unlink(missing_ok=True)  # or a redraw after a failure would pass off older figures
    began = machine.moment()
    figures = json.loads(output_of(f"benchmarks.{name}"))
    saved.write_text(json.dumps({"figures": figures, "run": machine.run_since(began)}, indent=1))


def draw(name, saved, is_trial):
    texts = reports()[name](json.loads(saved.read_text())["figures"])
    if is_trial:
        print(*(f"<!--{place}-->{text}" for place, text in texts.items()), sep="\n")
    else:
        places.fill(texts)
    if set(texts) != set(PLACES[name]):
        raise ValueError(f"{name} gave {sorted(texts)}, and places.py has {sorted(PLACES[name])}")


def obstacles(args):
    found = [f"No such benchmark: {name}." for name in args.names if name not in PLACES]
    unmatched = sorted(set(PLACES) ^ set(reports()))
    found += [f"{name} needs both a report and a line in places.py." for name in unmatched]
    if not args.trial:
        found += places.mismatches()
    if not (args.reuse or args.check or FOLDER.is_dir()):
        found.append(f"The public graphs are not in {FOLDER}. Set LIVECUT_TEST_DATA.")
    return found


def arguments():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(PLACES))
    parser.add_argument("--reuse", action="store_true", help="redraw from the last raw figures")
    parser.add_argument(
        "--trial", action="store_true", help="at tiny sizes; print, and fill no page"
    )
    parser.add_argument("--check", action="store_true", help="only check the places in the docs")
    return parser.parse_args()


def main():
    args = arguments()
    if found := obstacles(args):
        sys.exit("\n".join(found))
    if args.check:
        return
    folder = Path(ROOT, ".cache", "trial" if args.trial else "figures")
    folder.mkdir(parents=True, exist_ok=True)
    os.environ[trial.VARIABLE] = "1" if args.trial else ""
    if args.trial:
        markdown.IMAGES = folder
    failed, first = [], time.monotonic()
    for name in args.names or PLACES:
        saved, began = folder / f"{name}.json", time.monotonic()
        print(f"{name} ...", flush=True)
        try:
            if not args.reuse:
                measure(name, saved)
            draw(name, saved, args.trial)
        except Exception:
            traceback.print_exc()
            failed.append(name)
        outcome, now = "FAILED" if name in failed else "done", time.monotonic()
        total = f"{(now - first) / 60:.1f} min so far"
        print(f"{name} {outcome} after {now - began:.0f} s; {total}", flush=True)
    files = [folder / f"{name}.json" for name in PLACES]
    # The machine's line speaks for every figure, so a part of them does not rewrite it.
    if not args.trial and all(file.exists() for file in files):
        runs = [json.loads(file.read_text())["run"] for file in files]
        places.fill({MACHINE: machine.describe(runs)})
    if failed:
        sys.exit(f"Failed, so the docs lack their new figures: {' '.join(failed)}")


if __name__ == "__main__":
    main()
