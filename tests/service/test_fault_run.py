import pytest

from tests.support.faults import PHASES, FaultRun

pytestmark = pytest.mark.neo4j


def test_nothing_is_lost_to_kills_in_any_phase(private_server, tmp_path):
    run = FaultRun(private_server, tmp_path, seed=1, nodes=200, relationships=15_000, rate=1000)
    run.run(kills=4, changes=5000)
    assert set(run.kills) == {"load", "neo4j", *PHASES} and run.checks and run.resumes >= 9
    assert set(run.writers.changes) >= {"created", "deleted", "reweighted", "relabelled", "grid"}
    assert run.writers.rollbacks
