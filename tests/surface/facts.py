"""What livecut offers to programs, as one line a fact.

`released/` holds these lines for the first release. A line there that is gone here is a break.
So is a new line of the form "X requires Y" about an X that was released.
"""

import argparse
import contextlib
import dataclasses
import importlib
import inspect
import io
import json
import re
import typing
from dataclasses import replace

from livecut.cli.main import build_parser, main
from livecut.questions import registry
from livecut.questions.options import Front
from tests.support.monitoring import Receiver, monitored
from tests.support.service import NET

REQUIRES = " requires "
EXPORTING = ("livecut", "livecut.client", "livecut_core.analysis")
DOCUMENTED = (
    "livecut.db.settings.Settings",
    "livecut_core.methods.edges.Edges",
    "livecut_core.methods.plan.Plan",
    "livecut_core.methods.registry.Method",
    "livecut_core.methods.sketches.forest.SpanningForestSketch",
    "livecut_core.stream.Updates",
)
JSON_COMMANDS = (
    "mincut",
    "components",
    "bridges",
    "weak-cuts",
    "cut-value --node a",
    "motifs --pattern triangle --epsilon 0.5",
)
ROUTES = ("/", "/metrics", "/healthz", "/readyz")
API_ROUTES = ("graphs", "graphs/net", "history?graph=net", "alerts")
_PROTOCOLS = ("__len__", "__iter__", "__getitem__", "__enter__", "__exit__")


def breaks(released, present):
    """The released facts that no longer hold, and new demands on callers."""
    released, present = set(released), set(present)
    gone = [fact for fact in released - present if REQUIRES not in fact]
    demands = [
        fact
        for fact in present - released
        if REQUIRES in fact and fact.partition(REQUIRES)[0] in released
    ]
    return sorted([*(f"gone: {fact}" for fact in gone), *(f"new: {fact}" for fact in demands)])


def python():
    modules = map(importlib.import_module, EXPORTING)
    exported = [f"{module.__name__}.{name}" for module in modules for name in module.__all__]
    for path in (*exported, *DOCUMENTED):
        module, _, name = path.rpartition(".")
        thing = getattr(importlib.import_module(module), name)
        yield from of_class(path, thing) if inspect.isclass(thing) else of_function(path, thing)


def of_class(path, kind):
    yield path
    if issubclass(kind, BaseException):
        yield from (f"{path} is a {base.__name__}" for base in kind.__mro__[1:-2])
        return
    if not getattr(kind, "_is_protocol", False):
        yield from of_function(path, kind.__init__)
    fields = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
    for name in {*dir(kind), *(field.name for field in fields)}:
        if not name.startswith("_") or name in _PROTOCOLS:
            yield f"{path}.{name}"
            member = getattr(kind, name, None)
            if name[0] != "_" and (inspect.isfunction(member) or inspect.ismethod(member)):
                yield from of_function(f"{path}.{name}", member)


def of_function(path, function):
    yield path
    given = inspect.signature(function).parameters.values()
    for place, parameter in enumerate(p for p in given if p.name != "self"):
        name, kind = parameter.name, parameter.kind
        if kind is parameter.VAR_KEYWORD:
            unpacked = typing.get_args(parameter.annotation)
            keys = unpacked[0].__annotations__ if unpacked else ["any keyword"]
            yield from (f"{path} takes {key}" for key in keys)
            continue
        if kind is not parameter.POSITIONAL_ONLY:
            yield f"{path} takes {name}"
        if kind is not parameter.KEYWORD_ONLY:
            yield f"{path} takes {name} in place {place}"
        if parameter.default is parameter.empty:
            yield f"{path}{REQUIRES}{name}"
        elif isinstance(parameter.default, str | int | float | None):
            yield f"{path} takes {name}, by default {parameter.default!r}"


def commands(parser=None, path="livecut"):
    yield path
    place = 0
    for action in (parser or build_parser())._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, command in action.choices.items():
                yield from commands(command, f"{path} {name}")
            continue
        place += not action.option_strings
        for flag in action.option_strings or [f"argument {place}"]:
            yield f"{path} {flag}"
            yield f"{path} {flag} takes {'no' if action.nargs == 0 else 'a'} value"
            if action.nargs in ("+", "*") or isinstance(action, argparse._AppendAction):
                yield f"{path} {flag} takes several"
            yield from (f"{path} {flag} may be {choice}" for choice in action.choices or ())
            if type(action.default) in (str, int, float) and action.default != argparse.SUPPRESS:
                yield f"{path} {flag} is by default {action.default}"
            if action.required and action.nargs != "*":
                yield f"{path}{REQUIRES}{flag}"


def printed_json(folder):
    file = folder / "edges.csv"
    file.write_text("source,target\na,b\nb,c\nc,a\nc,d\nd,e\ne,f\nf,d\n")
    for command in JSON_COMMANDS:
        name, *flags = command.split()
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            assert main([name, str(file), "--json", *flags]) == 0
        yield from keys(f"livecut {name} --json: ", json.loads(printed.getvalue()))


def keys(path, value):
    if isinstance(value, dict):
        for key, member in value.items():
            yield f"{path}.{key}"
            yield from keys(f"{path}.{key}", member)
    elif isinstance(value, list):
        for member in value:
            yield from keys(f"{path}[]", member)


def procedures(database):
    query = """SHOW PROCEDURES YIELD name, mode, admin, argumentDescription, returnDescription
        WHERE name STARTS WITH 'livecut.' RETURN *"""
    for row in database.run(query):
        name = row["name"]
        yield name
        yield f"{name} has mode {row['mode']}"
        if row["admin"]:
            yield f"{name}{REQUIRES}an administrator"
        for place, argument in enumerate(row["argumentDescription"]):
            yield f"{name} takes {argument['name']} :: {argument['type']} in place {place}"
            if argument.get("default") is None:
                yield f"{name}{REQUIRES}{argument['name']}"
            else:
                default = re.search(r"value=(.*), type", argument["default"])[1]
                yield f"{name} takes {argument['name']}, by default {default!r}"
        for column in row["returnDescription"]:
            yield f"{name} yields {column['name']} :: {column['type']}"


def configuration_keys():
    for name, procedure in registry.procedures().items():
        for option in procedure.options_at(Front.CYPHER):
            yield f"livecut.{name} takes the key {option.key}"


def monitoring(triangles, folder):
    """Routes, metrics and the webhook, of a service on the two triangles whose alert fires."""
    definition = replace(NET, name_property="k", alert_below=3)
    with (
        Receiver() as receiver,
        monitored(triangles.settings, definition, webhook=receiver.url, state_dir=folder) as site,
    ):
        site.wait_cut(3)
        triangles.run("MATCH ({k: 'a'})-[r:R]->({k: 'f'}) SET r.w = 1")
        site.wait_cut(2)
        yield from keys("webhook: ", receiver.wait(1))
        yield from (f"GET {path} gives {site.request(path)[0]}" for path in ROUTES)
        for path in ("/healthz", "/readyz", *(f"/api/v1/{end}" for end in API_ROUTES)):
            yield from keys(f"GET {path}: ", site.json(path))
        text = site.request("/metrics")[1].decode()
        for name, kind in re.findall(r"# TYPE (livecut_\w+) (\w+)", text):
            yield f"metric {name} is a {kind}"
        for sample in site.samples():
            # Whether a checkpoint has been written yet is a matter of timing.
            if sample.name.startswith("livecut_") and "checkpoint_last" not in sample.name:
                yield f"metric {sample.name} has labels {sorted(sample.labels)}"
