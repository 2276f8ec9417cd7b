"""What a sketch or a sampler must know before its first edge."""

import math
from dataclasses import dataclass, field, replace

from livecut_core.methods.budget import Budget
from livecut_core.methods.randomness import RandomBits


@dataclass(frozen=True)
class Plan:
    """The sizes and the random choices of a sketch. Sketches with equal plans can be merged.

    Attributes
    ----------
    node_count
        The nodes are numbered from 0 to `node_count - 1`.
    edge_count
        The most edges that there will be when an answer is asked for.
    random
        The source of random bits. The default is the same in every process.
    proven
        Use the constants of the proofs, not the measured ones.
    budget
        Counts the memory set aside, and refuses more than its limit. Equality ignores it.

    Examples
    --------
    >>> from livecut_core.methods.plan import Plan
    >>> Plan(node_count=4, edge_count=10) == Plan(4, 10)
    True
    """

    node_count: int
    edge_count: int
    random: RandomBits = field(default_factory=RandomBits)
    proven: bool = False
    budget: Budget = field(default_factory=Budget, compare=False)

    def derive(self, *purposes: int) -> "Plan":
        """The same, with independent random bits."""
        return replace(self, random=self.random.derive(*purposes))

    @property
    def log_nodes(self) -> float:
        """ln n, and at least 1."""
        return max(1.0, math.log(max(self.node_count, 1)))

    @property
    def failure(self) -> float:
        """How likely a sketch may be to fail in a way that is noticed and reported."""
        return 1e-4 / (max(self.node_count, 1) if self.proven else 1)

    def edges_per_cut(self, epsilon: float) -> float:
        """The unit of the practical constants: a cut's share of a sample that keeps it within ε.

        It is Bernstein's bound for one cut, with a union over about n cuts. The proofs pay for
        all cuts of all graphs; benchmarks/method_errors.py measures what each method does need.
        """
        return 2 * (self.log_nodes + 4) * (1 + epsilon / 3) / epsilon**2
