"""Failures and repairs on a real server. `python -m benchmarks.outages` runs hundreds."""

import pytest

from tests.support.monitoring import monitored
from tests.support.network_model import Truth, garr_snapshots, german_grid, small_grid
from tests.support.trial import GRID, Trial, random_failures


def test_the_brute_force_gives_the_german_grid_s_known_figures():
    truth = Truth(grid := german_grid())
    assert (len(truth.at(0)), len(truth.at(1)), len(truth.single_links)) == (0, 135, 120)
    assert grid.impact(truth.at(1)) == pytest.approx(13_946.1)
    nodes, pairs = truth.single_nodes(), truth.failure_pairs()
    assert (len(nodes), grid.impact(nodes["46"])) == (138, pytest.approx(1391.8))
    assert (len(pairs), max(map(grid.impact, pairs.values()))) == (220, 1275.9)


@pytest.mark.neo4j
@pytest.mark.parametrize(
    ("network", "steps", "every"), [(german_grid, 10, 5), (lambda: small_grid(1), 30, 3)]
)
def test_answers_and_incidents_equal_brute_force(database, receiver, network, steps, every):
    trial = Trial(database, receiver, start := network())
    with monitored(database.settings, webhook=receiver.url):
        trial.define()
        for step, changed in enumerate(random_failures(start, steps, seed=3)):
            trial.commit(changed)
            if step % every == every - 2:
                trial.check_answers(thorough=len(start.nodes) < 100 or step < every)
        trial.check_answers(thorough=False)
        assert trial.check_ending() == set()
    assert all(trial.tally[rule] for rule in ("cutOff", "exposed", "split"))


@pytest.mark.neo4j
def test_garr_s_history_reports_each_loss_of_redundancy(database, receiver):
    first, *later = garr_snapshots()
    unrooted = {
        "rootLabels": None,
        "impactProperty": None,
        "alertOnSplit": False,
        "alertExposed": 0,
    }
    trial = Trial(database, receiver, first, GRID | unrooted)
    with monitored(database.settings, webhook=receiver.url):
        trial.define()
        for snapshot in later:
            trial.commit(snapshot)
        trial.check_answers(thorough=False)
        trial.check_ending()
    assert trial.tally["commits"] == 31 and trial.tally["exposed"] > 0
