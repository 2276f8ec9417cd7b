import pytest

from livecut.monitoring.storage.history import KEPT_SECONDS, History, Point, points
from livecut.monitoring.storage.store import Store


def exact(time, value):
    return Point(time, value, value, value)


def filled(values, series="minCut", **options):
    store = Store()
    history = History(store, "g", **options)
    for time, value in values:
        history.add(time, {} if value is None else {series: exact(time, value)})
    return store, history


def test_only_changes_are_kept_and_the_point_in_force_leads():
    store, _ = filled(enumerate([5, 5, 4, None, None, 4]))
    assert points(store, "g", "minCut", 2.5) == [exact(2, 4), Point(3), exact(5, 4)]
    assert points(store, "g", "minCut", 99) == [exact(5, 4)]
    History(store, "g").add(6, {"minCut": exact(6, 4)})
    assert len(points(store, "g", "minCut", -1)) == 4


@pytest.mark.parametrize(("series", "worst"), [("minCut", 1), ("watch:a", 1), ("cutOffImpact", 99)])
def test_thinning_bounds_the_size_and_keeps_the_worst_moment(series, worst):
    values = ((time, worst if time == 777 else 50 + time % 7) for time in range(20_000))
    kept = points(filled(values, series, capacity=200)[0], "g", series, 0)
    assert len(kept) <= 200
    assert exact(777, worst) in kept
    assert [point.time for point in kept[-100:]] == list(range(19_900, 20_000))
    assert kept == sorted(kept)


def test_thinning_forgets_what_has_passed_its_retention():
    store, _ = filled(((hour * 3600, hour) for hour in range(1000)), capacity=16)
    assert points(store, "g", "minCut", 0)[0].time > 999 * 3600 - 2 * KEPT_SECONDS


def test_pruning_keeps_the_point_in_force_and_drops_a_series_that_has_ended():
    store, history = filled([(0, 5), (1, 4), (KEPT_SECONDS, 3)])
    history.prune(KEPT_SECONDS + 2)
    assert points(store, "g", "minCut", -1) == [exact(1, 4), exact(KEPT_SECONDS, 3)]
    history.add(KEPT_SECONDS + 3, {})
    history.prune(3 * KEPT_SECONDS)
    assert store.read("SELECT * FROM history") == []
