"""Random bits, ℓ0 samplers, k-RECOVERY and the edge across a cut."""

from collections import Counter

import numpy as np
import pytest
from scipy.stats import chisquare

from livecut_core.errors import InputError
from livecut_core.methods.edges import Edges
from livecut_core.methods.plan import Plan
from livecut_core.methods.randomness import PRIME, RandomBits
from livecut_core.methods.sketches.cut_edge import CutEdgeSketch
from livecut_core.methods.sketches.l0_sampler import L0Sampler
from livecut_core.methods.sketches.recovery import SparseRecovery
from livecut_core.methods.sketches.table import Outcome
from livecut_core.stream import Updates

either_source = pytest.mark.parametrize("nisan", [False, True], ids=["hash", "nisan"])


def nisan_blocks(start, hashes):
    """The generator as it is defined: G(x) followed by G(h(x)), one hash at a time."""
    if not hashes:
        return [start]
    (factor, offset), rest = hashes[0], hashes[1:]
    return nisan_blocks(start, rest) + nisan_blocks((factor * start + offset) % PRIME, rest)


def test_nisan_blocks_are_those_of_the_recursive_definition():
    random = RandomBits(5, nisan=True)
    start, *coefficients = random.words.tolist()
    hashes = list(zip(coefficients[::2], coefficients[1::2], strict=True))
    key_places, stream_places = [0, 1, 2, 40, 63], [0, 1, 2]
    chosen = [hashes[place] for place in key_places] + [hashes[64 + p] for p in stream_places]
    for index, expected in enumerate(nisan_blocks(start, chosen)):
        bits = list(map(int, f"{index:08b}"))
        key = sum(bit << place for bit, place in zip(bits[:5], key_places, strict=True))
        stream = sum(bit << place for bit, place in zip(bits[5:], stream_places, strict=True))
        assert random.blocks(np.array([key], np.uint64).view(np.int64), stream)[0] == expected


@either_source
def test_halvings_are_fair_coins(nisan):
    halvings = RandomBits(1, nisan).halvings(np.arange(2**16))
    seen = np.bincount(np.minimum(halvings, 7))
    assert chisquare(seen, 2**16 / 2.0 ** np.minimum(np.arange(1, 9), 7)).pvalue > 1e-3


@either_source
def test_the_sampler_is_uniform_over_what_is_left_whatever_its_value(nisan):
    keys, values = np.arange(20) ** 3, np.arange(1, 21) * (-1) ** np.arange(20)
    gone = np.arange(10_000, 10_040)
    seen = Counter()
    for seed in range(1200):
        sampler = L0Sampler(20, RandomBits(seed, nisan))
        sampler.update(np.r_[gone, keys, gone], np.r_[gone, values, -gone])
        outcome, key, value = sampler.sample()
        assert outcome is Outcome.FOUND
        seen[key, value] += 1
    assert seen.keys() == set(zip(keys.tolist(), values.tolist(), strict=True))
    assert chisquare(list(seen.values())).pvalue > 1e-3


def test_a_sampler_that_fails_does_not_claim_to_be_empty():
    outcomes = Counter()
    for seed in range(600):
        sampler = L0Sampler(1000, RandomBits(seed), repetitions=1)
        assert sampler.sample().outcome is Outcome.EMPTY
        sampler.update([3, 9], [1, -1])
        outcomes[sampler.sample().outcome] += 1
        sampler.update([3, 9], [-1, 1])
        assert sampler.sample().outcome is Outcome.EMPTY
    assert outcomes.keys() == {Outcome.FOUND, Outcome.FAILED}
    assert outcomes[Outcome.FAILED] == pytest.approx(200, abs=45)


@either_source
@pytest.mark.parametrize("k", [1, 10, 300])
def test_recovery_returns_k_entries_and_fails_on_far_more(k, nisan):
    for seed in range(20):
        rng = np.random.default_rng(seed)
        keys = rng.choice(2**40, 3 * k + 500, replace=False)
        values = rng.choice([-1000, -1, 1, 2, 4096], len(keys))
        sketch = SparseRecovery(k, RandomBits(seed, nisan))
        sketch.update(keys, values)
        assert sketch.recover().outcome is Outcome.FAILED
        sketch.update(keys[k:], -values[k:])
        found = sketch.recover()
        assert found.outcome is Outcome.FOUND
        assert dict(zip(found.keys, found.values, strict=True)) == dict(
            zip(keys[:k], values[:k], strict=True)
        )
        sketch.update(keys[:k], -values[:k])
        assert sketch.recover().outcome is Outcome.EMPTY


@pytest.mark.parametrize("kind", [L0Sampler, SparseRecovery])
def test_vector_sketches_add_up(kind):
    whole, first, second = (kind(50, RandomBits(1)) for _ in range(3))
    whole.update([1, 7], [2, 5])
    first.update([1, 4])
    second.update([1, 4, 7], [1, -1, 5])
    assert first != whole
    first.merge(second)
    assert first == whole
    with pytest.raises(InputError, match="merged"):
        first.merge(kind(50, RandomBits(2)))


def test_the_edge_across_a_cut_is_uniform_among_those_that_cross():
    sources, targets = np.triu_indices(7, 1)
    edges = Edges.of(Updates(sources, targets), 8)
    seen = Counter()
    for seed in range(600):
        sketch = CutEdgeSketch(Plan(8, 21, RandomBits(seed)))
        sketch.update(edges)
        outcome, source, target, copies = sketch.crossing_edge([1, 4, 5])
        assert (outcome, copies) == (Outcome.FOUND, 1)
        seen[frozenset((source, target))] += 1
    assert seen.keys() == {frozenset((a, b)) for a in (1, 4, 5) for b in (0, 2, 3, 6)}
    assert chisquare(list(seen.values())).pvalue > 1e-3
    assert sketch.crossing_edge(range(7)).outcome is Outcome.EMPTY
