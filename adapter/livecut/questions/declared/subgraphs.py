"""Sparsifiers, spanners, certificates, and how often a small pattern occurs."""

from typing import TYPE_CHECKING, Any

from livecut.questions.declaration import Question
from livecut.questions.options import Asked, Kind, Option
from livecut.questions.result import Nodes, Result
from livecut.questions.shared import BOUNDS, PROVENANCE, REPORT, SIZE, method_options
from livecut_core.errors import InputError
from livecut_core.methods.patterns import PATTERNS

if TYPE_CHECKING:
    from livecut.questions.subject import Subject

LAYOUTS = ("writeRelationshipType", "writeRelationshipProperty")

_SPARSIFY = (
    Option(
        "verify",
        Kind.FLAG,
        "hold the result against the full graph in one more pass, and report the worst error",
        needs_edges=True,
    ),
    *method_options("sparsify"),
)
_ERROR = "exact: BOOLEAN, epsilon: FLOAT"
_VERIFIED = "verified: BOOLEAN?, verifiedError: FLOAT?, verifiedCuts: INTEGER?"
_STATS = f"sparsifierSize: INTEGER, {_ERROR}, {SIZE}, {PROVENANCE}, {REPORT}"
_RUN = "method: STRING, passes: INTEGER"


def _sparsify(subject: "Subject", asked: Asked) -> Result:
    kept = subject.sparsifier()
    shared: dict[str, Any] = {
        "sparsifierSize": len(kept),
        "exact": bool(kept.exact),
        "epsilon": float(kept.epsilon),
    }
    if asked["verify"]:
        from livecut_core.verify import verify_sparsifier

        assert subject.ran is not None
        held = verify_sparsifier(subject.ran.result, subject.stream)
        shared["verified"] = bool(held.within)
        shared |= {"verifiedError": float(held.worst_error), "verifiedCuts": int(held.cuts_tried)}
    return Result(shared, {**_ends(kept), "weight": kept.weights}, kept)


def _sparsify_stats(subject: "Subject", asked: Asked) -> Result:
    return Result(_sparsify(subject, asked).shared)


def _check_layout(asked: Asked) -> None:
    if sum(asked[key] is not None for key in LAYOUTS) != 1:
        raise InputError(f"livecut.sparsify.write needs either {' or '.join(LAYOUTS)}.")


def _spanner(subject: "Subject", asked: Asked) -> Result:
    kept = subject.run("spanner", k=asked["k"])
    return Result({"stretch": int(kept.stretch)}, _ends(kept), kept)


def _certificate(subject: "Subject", asked: Asked) -> Result:
    kept = subject.run("certificate", k=asked["k"])
    return Result({"k": int(kept.k)}, {**_ends(kept), "weight": kept.weights}, kept)


def _motifs(subject: "Subject", asked: Asked) -> Result:
    found = subject.run("motifs", pattern=asked["pattern"])
    shared = {
        "pattern": found.pattern,
        "fraction": float(found.fraction),
        "exact": bool(found.exact),
        "lowerBound": float(found.lower_bound),
        "upperBound": float(found.upper_bound),
        "confidence": float(found.confidence),
        "samples": int(found.samples),
    }
    return Result(shared, found=found)


def _ends(kept: Any) -> dict[str, Nodes]:
    return {"source": Nodes(kept.sources), "target": Nodes(kept.targets)}


def _k(meaning: str) -> Option:
    return Option("k", Kind.INTEGER, meaning, required=True, low=1)


PROCEDURES = (
    Question(
        "sparsify.stream",
        "A small weighted subgraph with nearly the same cuts, a pair of nodes a row.",
        columns=f"source: NODE, target: NODE, weight: FLOAT, {_ERROR}, {PROVENANCE}, {_VERIFIED}",
        options=_SPARSIFY,
        answer=_sparsify,
        task="sparsify",
    ),
    Question(
        "sparsify.stats",
        "The size and the error of the sparsifier.",
        columns=f"{_STATS}, {_VERIFIED}",
        options=_SPARSIFY,
        answer=_sparsify_stats,
        task="sparsify",
    ),
    Question(
        "sparsify.write",
        "Store the sparsifier as relationships or as a property on them, once.",
        columns=f"{_STATS}, relationshipsWritten: INTEGER, writeMillis: INTEGER, {_VERIFIED}",
        options=(
            Option(LAYOUTS[0], Kind.NAME, "store new relationships of this type, with a weight"),
            Option(LAYOUTS[1], Kind.NAME, "or this property, on one relationship of each pair"),
            *_SPARSIFY,
        ),
        check=_check_layout,
        answer=_sparsify,
        task="sparsify",
        writes=True,
        handler="livecut.requests.handlers.writes:write_sparsifier",
    ),
    Question(
        "spanner",
        "A subgraph in which no distance in hops grows by more than a stated factor.",
        columns=f"source: NODE, target: NODE, stretch: INTEGER, {_RUN}",
        options=(_k("keep about n^(1 + 1/k) edges of n nodes"), *method_options("spanner")),
        answer=_spanner,
        task="spanner",
    ),
    Question(
        "certificate",
        "A subgraph that keeps every cut up to the weight k.",
        columns=f"source: NODE, target: NODE, weight: FLOAT, k: INTEGER, {_RUN}",
        options=(_k("the weight up to which cuts are kept"), *method_options("certificate")),
        answer=_certificate,
        task="certificate",
    ),
    Question(
        "motifs",
        "The share of small node sets that induce a pattern.",
        columns=f"pattern: STRING, fraction: FLOAT, {BOUNDS}, confidence: FLOAT, "
        "samples: INTEGER, method: STRING",
        options=(
            Option(
                "pattern",
                Kind.ANY,
                f"{', '.join(PATTERNS)}; or edges on 3 or 4 nodes, such as a-b,b-c",
                default="triangle",
            ),
            *method_options("motifs"),
        ),
        answer=_motifs,
        task="motifs",
    ),
)
