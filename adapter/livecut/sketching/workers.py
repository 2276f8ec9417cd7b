"""Sketch files on Dask workers.

Workers read their files twice: first for the names, so that all use one numbering, then for the
edges. Each task is a pure function of the files and of earlier tasks. So Dask can redo what a
dead worker held, and nothing is counted twice.
"""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from importlib.metadata import version
from itertools import accumulate
from operator import attrgetter
from typing import Any, TypeVar

import numpy as np
from distributed import Client, KilledWorker

from livecut.files import lookalikes
from livecut.files.edges import read_edges
from livecut.files.guess.formats import is_called_nodes
from livecut.files.names import NodeNames
from livecut.files.opening import is_header_file
from livecut.files.options import ReadOptions, Report
from livecut.sketch import GraphSketch
from livecut.sketching.job import Job, telling
from livecut.sketching.named import NamedSketch, Part
from livecut.sketching.numbering import extended, in_order
from livecut_core.errors import InputError, LivecutError, StreamError

Item = TypeVar("Item")

_PARTITIONS_A_THREAD = 2
_WORKER_WAIT_SECONDS = 60


@dataclass(frozen=True)
class _Facts:
    """What the first reading of a partition found, besides names."""

    digests: list[int]
    remarks: list[str]
    skipped: int
    spaces: list[str]


@dataclass(frozen=True)
class _Survey:
    names: NodeNames
    facts: _Facts


class _NotApart(Exception):
    """These files mean something else when they are read apart."""


def sketch_on_cluster(address: str, job: Job, paths: Sequence[str], report: Report) -> NamedSketch:
    """What `job.run` returns, with the work done by the workers of the scheduler at `address`."""
    if "-" in paths:
        raise InputError("workers cannot read standard input; with --scheduler, name the files.")
    paths = [os.path.abspath(path) for path in paths]
    tables = tuple(map(os.path.abspath, job.options.node_tables))
    job = replace(job, options=replace(job.options, node_tables=tables))
    with _connect(address) as client:
        try:
            return _sketch(client, job, paths, report)
        except KilledWorker:
            raise LivecutError(
                "workers died several times on the same task, most likely for lack of memory. "
                "Each needs room for three copies of the whole sketch."
            ) from None


def _connect(address: str) -> Client:
    try:
        client = Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
    try:
        client.wait_for_workers(1, timeout=_WORKER_WAIT_SECONDS)
        _check_workers(client)
    except BaseException as error:
        client.close()
        if isinstance(error, TimeoutError):
            raise LivecutError(f"the Dask scheduler at {address} has no workers.") from None
        raise
    return client


def _check_workers(client: Client) -> None:
    for worker, theirs in client.run(version, "livecut", on_error="return").items():
        # An OSError is a worker that is just going away, which Dask deals with.
        if theirs != version("livecut") and not isinstance(theirs, OSError):
            raise LivecutError(
                f"the worker at {worker} needs livecut {version('livecut')}, but says: {theirs}"
            )


def _sketch(client: Client, job: Job, paths: list[str], report: Report) -> NamedSketch:
    count = min(len(paths), _PARTITIONS_A_THREAD * max(1, sum(client.nthreads().values())))
    partitions = [[paths[i] for i in part] for part in np.array_split(range(len(paths)), count)]
    if count > 1 and _can_be_apart(job.options, paths):
        try:
            return _apart(client, job, partitions, report)
        except (StreamError, _NotApart):
            report("these files only make sense as one stream, so one worker reads them all.")
    elif count > 1:
        report("these files or options do not go apart, so one worker reads them all.")
    named: NamedSketch
    named, remarks = client.submit(_together, job, paths, pure=False).result()
    for remark in remarks:
        report(remark)
    return named


def _can_be_apart(options: ReadOptions, paths: list[str]) -> bool:
    special = any(is_header_file(path) or is_called_nodes(path) for path in paths)
    special |= options.through is not None
    return not (special or options.node_tables or options.describes_nodes or options.merge_parallel)


def _apart(client: Client, job: Job, partitions: list[list[str]], report: Report) -> NamedSketch:
    def submit(task: Callable[..., Any], *arguments: Any) -> Any:
        return client.submit(task, *arguments, pure=False)

    surveys = [submit(_survey, job, paths) for paths in partitions]
    found = _tree([submit(attrgetter("names"), it) for it in surveys], submit, in_order)
    names = submit(_numbering, job, found)
    facts: list[_Facts] = client.gather([submit(attrgetter("facts"), it) for it in surveys])
    del surveys, found
    if not job.options.two_sides and len({space for it in facts for space in it.spaces}) > 1:
        raise _NotApart  # Only all ids together show whether they need a prefix.
    digests = list(accumulate((it.digests for it in facts), initial=[]))
    sketches = [
        submit(_sketch_partition, job, paths, names, before, it.digests)
        for paths, before, it in zip(partitions, digests, facts, strict=False)
    ]
    total = _tree(sketches, submit, _add)
    del sketches  # so that workers can drop each as soon as it has been added
    part = Part(total.result(), names.result())
    for remark in (remark for it in facts for remark in it.remarks):
        report(remark)
    return NamedSketch([part], telling(digests[-1]), sum(it.skipped for it in facts))


def _tree(futures: list[Any], submit: Callable[..., Any], add: Callable[[Item, Item], Item]) -> Any:
    while len(futures) > 1:
        sums = [submit(add, a, b) for a, b in zip(futures[::2], futures[1::2], strict=False)]
        futures = sums + futures[2 * len(sums) :]
    return futures[0]


def _together(job: Job, paths: list[str]) -> tuple[NamedSketch, list[str]]:
    _check_visible(paths)
    remarks: list[str] = []
    return job.run(paths, remarks.append), remarks


def _survey(job: Job, paths: list[str]) -> _Survey:
    _check_visible(paths)
    remarks: list[str] = []
    with read_edges(paths, job.options, report=remarks.append, shard=job.shard) as edges:
        if not edges.stands_alone:
            raise _NotApart
        facts = _Facts(edges.digests, remarks, edges.skipped, edges.roster.spaces)
        return _Survey(edges.names, facts)


def _numbering(job: Job, found: NodeNames) -> NodeNames:
    if lookalikes.merge_whole_numbers(found, lambda _: None)[1] is not None:
        raise _NotApart
    return extended(job.agreed, found)


def _sketch_partition(
    job: Job, paths: list[str], names: NodeNames, before: list[int], digests: list[int]
) -> GraphSketch:
    with read_edges(paths, job.options, shard=job.shard, seen=before) as edges:
        if edges.digests != digests:
            raise InputError(f"{', '.join(paths)}: a file changed while it was being read.")
        return job.sketch(edges, names, threads=1)


def _add(first: GraphSketch, second: GraphSketch) -> GraphSketch:
    total = first.copy()  # Dask may run a task again on the same inputs
    total.merge(second)
    return total


def _check_visible(paths: list[str]) -> None:
    for path in paths:
        if not os.path.isfile(path):
            raise InputError(f"a worker cannot see {path}. All need the files at the same paths.")
