"""`livecut compile`: compile every kernel now, so that no later command waits for it."""

import argparse

from livecut.cli.commands import Commands, add_command


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "compile",
        "compile everything for this machine now, instead of each part at its first use",
        "livecut compile",
        "NUMBA_CACHE_DIR=/var/lib/livecut/kernels livecut compile    # chooses where it is kept",
    )
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from livecut.cli.exercises import EXERCISES
    from livecut.cli.main import announce_compiling
    from livecut.cli.progress import shown_progress

    announce_compiling()
    for step, (name, exercise) in enumerate(EXERCISES.items(), 1):
        print(f"{step} of {len(EXERCISES)}: {name}", flush=True)
        exercise()
    print("All is compiled." if shown_progress().functions else "All was compiled already.")
