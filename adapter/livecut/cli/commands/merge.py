"""`livecut merge`: add up saved sketches."""

import argparse

from livecut.cli.commands import Commands, add_command
from livecut.cli.reading import note


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "merge",
        "add up saved sketches, matching their nodes by name",
        "livecut merge east.sketch west.sketch --out all.sketch",
        "livecut mincut all.sketch",
    )
    parser.add_argument(
        "sketches", nargs="+", metavar="SKETCH", help="saved sketches, or folders of them"
    )
    parser.add_argument("--out", required=True, metavar="SKETCH", help="where to save the sum")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from livecut.cli.main import announce_compiling
    from livecut.files.opening import expand
    from livecut.sketching import saved
    from livecut.sketching.merge import merge

    announce_compiling()
    saved.check_target(args.out)
    paths = expand(args.sketches)
    total = merge(((path, saved.load(path)) for path in paths), note)
    if all(map(saved.is_plain, paths)):
        total.parts[0].sketch.save(args.out)  # as they came, so that GraphSketch.load reads it
    else:
        saved.save(total, args.out)
    note(f"{args.out}: {total}")
