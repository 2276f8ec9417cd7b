from livecut.monitoring.history import KEPT_SECONDS, History, Point


def exact(time, value):
    return Point(time, value, value, value)


def test_only_changes_are_kept_and_the_point_in_force_leads():
    history = History()
    for point in (exact(0, 5), exact(1, 5), exact(2, 4), Point(3), Point(4), exact(5, 4)):
        history.add(point)
    assert history.since(2.5) == [exact(2, 4), Point(3), exact(5, 4)]
    assert history.since(99) == [exact(5, 4)]
    assert len(history.since(-1)) == 4


def test_thinning_bounds_the_size_and_keeps_a_brief_dip():
    history = History(capacity=200)
    for time in range(20_000):
        history.add(exact(time, 1 if time == 777 else 50 + time % 7))
    points = history.since(0)
    assert len(points) <= 200
    assert exact(777, 1) in points
    assert [point.time for point in points[-100:]] == list(range(19_900, 20_000))
    assert points == sorted(points)


def test_thinning_forgets_what_is_older_than_a_day():
    history = History(capacity=16)
    for hour in range(1000):
        history.add(exact(hour * 3600, hour))
    assert history.since(0)[0].time > 999 * 3600 - 2 * KEPT_SECONDS
