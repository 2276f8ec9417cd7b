"""From a command's files to one sketch."""

import argparse

from livecut.cli.main import announce_compiling
from livecut.cli.reading import note, read_options
from livecut.sketching.build import sketch_files
from livecut.sketching.named import NamedSketch


def named_sketch(
    args: argparse.Namespace, nodes: str | None = None, shard: bool = False
) -> NamedSketch:
    """One sketch of a command's edge files and saved sketches."""
    announce_compiling()
    return sketch_files(
        args.files,
        read_options(args),
        epsilon=args.epsilon,
        seed=args.seed,
        scheduler=args.scheduler,
        nodes=nodes,
        shard=shard,
        report=note,
    )
