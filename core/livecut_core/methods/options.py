"""What a user can set on a method."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral

from livecut_core.errors import InputError
from livecut_core.live.parameters import checked_epsilon, checked_seed
from livecut_core.spelling import did_you_mean

CONSTANTS = ("practical", "proven")
RANDOMNESS = ("hash", "nisan")


@dataclass(frozen=True, kw_only=True)
class Options:
    """Settings for any task. Values are checked here, and their fit to a method when it runs."""

    epsilon: float | None = None
    """The error allowed, from 0.01 to 1. None is 0.05 for motifs and otherwise 0.2."""
    seed: int = 0
    k: int | None = None
    """For a certificate, the weight up to which cuts are kept. For a spanner, n^(1+1/k) edges."""
    pattern: str | Sequence[Sequence[int]] | None = None
    """For motifs: a name such as "triangle", text such as "a-b,b-c", or pairs of numbers."""
    constants: str = "practical"
    """"practical" constants were measured. "proven" ones come from the paper's proof."""
    second_stage: bool = False
    """For the refinement sparsifiers: thin the result again by Benczúr–Karger sampling."""
    randomness: str = "hash"
    """Where random bits come from: a seeded "hash", or "nisan" for Nisan's generator."""
    memory_limit: int | None = None
    """In bytes. None is half of the machine's memory."""
    largest_component: bool = False
    """For the minimum cut: leave the other components out."""

    def __post_init__(self) -> None:
        counts = {"k": self.k, "The memory limit": self.memory_limit}
        for name, value in {"epsilon": self.epsilon, "seed": self.seed, **counts}.items():
            if isinstance(value, bool):
                raise InputError(f"{name} must be a number, not {value!r}.")
        if self.epsilon is not None:
            checked_epsilon(self.epsilon)
        checked_seed(self.seed)
        for name, value in counts.items():
            if value is not None and not (isinstance(value, Integral) and 1 <= value < 2**63):
                raise InputError(f"{name} must be a whole number from 1, not {value!r}.")
        check_choice("set of constants", self.constants, CONSTANTS)
        check_choice("source of randomness", self.randomness, RANDOMNESS)


def check_choice(kind: str, given: object, choices: Sequence[str]) -> None:
    """Raise an error that names the nearest of `choices`, unless `given` is one of them."""
    if given not in choices:
        hint = did_you_mean(str(given), choices)
        raise InputError(f"Unknown {kind} {given!r}.{hint} The choices are: {', '.join(choices)}.")
