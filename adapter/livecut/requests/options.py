"""A request's configuration, read by type. Every complaint names the key."""

from collections.abc import Collection, Mapping
from typing import Any, NoReturn

from livecut.db.names import check_name, suggestion
from livecut.requests.request import TIME_LIMIT_KEY
from livecut_core.errors import InputError


class Options:
    def __init__(self, values: Mapping[str, Any], procedure: str, keys: Collection[str]) -> None:
        for key in sorted(values.keys() - keys):
            hint = suggestion(key, [*keys, TIME_LIMIT_KEY])
            raise InputError(f"livecut.{procedure} has no configuration key {key!r}.{hint}")
        self._values = values

    def __contains__(self, key: str) -> bool:
        return key in self._values

    def as_given(self) -> dict[str, Any]:
        return dict(self._values)

    def flag(self, key: str, default: bool = False) -> bool:
        value = self._values.get(key, default)
        return value if isinstance(value, bool) else self._refuse(key, "true or false")

    def integer(self, key: str, default: int | None, low: int, high: int = 2**63 - 1) -> int:
        """`default` is None for a key that must be given."""
        value = self._values.get(key, default)
        if type(value) is int and low <= value <= high:
            return value
        limits = f"of at least {low}" if high == 2**63 - 1 else f"from {low} to {high}"
        return self._refuse(key, f"an integer {limits}")

    def text(self, key: str, default: str | None = None) -> str:
        value = self._values.get(key, default)
        return value if isinstance(value, str) and value else self._refuse(key, "text")

    def name(self, key: str) -> str:
        """The name of a property or a relationship type."""
        return check_name(self.text(key), f"name for {key}")

    def references(self, key: str) -> list[int | str]:
        """Ids or element ids: one, or a list. A null is refused: it is a MATCH that missed."""
        value = self._values.get(key, [])
        items = value if isinstance(value, list) else [value]
        if all(type(item) is str or (type(item) is int and 0 <= item < 2**63) for item in items):
            return items
        kind = "relationships" if key.endswith("Relationships") else "nodes"
        return self._refuse(key, f"a list of {kind} or their ids")

    def _refuse(self, key: str, wanted: str) -> NoReturn:
        if key not in self._values:
            raise InputError(f"the configuration needs {key}: {wanted}.")
        value = self._values[key]
        raise InputError(f"{key} must be {wanted}, not {'null' if value is None else repr(value)}.")
