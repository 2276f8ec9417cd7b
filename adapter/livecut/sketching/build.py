"""One sketch from any mix of edge files and saved sketches."""

import os
from collections.abc import Iterable
from dataclasses import replace

from livecut.files import arrow
from livecut.files.facts import node_facts
from livecut.files.names import NodeNames
from livecut.files.node_table import NodeData
from livecut.files.opening import expand
from livecut.files.options import ReadOptions, Report
from livecut.sketching import is_saved_sketch, saved
from livecut.sketching.job import Job
from livecut.sketching.merge import merge
from livecut.sketching.named import NamedSketch
from livecut.sketching.numbering import read_node_list
from livecut_core.errors import InputError
from livecut_core.live.parameters import DEFAULT_EPSILON, checked_epsilon, checked_seed


def sketch_files(
    paths: Iterable[str | os.PathLike[str]],
    options: ReadOptions | None = None,
    *,
    epsilon: float | None = None,
    seed: int | None = None,
    scheduler: str | None = None,
    nodes: str | os.PathLike[str] | None = None,
    shard: bool = False,
    report: Report = lambda _: None,
) -> NamedSketch:
    """The sum of the saved sketches among `paths` and of a sketch of the other files.

    `epsilon` and `seed` default to those of the saved sketches. `nodes` is a list of names or a
    saved sketch, whose numbering is followed. In a `shard`, a delete with an id may belong to an
    insert at another site.
    """
    everything = list(expand(paths))
    places = [path for path in everything if is_saved_sketch(path)]
    files = [path for path in everything if path not in places]
    total = _load_all(places, report) if places else None
    model, agreed = _numbering(nodes, total)
    epsilon, seed = _settings(model, epsilon, seed)
    options = options or ReadOptions()
    if total is not None:
        _check_options(options, bool(files))
        if not files and not options.node_tables:
            return _described(total, NodeData(NodeNames()), options, report)
    job = Job(options, epsilon, seed, agreed, shard or total is not None)
    here = scheduler is None or not files
    fresh = job.run(files, report) if here else _on_dask(scheduler or "", job, files, report)
    data = fresh.node_data or NodeData(NodeNames())
    if nodes is not None and (unlisted := len(fresh.names) - len(agreed)):
        report(f"{unlisted:,} nodes are not in {os.fspath(nodes)}, and are numbered after it.")
    if total is None:
        return _described(fresh, data, options, report)
    if not files and (arrow.positions(data.names.array, total.names.array) < 0).all():
        raise InputError("no node of the table is in the sketch; check --node-id and --node-names.")
    total = merge([(", ".join(places), total), (", ".join(files), fresh)], report)
    return _described(total, data, options, report)


def _check_options(options: ReadOptions, has_files: bool) -> None:
    """Beside a saved sketch, whose edges are settled."""
    about_nodes = ["node_tables", "node_id", "roots", "root_where", "root_labels", "impact"]
    about_nodes += ["node_names", "encoding", "decimal"] * bool(options.node_tables)
    harmless = ReadOptions(**{name: getattr(options, name) for name in about_nodes})
    if not has_files and options != harmless:
        raise InputError(
            "options for reading files, such as --weight, cannot change a saved sketch. "
            "Give them to `livecut sketch`."
        )
    if options.status and options.node_tables:
        raise InputError("a saved sketch cannot lose the links of nodes that are down.")


def _described(
    named: NamedSketch, data: NodeData, options: ReadOptions, report: Report
) -> NamedSketch:
    named = replace(named, node_data=data)
    return replace(named, node_facts=node_facts(data, named.names, options, report))


def _load_all(places: list[str], report: Report) -> NamedSketch:
    if len(places) == 1:
        return saved.load(places[0])
    return merge(((place, saved.load(place)) for place in places), report)


def _numbering(
    nodes: str | os.PathLike[str] | None, total: NamedSketch | None
) -> tuple[NamedSketch | None, NodeNames]:
    """The saved sketch that new edges must fit, if any, and the numbering to follow."""
    if nodes is not None and not is_saved_sketch(nodes):
        return total, read_node_list(nodes)
    model = total if nodes is None else saved.load(nodes)
    return total or model, NodeNames() if model is None else model.parts[0].names


def _settings(
    model: NamedSketch | None, epsilon: float | None, seed: int | None
) -> tuple[float, int]:
    if model is None:
        epsilon = DEFAULT_EPSILON if epsilon is None else epsilon
        return checked_epsilon(epsilon), checked_seed(seed or 0)
    for name, given, built in (("epsilon", epsilon, model.epsilon), ("seed", seed, model.seed)):
        if given not in (None, built):
            raise InputError(
                f"the saved sketch was built with {name} {built}, which cannot be changed to "
                f"{given}. Leave --{name} out, or sketch the edges again."
            )
    return model.epsilon, model.seed


def _on_dask(scheduler: str, job: Job, files: list[str], report: Report) -> NamedSketch:
    try:
        from livecut.sketching.workers import sketch_on_cluster
    except ModuleNotFoundError as error:
        raise InputError(
            f"--scheduler needs Dask ({error}). Install it with: pip install 'livecut[dask]'"
        ) from None
    return sketch_on_cluster(scheduler, job, files, report)
