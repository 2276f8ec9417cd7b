"""Small jobs that between them run every kernel, for `livecut compile`.

numba compiles a kernel for the types that it is called with, so these go the ways that users go.
"""

import io
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from livecut.cli.main import main
from livecut.service.answer.warm_up import exercise_answers
from livecut_core import analysis
from livecut_core.analysis.known import known_graph
from livecut_core.arrays import Ints
from livecut_core.errors import LivecutError
from livecut_core.graph.growth import Growth
from livecut_core.implied import ImpliedGraph
from livecut_core.implied.adjacency import Spokes
from livecut_core.implied.graph import Roles
from livecut_core.methods.connectivity.strength import strong_components
from livecut_core.methods.registry import TASKS, method_names
from livecut_core.sketch import GraphSketch
from livecut_core.watch.standing import StandingCuts

_QUESTIONS = (
    "mincut",
    "mincut --largest-component",
    "mincut --from 0 --to 9",
    "mincut --without-node 1 --without-edge 2 3",
    "weak-cuts",
    "components",
    "bridges",
    "articulation-points",
    "redundancy",
    "single-points",
    "single-points --of nodes",
    "failure-pairs",
    "failure-pairs --root 0 --root 9",
    "cut-off --root 0 --without-node 1",
    "disjoint-paths --from 0 --to 9",
    "sparsify",
    "sparsify --verify",
)


def _two_cliques(size: int) -> tuple[Ints, Ints]:
    """Joined by two edges, and with a tail of one."""
    sources, targets = np.triu_indices(size, 1)
    return (
        np.concatenate([sources, sources + size, [0, 1, 0]]),
        np.concatenate([targets, targets + size, [size, size + 1, 2 * size]]),
    )


def _on_file(ends: tuple[Ints, Ints], *commands: str) -> None:
    """Run commands on these edges, of which the first is given twice."""
    rows = [f"{a},{b},{1.5 + (a + b) % 2}" for a, b in zip(*ends, strict=True)]
    _on_text("\n".join(["source,target,weight", *rows, rows[0]]), *commands)


def _on_text(text: str, *commands: str) -> None:
    with TemporaryDirectory() as folder:
        path = Path(folder, "edges.csv")
        path.write_text(text)
        for command in commands:
            name, *options = command.split()
            unread = io.TextIOWrapper(io.BytesIO(), "utf-8")
            with redirect_stdout(unread), redirect_stderr(io.StringIO()) as said:
                status = main([name, str(path), *options])
            if status:
                raise LivecutError(f"`livecut {command}` failed:\n{said.getvalue()}")


def _files() -> None:
    _on_file(_two_cliques(6), *_QUESTIONS)
    _on_text("op,source,target\n+,a,b\n+,b,c\n+,a,c\n-,a,b", "components")


def _sparse_graphs() -> None:
    """No bridge settles the cut here, and it falls as edges go."""
    (sources, targets), sketch = np.triu_indices(6, 1), GraphSketch(epsilon=1.0)
    twice = np.append(np.arange(len(sources)), 0)
    sketch.insert(sources[twice], targets[twice], np.arange(len(twice)))
    sketch.keep_sparsifier().advance()
    known_graph(sketch.snapshot())
    graph, ring = sketch.snapshot().sample.graph, np.arange(50)
    Growth(graph, np.arange(graph.node_count)).until_cut(2.0)
    strong_components(graph, 2.0)
    sketch = GraphSketch()
    for step in (1, 2):
        sketch.insert(ring, np.roll(ring, step))
    kept, sparsifier = sketch.keep(merge_parallel=True), sketch.keep_sparsifier()
    (decode := kept.start_decode()).run()
    kept.adopt(decode)
    for node in (5, 25, 26):
        sparsifier.advance()
        sketch.delete([node], [node + 1])
        kept.min_cut()


def _dense_graphs() -> None:
    _on_file(_two_cliques(330), *(f"{question} --epsilon 1" for question in _QUESTIONS))
    sources, targets = _two_cliques(750)
    ids, sketch = np.arange(len(sources)), GraphSketch(epsilon=1.0, threads=1)
    sketch.insert(sources, targets, ids)
    kept, sparsifier = sketch.keep(), sketch.keep_sparsifier()
    sparsifier.refresh()
    for edge in (5, -3, -2):
        sketch.min_cut()
        sketch.sparsifier(reuse=True)
        sketch.delete(sources[[edge]], targets[[edge]], ids[[edge]])
        sparsifier.advance()
        kept.bridges()
    analysis.cut_value(sketch.snapshot(), np.arange(100))
    # A bottleneck with more edges than a table can give back.
    lows, highs = np.random.default_rng(0).integers(750, size=(2, 400))
    sketch.insert(lows, highs + 750, len(ids) + np.arange(len(lows)))
    sketch.sparsifier()
    # Its last few edges are in no list, so the way across has to be read from tables.
    for some in np.split(np.arange(len(lows)), np.arange(-8, 0)):
        sketch.delete(lows[some], highs[some] + 750, len(ids) + some)
        kept.bridges()
    sketch.write_to(saved := io.BytesIO())
    sketch.merge(GraphSketch.read_from(io.BytesIO(saved.getvalue())))


def _watches() -> None:
    sketch, (sources, targets) = GraphSketch(), _two_cliques(4)
    sketch.insert(sources, targets, np.arange(len(sources)))
    cuts = StandingCuts(sketch.snapshot())
    cuts.place("watch", np.array([0]), np.array([7]))
    cuts.apply(np.array([0, 2]), np.array([4, 6]), np.array([-1.0, 1.0]))
    cuts.weight("watch")
    sketch.renumbered(np.arange(9))


def _implied_graphs() -> None:
    nodes, sketch = np.arange(4), GraphSketch()
    spokes = Spokes(np.zeros(3, np.int64), np.arange(1, 4), np.arange(3), np.ones(3))
    roles = Roles(nodes, nodes > 0, nodes == 0)
    for updates in ImpliedGraph(max_group_size=3).apply(inserted=spokes, roles=roles):
        sketch.apply(updates)


def _methods() -> None:
    for task in TASKS:
        command = f"{task} --k 2" if task in ("certificate", "spanner") else task
        _on_file(_two_cliques(6), *(f"{command} --method {name}" for name in method_names(task)))


EXERCISES: dict[str, Callable[[], None]] = {
    "the service": exercise_answers,
    "questions on files": _files,
    "sparse graphs": _sparse_graphs,
    "dense graphs": _dense_graphs,
    "watches": _watches,
    "implied graphs": _implied_graphs,
    "the papers' methods": _methods,
}
