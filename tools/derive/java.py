"""The plugin's procedures: a class for each module of declarations, a record and a method each."""

import json
import re
import textwrap

from livecut.questions.declaration import Procedure
from livecut.questions.options import Front, Kind
from livecut.questions.registry import by_module

_PRIMITIVE = {"INTEGER": "long", "FLOAT": "double", "BOOLEAN": "boolean"}
_TYPES = {
    "INTEGER": "Long",
    "FLOAT": "Double",
    "BOOLEAN": "Boolean",
    "STRING": "String",
    "NODE": "Node",
    "RELATIONSHIP": "Relationship",
    "MAP": "Map<String, Object>",
    "DATETIME": "ZonedDateTime",
    "LIST": "List",
}
_ARGUMENTS = {Kind.FLAG: "boolean", Kind.INTEGER: "long", Kind.TEXT: "String", Kind.NAME: "String"}
_IMPORTS = (
    *("java.time.ZonedDateTime", "java.util.List", "java.util.Map", "java.util.stream.Stream"),
    *("livecut.relay.Relayed", "org.neo4j.graphdb.Node", "org.neo4j.graphdb.Relationship"),
    *(f"org.neo4j.procedure.{n}" for n in ("Admin", "Description", "Mode", "Name", "Procedure")),
)
_INDENT = " " * 12


def classes() -> dict[str, str]:
    names = {module: module.title().replace("_", "") + "Procedures" for module in by_module()}
    return {name: _class(name, module) for module, name in names.items()}


def _class(name: str, module: str) -> str:
    members = [part for one in by_module()[module] for part in (_record(one), _method(one))]
    body = "\n\n".join([f"    public {name}() {{}}", *members])
    body = f"public final class {name} extends Relayed {{\n{body}\n}}\n"
    code = re.sub(r'".*"', "", body)
    used = [path for path in _IMPORTS if re.search(rf"\b{path.rpartition('.')[2]}\b", code)]
    imports = "".join(f"import {path};\n" for path in used)
    origin = f"Written by `python -m tools.derive` from livecut/questions/declared/{module}.py."
    return f"package livecut.cypher;\n\n{imports}\n/** {origin} */\n{body}"


def _record(procedure: Procedure) -> str:
    fields = []
    for name, kind, nullable in procedure.yields:
        boxed = re.sub(r"[A-Z]+", lambda word: _TYPES[word[0]], kind)
        fields.append(f"{boxed if nullable else _PRIMITIVE.get(kind, boxed)} {name}")
    text = ", ".join(field.replace(" ", "~") for field in fields) + ")~{}"
    lines = textwrap.fill(text, 100, initial_indent=_INDENT, subsequent_indent=_INDENT)
    return f"    public record {_row(procedure)}(\n{lines.replace('~', ' ')}"


def _method(procedure: Procedure) -> str:
    options = {option.key: option for option in procedure.options_at(Front.CYPHER)}
    graph, parameters, steps = "null", [], []
    for argument in procedure.arguments:
        if argument.startswith("graphName"):
            graph = "graphName"
            parameters.append(_parameter(graph, "String", "" if argument[-1] == "?" else None))
            continue
        option = options[argument]
        default = None if option.required or option.default is None else json.dumps(option.default)
        kind = _ARGUMENTS.get(option.kind, "Object")
        parameters.append(_parameter(argument, kind, default and default.strip('"')))
        steps.append(f'configuration = with(configuration, "{argument}", {argument});')
    parameters.append(_parameter("configuration", "Map<String, Object>", "{}"))
    row, send = _row(procedure), "order" if procedure.writes else "ask"
    steps.append(f'return {send}("{procedure.name}", {graph}, configuration, {row}.class);')
    mode = "WRITE" if procedure.writes else "READ"
    lines = [
        *(["@Admin"] if procedure.writes or procedure.admin else []),
        f'@Procedure(name = "livecut.{procedure.name}", mode = Mode.{mode})',
        f"@Description({json.dumps(procedure.description)})",
        f"public Stream<{row}> {row[0].lower()}{row[1:].removesuffix('Row')}(",
        ",\n".join(f"        {parameter}" for parameter in parameters) + ") {",
        *(f"    {step}" for step in steps),
        "}",
    ]
    return textwrap.indent("\n".join(lines), "    ")


def _parameter(name: str, kind: str, default: str | None) -> str:
    label = f'"{name}"' if default is None else f'value = "{name}", defaultValue = "{default}"'
    return f"@Name({label}) {kind} {name}"


def _row(procedure: Procedure) -> str:
    return "".join(word[0].upper() + word[1:] for word in procedure.name.split(".")) + "Row"
