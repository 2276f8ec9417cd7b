"""The Cypher that defines a graph, as text for the user to run."""

from typing import Any


def create_call(name: str, configuration: dict[str, Any]) -> str:
    entries = ", ".join(f"{key}: {_literal(value)}" for key, value in configuration.items())
    return f"CALL livecut.graph.create({_literal(name)}, {{{entries}}})"


def _literal(value: object) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_literal, value))}]"
    if not isinstance(value, str):
        return str(value).lower().replace("e+", "e")
    # Cypher decodes \uXXXX before all else, so a backslash must not come before a u.
    plain = value.replace("\\", "\\\\").replace("'", "\\'").replace("\\u", "\\' + 'u")
    return (
        "'"
        + "".join(c if c.isprintable() or c > "\uffff" else f"\\u{ord(c):04x}" for c in plain)
        + "'"
    )
