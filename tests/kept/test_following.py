"""After every change, the kept structure must say what igraph finds afresh."""

from itertools import combinations

import numpy as np
import pytest

from tests.kept.network import Network, check, check_cut, supply_of

MEANINGS = [(rooted, merged) for rooted in (False, True) for merged in (False, True)]


def check_changes(changes, before, after, old_parts, truth):
    before = np.append(before, np.full(len(after) - len(before), -1))
    differ = np.flatnonzero(before != after)
    assert changes.nodes.tolist() == differ.tolist()
    assert changes.before.tolist() == before[differ].tolist()
    assert changes.after.tolist() == after[differ].tolist()
    assert changes.impacts.tolist() == [truth.facts.get(v, (0, 0))[1] for v in differ.tolist()]
    # Pieces that came from one component stay one group, of which all but the largest are loose.
    parts = truth.parts()
    groups = [{n for n, part in enumerate(parts) if part & old} for old in old_parts]
    for first, second in combinations(range(len(groups)), 2):
        if groups[first] & groups[second]:
            groups[first] |= groups[second]
            groups[second] = groups[first]
    loose = [parts.index(set(part.tolist())) for part in changes.loose_parts]
    groups = {frozenset(group) for group in groups if group}
    assert len(set(loose)) == len(loose) == sum(len(group) - 1 for group in groups)
    for part, rest in zip(loose, changes.loose_rests.tolist(), strict=True):
        group = next(group for group in groups if part in group)
        (stays,) = group - set(loose)
        assert rest in parts[stays]
        assert len(parts[stays]) >= len(parts[part])


def walk(network, steps, edge_count):
    before, parts = network.kept.redundancies(), network.truth().parts()
    network.kept.take_changes()
    for _ in range(steps):
        network.change(edge_count)
        truth = network.truth()
        after = check(network.kept, truth)
        check_changes(network.kept.take_changes(), before, after, parts, truth)
        if len(truth.nodes) > 1:
            check_cut(network.sketch.min_cut(), truth)
        before, parts = after, truth.parts()


@pytest.mark.parametrize(("rooted", "merged"), MEANINGS)
@pytest.mark.parametrize(("size", "edge_count"), [(5, 5), (12, 30), (30, 36)])
def test_sparse_multigraphs_with_roots_and_impacts(size, edge_count, rooted, merged, seed=0):
    network = Network(seed + size, size, rooted, merged, weighted=rooted != merged)
    walk(network, 120, edge_count)
    assert network.kept.passes == 1


@pytest.mark.parametrize(("rooted", "merged"), MEANINGS)
def test_many_changes_between_two_looks(rooted, merged, seed=0):
    network = Network(seed, 40, rooted, merged, weighted=True)
    for count in [3, 10, 30, 400] * 4:
        for _ in range(count):
            network.change(55)
        check(network.kept, network.truth())
    assert 4 <= network.kept.passes <= 6


def check_pairs(network):
    truth, found = network.truth(), network.kept.failure_pairs()
    supplied, hint = supply_of(network.kept, truth)
    classes = truth.failure_classes(supplied, hint)
    assert len(found) == len(classes)
    assert found.impacts.tolist() == sorted(found.impacts.tolist(), reverse=True)
    for row in range(len(found)):
        links = [tuple(found.first[row]), tuple(found.second[row])]
        ((pairs, nodes),) = [
            (pairs, nodes)
            for pairs in classes
            for pair, nodes in pairs.items()
            if sorted(truth.links[e] for e in pair) == links
        ]
        halves = [cut for cut in pairs.values() if 2 * len(cut) == len(supplied)]
        if network.rooted or not halves:
            assert found.impacts[row] == round(truth.impact(nodes), 9)
            assert found.impacts[row] == round(max(map(truth.impact, pairs.values())), 9)
        else:
            # Of two equal halves, either may count as cut off.
            either = [nodes, supplied - nodes][: 1 + (nodes in halves)]
            assert found.impacts[row] in [round(truth.impact(cut), 9) for cut in either]
        assert found.counts[row] == len(nodes)
        assert found.class_sizes[row] == len(set().union(*pairs))
    return len(found)


@pytest.mark.parametrize(("rooted", "merged"), MEANINGS)
def test_failure_pairs_are_those_of_brute_force(rooted, merged, seed=0):
    network, classes = Network(seed, 13, rooted, merged, weighted=True), 0
    network.insert([(v, (v + 1) % 13) for v in range(13)])
    for _ in range(30):
        classes += check_pairs(network)
        for _ in range(3):
            network.change(19)
    assert classes > 10
