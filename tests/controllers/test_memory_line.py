from conftest import finish
from trundle._runs.setup import RunSetup

OPEN_TRACK = """
    [track]
    points = [[0, 0], [2, 0], [2, 0.8], [0, 0.8]]
    corner_radius = 0.2
    closed = false
    [[robot]]
    model = "liner"
    [task]
    kind = "laps"
    time_limit = 60
"""


def test_the_remembered_lap_takes_under_half_the_time_of_a_first_lap_that_is_not_slowed():
    result = finish(RunSetup("line-random", "memory_line", 3).start())
    plain = finish(RunSetup("line-random", "pid_line", 3).start())
    assert result.outcome == "success"
    first, second = result.metrics["lap_times"]
    assert second <= first / 2
    assert first <= plain.metrics["lap_times"][0]


def test_an_open_track_is_followed_to_its_end(bench):
    assert finish(bench.start(world=OPEN_TRACK, controller="memory_line")).outcome == "success"
