"""Which names are public, and what their docstrings lack."""

import dataclasses
import importlib
import inspect
import pkgutil
import re
import typing

from tests.surface.facts import EXPORTING

DOCUMENTED = {
    "livecut.db.settings:Settings": None,
    "livecut_core.kept.connectivity:Connectivity": None,
    **{
        f"livecut_core.kept.results:{name}": None
        for name in ("FailurePairs", "KnownCut", "Links", "RedundancyChanges", "Totals")
    },
    "livecut_core.kept.results:HiddenEdgesError": None,
    "livecut_core.methods.edges:Edges": ("of",),
    "livecut_core.methods.plan:Plan": (),
    "livecut_core.methods.registry:Method": (),
    "livecut_core.methods.sketches.forest:SpanningForestSketch": (
        *("update", "merge", "forest", "crossing_edge"),
    ),
    "livecut_core.stream:Updates": None,
}
"""Classes that no package exports but the manual names, with the members it names. None is all."""
_HEADING = re.compile(r"^(\S.*)\n-{3,}$", re.MULTILINE)


def public():
    """By name, each public function, class, method and property, with the class it belongs to."""
    wanted = {
        f"{module}:{name}": None
        for module in EXPORTING
        for name in importlib.import_module(module).__all__
    }
    found = {}
    for path, members in (wanted | DOCUMENTED).items():
        thing, name = pkgutil.resolve_name(path), path.replace(":", ".")
        found[name] = thing, None
        if inspect.isclass(thing) and not _needs_only_a_sentence(thing):
            for member in _members(thing) if members is None else members:
                found[f"{name}.{member}"] = getattr(thing, member), thing
    return found


def _members(kind):
    ours = (base for base in kind.__mro__ if base.__module__.startswith("livecut"))
    names = {name for base in ours for name in vars(base) if not name.startswith("_")}
    return sorted(names - set(_fields(kind)))


def sections(thing):
    """The parts of a docstring by their headings. What precedes the first is under ""."""
    # Not inspect.getdoc, which would take a base class's docstring for a missing one.
    lead, *rest = _HEADING.split(inspect.cleandoc(thing.__doc__ or ""))
    return {"": lead.strip(), **dict(zip(rest[::2], rest[1::2], strict=True))}


def described(section):
    """The names of a section's entries: a line of names, and under it their indented text."""
    lines = re.findall(r"^(\S.*)\n    \S", section, re.MULTILINE)
    return {name.lstrip("*") for line in lines for name in line.split(", ")}


def faults(thing, owner=None):
    """What is missing from a docstring, or is there and should not be."""
    parts = sections(thing)
    if not re.fullmatch(r"[^\n]+\.", parts[""].partition("\n\n")[0]):
        yield "no first sentence on a line of its own"
    if _needs_only_a_sentence(thing):
        return
    names = _fields(thing) or _parameters(thing)
    listed = described(parts.get("Attributes" if _fields(thing) else "Parameters", ""))
    yield from (f"{name} is not described" for name in names if name not in listed)
    yield from (f"{name} is described but does not exist" for name in listed - set(names))
    shared = sections(owner) if owner else {}
    # A method needs no example of its own if that of its class calls it.
    if ">>>" not in parts.get("Examples", "") and (
        f".{thing.__name__}(" not in shared.get("Examples", "")
    ):
        yield "no example"
    yield from (f"{error} is not under Raises" for error in _raised(thing) - _errors(parts))
    if not inspect.isclass(thing):
        yield from _faults_of_a_call(thing, parts, shared)


def _faults_of_a_call(function, parts, shared):
    result = inspect.signature(function).return_annotation
    if result is not None and not described(parts.get("Returns", parts.get("Yields", ""))):
        yield "its result is not described"
    notes = parts.get("Notes", "")
    subject = None if shared else next(iter(_parameters(function)), None)
    results = typing.get_args(result) or [result]
    if subject in ("graph", "snapshot") or any(map(_can_be_inexact, results)):
        yield from (f"no {word}" for word in ("Guarantee:", "Cost:") if word not in notes)
    elif shared and "Cost:" not in notes + shared.get("Notes", ""):
        yield "no Cost:"
    if subject == "graph" and not _errors(parts):
        yield "no errors"


def _needs_only_a_sentence(thing):
    if inspect.isclass(thing):
        return issubclass(thing, BaseException) or getattr(thing, "_is_protocol", False)
    return not callable(thing)  # a property


def _can_be_inexact(kind):
    return inspect.isclass(kind) and "exact" in _fields(kind)


def _fields(kind):
    if dataclasses.is_dataclass(kind):
        return [field.name for field in dataclasses.fields(kind)]
    return list(getattr(kind, "_fields", ()))


def _parameters(thing):
    return [name for name in inspect.signature(thing).parameters if name != "self"]


def _errors(parts):
    return described(parts.get("Raises", ""))


def _raised(thing):
    """The errors that its own body raises. Those of the functions that it calls are not seen."""
    if inspect.isclass(thing):
        thing = getattr(thing, "__post_init__", None if _fields(thing) else thing.__init__)
    return set(re.findall(r"\braise ([A-Z]\w+)", inspect.getsource(thing))) if thing else set()
