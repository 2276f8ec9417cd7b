"""What makes a sketch linear: it merges with its like, and equals one of the same content."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Self, TypeGuard

from livecut_core.errors import InputError
from livecut_core.methods.edges import Edges


class Linear(ABC):
    """By default a sketch is a fixed list of smaller ones, merged and compared in turn."""

    @abstractmethod
    def _settings(self) -> object:
        """All that decides the sketch's shape and random bits."""

    def _parts(self) -> Sequence["Linear"]:
        return ()

    def merge(self, other: Self) -> None:
        """Add the updates that another sketch has seen to this one.

        Parameters
        ----------
        other
            A sketch of the same class and plan. It is not changed.

        Raises
        ------
        InputError
            If the two differ in class, sizes or random bits.

        Notes
        -----
        Cost: linear in the size of the sketch, however many updates either has seen.
        """
        if not self._like(other):
            raise InputError("Only sketches of the same kind, sizes and random bits can be merged.")
        self._add(other)

    def __eq__(self, other: object) -> bool:
        return self._like(other) and self._same(other)

    def _like(self, other: object) -> TypeGuard[Self]:
        return type(other) is type(self) and self._settings() == other._settings()

    def _add(self, other: Self) -> None:
        for mine, theirs in zip(self._parts(), other._parts(), strict=True):
            mine.merge(theirs)

    def _same(self, other: Self) -> bool:
        return self._parts() == other._parts()


class LinearGraphSketch(Linear):
    """A linear sketch of a graph."""

    @abstractmethod
    def update(self, edges: Edges) -> None:
        """Apply inserts and deletes, in any order."""
