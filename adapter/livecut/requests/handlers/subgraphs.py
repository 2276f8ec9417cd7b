"""`livecut.sparsify.*`, `livecut.spanner`, `livecut.certificate` and `livecut.motifs`."""

from typing import Any

from livecut.requests import methods, what_if
from livecut.requests.question import Handler, Question
from livecut.requests.table import Entities, Table
from livecut.requests.view import LIVE_KEYS, View, live_view
from livecut.service.answer.rows import pair_rows
from livecut.writeback.layouts import Kind, Output
from livecut_core.errors import InputError
from livecut_core.methods import tasks
from livecut_core.methods.results import Certificate, Spanner
from livecut_core.results import Sparsifier

_SPARSIFY_KEYS = (*LIVE_KEYS, *methods.METHOD_KEYS)
_SPOOLED_KEYS = (*what_if.KEYS, *methods.METHOD_KEYS)
_LAYOUTS = (Kind.RELATIONSHIPS, Kind.RELATIONSHIP_PROPERTY)


def sparsify_stream(question: Question) -> Table:
    view, kept, _ = _sparsifier(question)
    return Table(
        {**_error(kept), **view.provenance()}, {**_ends(view, kept), "weight": kept.weights}
    )


def sparsify_stats(question: Question) -> Table:
    return Table(_stats(question, *_sparsifier(question)))


def sparsify_write(question: Question) -> Table:
    output = _output(question)
    view, kept, method = _sparsifier(question)
    stats = _stats(question, view, kept, method)
    rows = pair_rows(view.numbering, kept.sources, kept.targets, kept.weights)
    count = question.service.write_once(question.graph_name, output, rows, question.deadline)
    millis = question.millis() - stats["computeMillis"]
    return Table({**stats, "relationshipsWritten": count, "writeMillis": millis})


def spanner(question: Question) -> Table:
    k = question.options.integer("k", None, 1)
    view, answer = methods.run(question, "spanner", tasks.spanner, k=k)
    kept = answer.result
    shared = {"stretch": int(kept.stretch), "method": answer.method, "passes": answer.passes}
    return Table({**shared, **view.provenance()}, _ends(view, kept))


def certificate(question: Question) -> Table:
    k = question.options.integer("k", None, 1)
    view, answer = methods.run(question, "certificate", tasks.certificate, k=k)
    kept = answer.result
    shared = {"k": k, "method": answer.method, "passes": answer.passes}
    return Table({**shared, **view.provenance()}, {**_ends(view, kept), "weight": kept.weights})


def motifs(question: Question) -> Table:
    pattern = question.options.as_given().get("pattern", "triangle")
    view, answer = methods.run(question, "motifs", tasks.motifs, pattern=pattern)
    found = answer.result
    return Table(
        {
            "pattern": found.pattern,
            "fraction": float(found.fraction),
            "exact": bool(found.exact),
            "lowerBound": float(found.lower_bound),
            "upperBound": float(found.upper_bound),
            "confidence": float(found.confidence),
            "samples": int(found.samples),
            "method": answer.method,
            **view.provenance(),
        }
    )


def _sparsifier(question: Question) -> tuple[View, Sparsifier, str]:
    if methods.is_asked(question):
        view, answer = methods.run(question, "sparsify", tasks.sparsify)
        return view, answer.result, answer.method
    view, snapshot = live_view(question)
    return view, snapshot.sparsifier(), methods.LIVE


def _output(question: Question) -> Output:
    kinds = [kind for kind in _LAYOUTS if kind in question.options]
    if len(kinds) != 1:
        raise InputError(f"livecut.sparsify.write needs either {' or '.join(_LAYOUTS)}.")
    name = question.options.name(kinds[0])
    if kinds[0] is Kind.RELATIONSHIPS:
        return Output(kinds[0], name)
    return Output(kinds[0], name, question.graph().definition.types)


def _ends(view: View, kept: Sparsifier | Spanner | Certificate) -> dict[str, Entities]:
    return {"source": view.nodes(kept.sources), "target": view.nodes(kept.targets)}


def _error(kept: Sparsifier) -> dict[str, Any]:
    return {"exact": bool(kept.exact), "epsilon": float(kept.epsilon)}


def _stats(question: Question, view: View, kept: Sparsifier, method: str) -> dict[str, Any]:
    figures = {"sparsifierSize": len(kept), **_error(kept), **view.size()}
    return {**figures, **view.provenance(), **question.report(method)}


HANDLERS = {
    "sparsify.stream": Handler(sparsify_stream, _SPARSIFY_KEYS),
    "sparsify.stats": Handler(sparsify_stats, _SPARSIFY_KEYS),
    "sparsify.write": Handler(sparsify_write, (*_SPARSIFY_KEYS, *map(str, _LAYOUTS))),
    "spanner": Handler(spanner, (*_SPOOLED_KEYS, "k")),
    "certificate": Handler(certificate, (*_SPOOLED_KEYS, "k")),
    "motifs": Handler(motifs, (*_SPOOLED_KEYS, "pattern")),
}
