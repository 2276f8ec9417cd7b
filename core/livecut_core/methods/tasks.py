"""One entry point a task. Each takes a stream, a method's name (None for the default) and options.

Each raises InputError for an unknown method, an option that the method does not follow, or a
delete that it cannot take; MemoryLimitError before it allocates what would not fit; and, rarely,
DecodeError when a sketch fails, which another seed mends.
"""

from typing import Any

from livecut_core.analysis.connectivity import Components
from livecut_core.errors import TooFewNodesError
from livecut_core.methods.connectivity.estimates import cut_of_sparsifier
from livecut_core.methods.job import Job
from livecut_core.methods.options import Options
from livecut_core.methods.results import Answer, Certificate, MotifFraction, Spanner
from livecut_core.results import Cut, Sparsifier
from livecut_core.stream import EdgeStream

_DEFAULT = Options()


def estimate(
    task: str, stream: EdgeStream, method: str | None = None, options: Options = _DEFAULT
) -> int:
    """The bytes that a run needs, from the numbers of nodes and updates alone.

    What depends on the edges themselves (more weight classes, the clusters of a later pass) is
    checked against the limit during the run, again before it is allocated.
    """
    job = Job(task, stream, method, options)
    return job.method.estimate(job)


def sparsify(
    stream: EdgeStream, method: str | None = None, options: Options = _DEFAULT
) -> Answer[Sparsifier]:
    """A weighted subgraph whose cuts are all within 1 ± epsilon."""
    return _run(Job("sparsify", stream, method, options))


def min_cut(
    stream: EdgeStream, method: str | None = None, options: Options = _DEFAULT
) -> Answer[Cut]:
    """The minimum cut with its bounds, by a method made for it or from any sparsifier."""
    job = Job("mincut", stream, method, options)
    if stream.node_count < 2:
        raise TooFewNodesError("A graph with fewer than two nodes has no cut.")
    answer = _run(job)
    cut = answer.result
    if isinstance(cut, Sparsifier):
        cut = cut_of_sparsifier(cut, stream.node_count, options.largest_component)
    return Answer(cut, answer.method, answer.passes, answer.nbytes)


def components(
    stream: EdgeStream, method: str | None = None, options: Options = _DEFAULT
) -> Answer[Components]:
    """The connected components, exactly."""
    return _run(Job("components", stream, method, options))


def certificate(
    stream: EdgeStream, method: str | None = None, options: Options = _DEFAULT
) -> Answer[Certificate]:
    """A subgraph that holds at least min(its weight, `options.k`) of every cut."""
    return _run(Job("certificate", stream, method, options))


def spanner(
    stream: EdgeStream, method: str | None = None, options: Options = _DEFAULT
) -> Answer[Spanner]:
    """A subgraph of about n^(1 + 1/`options.k`) edges that stretches no distance much."""
    return _run(Job("spanner", stream, method, options))


def motifs(
    stream: EdgeStream, method: str | None = None, options: Options = _DEFAULT
) -> Answer[MotifFraction]:
    """How common `options.pattern` is among the induced subgraphs that hold an edge."""
    return _run(Job("motifs", stream, method, options))


def _run(job: Job) -> Answer[Any]:
    budget = job.plan.budget
    budget.check(job.method.estimate(job))
    result = job.method.run(job)
    return Answer(result, job.name, job.passes, budget.peak)
