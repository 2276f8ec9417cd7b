"""From a command's files to something to ask: the live engine's snapshot, or a stream."""

import argparse
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from livecut.cli.main import announce_compiling
from livecut.cli.methods import method_options
from livecut.cli.reading import note, read_options
from livecut.cluster import is_saved_sketch
from livecut.cluster.build import sketch_files
from livecut.cluster.named import NamedSketch
from livecut.files.edges import EdgeFile, read_edges
from livecut.files.names import NodeNames
from livecut.files.table import counted
from livecut_core.errors import InputError
from livecut_core.methods.options import Options
from livecut_core.methods.registry import find_method
from livecut_core.methods.results import Answer

Result = TypeVar("Result")


def is_live(args: argparse.Namespace) -> bool:
    """Whether the live engine answers on its own. The registry judges any further option."""
    options = method_options(args)
    plain = Options(
        epsilon=options.epsilon, seed=options.seed, largest_component=options.largest_component
    )
    return bool(args.method == "live" and options == plain)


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


def live_snapshot(args: argparse.Namespace) -> tuple[Any, NodeNames, dict[str, Any]]:
    """The snapshot of edge files and saved sketches, its names, and facts for a JSON answer."""
    method_options(args)
    named = named_sketch(args)
    snapshot = named.snapshot()
    facts = {
        "node_count": len(snapshot.nodes),
        "edge_count": snapshot.edge_count,
        "skipped_rows": named.skipped,
        "method": "live",
    }
    return snapshot, named.names, facts


@contextmanager
def edge_stream(args: argparse.Namespace, task: str) -> Iterator[EdgeFile]:
    """The files as a stream, for a method that reads edges."""
    method_options(args)
    find_method(task, args.method)
    others = "only --method live, without further method options,"
    if getattr(args, "scheduler", None):
        raise InputError(f"{others} runs on a cluster; leave out --scheduler.")
    for path in filter(is_saved_sketch, args.files):
        raise InputError(f"{path} is a saved sketch, and {others} reads one; give the edge files.")
    announce_compiling()
    with read_edges(args.files, read_options(args), report=note) as edges:
        yield edges


def run_method(
    args: argparse.Namespace,
    edges: EdgeFile,
    task: Callable[[EdgeFile, str, Options], Answer[Result]],
) -> tuple[Result, dict[str, Any]]:
    """The result of one of `livecut_core.methods.tasks`, and facts for a JSON answer."""
    answer = task(edges, args.method, method_options(args))
    passes = "1 pass" if answer.passes == 1 else f"{answer.passes} passes"
    updates = counted(edges.update_count, "update")
    note(f"{answer.method} made {passes} over {updates} in {answer.nbytes / 2**20:,.1f} MiB.")
    facts = {
        "node_count": edges.node_count,
        "edge_count": edges.edge_count(),
        "skipped_rows": edges.skipped,
        "method": answer.method,
        "passes": answer.passes,
    }
    return answer.result, facts
