"""What an implied graph really is, by plain Cypher, and whether what is stored agrees with it."""

from collections import Counter
from itertools import combinations

import pytest

from tests.support.service import stored
from tests.support.truth import any_of, exact_min_cut, quote, stored_sparsifiers


def implied_graph(database, definition):
    """Its nodes, the weight of each pair, and the middle nodes left out. No one may be writing."""
    weight = f"r.{quote(definition.weight)}" if definition.weight else "1"
    [(nodes, groups)] = database.run(
        f"""RETURN COLLECT {{ MATCH (n{any_of(definition.labels)}) RETURN id(n) }}, COLLECT {{
            MATCH (m{any_of(definition.through_labels)})-[r{any_of(definition.types)}]
                -(n{any_of(definition.labels)})
            WHERE m <> n AND {weight} > 0 AND NONE(x IN [m, r, n] WHERE x.status IS NOT NULL
                AND x.status = 'down')
            WITH m, collect([id(n), {weight}]) AS members RETURN [id(m), members] }}"""
    )
    pairs, left_out = Counter(), []
    for middle, members in groups:
        if len(members) > definition.max_group_size:
            left_out.append(middle)
            continue
        for (a, x), (b, y) in combinations(sorted(members), 2):
            if a != b:
                pairs[a, b] += x * y
    return nodes, dict(pairs), left_out


def check_implied(database, definition):
    """The graph must be small enough to be kept exactly."""
    nodes, pairs, left_out = implied_graph(database, definition)
    summary = stored(database, definition.name)
    cut = exact_min_cut(nodes, ((*pair, weight) for pair, weight in pairs.items()))
    figures = "ready", len(nodes), len(pairs), pytest.approx(cut)
    keys = "state", "nodeCount", "sparsifierSize", "minCut"
    assert tuple(map(summary.get, keys)) == figures, f"{summary} is not {figures}"
    assert list(stored_sparsifiers(database, definition)) == [pytest.approx(pairs)]
    return left_out
