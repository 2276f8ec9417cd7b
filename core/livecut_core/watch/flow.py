"""One minimum cut between two sets, with the flow that proves it."""

import numpy as np
from numpy.typing import NDArray

from livecut_core.arrays import Ints
from livecut_core.watch.links import PRECISE, Links
from livecut_core.watch.repair import (
    NEITHER,
    SOURCE,
    STEPS,
    TARGET,
    UNSEEN,
    Proof,
    Scratch,
    drain,
    fit,
    tally,
)

_FIRST_STEPS = 32


def scratch_for(links: Links) -> Scratch:
    count = len(links.first)
    return Scratch(np.full(count, UNSEEN, np.int32), *np.empty((3, count), np.int32))


class KeptFlow:
    """The minimum cut of `links` between sources and targets. At first there are none of either."""

    def __init__(self, links: Links, scratch: Scratch) -> None:
        self.value = 0.0
        self._links, self._scratch = links, scratch
        self._proof = _empty_proof(links, np.zeros(len(links.first), np.int8))

    @property
    def steps(self) -> int:
        """How many arcs its searches have looked at."""
        return int(self._proof.counts[STEPS])

    def assign(self, sources: Ints, targets: Ints, neither: Ints) -> None:
        """Give these nodes new roles. All others keep theirs."""
        for nodes, role in ((neither, NEITHER), (sources, SOURCE), (targets, TARGET)):
            self._proof.roles[nodes] = role
        self._restore(np.concatenate([sources, targets, neither]))

    def repair(self, pairs: Ints) -> None:
        """Follow a change in the weights of `pairs`."""
        upset = np.empty(2 * len(pairs), np.int64)
        if count := fit(self._links, self._proof, pairs, upset):
            self._restore(upset[:count])

    def _restore(self, upset: Ints) -> None:
        self._drain(upset)
        # From an empty flow nothing larger than the cut is ever pushed, so rounding stays small.
        if 0 < self.value < PRECISE * self._proof.largest[0]:
            steps, self._proof = self.steps, _empty_proof(self._links, self._proof.roles)
            self._proof.counts[STEPS] = steps
            self._drain(np.flatnonzero(self._proof.roles))

    def _drain(self, upset: Ints) -> None:
        # Either side's search may end the other's, so they take turns, and the cheaper one wins.
        signs, steps = [1, -1], _FIRST_STEPS
        state = self._links, self._proof, self._scratch
        while signs := [sign for sign in signs if not drain(*state, upset, sign, steps)]:
            steps = 8 * steps if len(signs) == 2 else 2**62
        self.value = tally(self._links, self._proof)


def _empty_proof(links: Links, roles: NDArray[np.int8]) -> Proof:
    nodes, pairs = len(links.first), len(links.weights)
    return Proof(
        roles,
        np.zeros(nodes, np.bool_),
        np.zeros(nodes),
        np.zeros(pairs),
        np.zeros(1),
        np.empty(pairs, np.int32),
        np.zeros(pairs, np.bool_),
        np.zeros(2, np.int64),
    )
