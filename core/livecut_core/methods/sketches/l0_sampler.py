"""The ℓ0 sampler: a uniformly random non-zero entry of a vector that changes by ± updates.

Slot j receives a 2^-(j+1) share of the keys, so whatever their number, some slot is likely to hold
just one. Keys are treated alike, so each is as likely as any other to be that one.

Guarantee: a sample is a true entry with its true value, and uniform over the non-zero entries.
Failure: about 1/3 a repetition at worst, and told apart from an all-zero vector.
Cost: O(log(support) log(1/δ)) words, and one cell a repetition for each update.
Source: Jowhari, Sağlam and Tardos (2011), as used by Ahn, Guha and McGregor (2012), Theorem 2.1.
"""

import math
from typing import NamedTuple

from livecut_core.arrays import Ints
from livecut_core.methods.budget import Budget
from livecut_core.methods.randomness import RandomBits
from livecut_core.methods.sketches.cells import COUNT, KEY, sample_rows
from livecut_core.methods.sketches.table import Outcome, Table


class Sample(NamedTuple):
    outcome: Outcome
    key: int = 0
    value: int = 0


def depth_for(support: int) -> int:
    """The slots that a vector of up to `support` non-zero entries needs."""
    return max(4, support.bit_length() + 1)


def repetitions_for(failure: float) -> int:
    return math.ceil(math.log(failure, 1 / 3))


class L0Sampler(Table):
    geometric = True

    def __init__(
        self,
        support: int,
        random: RandomBits,
        repetitions: int = 12,
        rows: int = 1,
        budget: Budget | None = None,
    ) -> None:
        super().__init__((repetitions, rows, depth_for(support)), random, budget)

    def sample(self, row: int = 0) -> Sample:
        return self.sample_of_sum([row])

    def sample_of_sum(self, rows: Ints | list[int]) -> Sample:
        """A sample from the sum of the vectors `rows`."""
        for table in self.cells:
            items, empty = sample_rows(table[rows].sum(axis=0, keepdims=True), self.random.words)
            if empty[0]:
                return Sample(Outcome.EMPTY)
            if items[0, COUNT]:
                return Sample(Outcome.FOUND, int(items[0, KEY]), int(items[0, COUNT]))
        return Sample(Outcome.FAILED)
