"""A referee with the rest of Trundle: recordings, batches, tuning, tournaments and Gymnasium."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest

import trundle
from conftest import KHEPERA, finish
from test_referees import TEAMS, start, stepping
from trundle import InputError
from trundle._core.inputs import Revise, ScriptSource, Tune
from trundle._runs.recording.frame_store import FrameStore
from trundle._runs.recording.timeline import Timeline, first_difference
from trundle._runs.simulation import Simulation
from trundle.gym import TrundleEnv


def test_a_save_keeps_memory_and_is_recorded_and_rewound(bench):
    text = "from trundle import param\nV = param(0.1, 0, 1)\nmemory = {{'n': 0}}\n" + stepping(
        "memory['n'] += {}", "game.metrics['n'] = memory['n']", "game['door'].set_velocity(0, V)"
    )
    timeline = Timeline(start(bench, text.format(1)), path := bench.folder / "run.trundle")
    for tick in range(20):
        if tick == 10:
            timeline.apply(Revise(1, ScriptSource(timeline.simulation.sources[1].file, text.format(100))))
            timeline.apply(Tune(1, "V", 0.3))
        timeline.step()
    assert timeline.simulation.result().metrics == {"n": 1011}
    list(timeline.resume_from(5))
    timeline.step()
    timeline.step()
    assert timeline.simulation.result().metrics == {"n": 206}
    assert timeline.simulation.judge.game["door"].position[1] == pytest.approx(0.3 * 0.1 + 0.05 * 0.3)
    timeline.close()
    store = FrameStore.open(path)
    assert first_difference(store)[0] is None
    assert bench.folder.name not in repr(store.head)
    store.close()


def test_check_and_replay_run_none_of_it(bench):
    mark = bench.folder / "ran"
    simulation = start(bench, f"open({str(mark)!r}, 'w').close()\n" + stepping("game.score = 7", "game.plot('t', 2)"))
    Timeline(simulation, bench.folder / "run.trundle").close()
    assert (simulation.frame().score, simulation.frame().robots[0].plots) == ("7", {"t": 2})
    mark.unlink()
    assert (
        bench.cli("check", "world.toml").returncode
        == bench.cli("replay", "run.trundle", "--png", "a.png").returncode
        == 0
    )
    assert not mark.exists()


def test_gymnasium_gets_its_rewards_and_facts(bench):
    lines = ["game.reward(0.25)", "game.robots[0].tell(way=(game.time, 2), word='x')", "game.time < 0.1 or game.fail()"]
    start(bench, stepping(*lines))
    env = TrundleEnv(bench.folder / "world.toml")
    env.reset(seed=0)
    (seen, first, *_), (_, last, is_over, *_) = (env.step(np.zeros(2)) for _ in range(2))
    assert (seen["way"].tolist(), first, last, is_over) == (pytest.approx([0.05, 2]), 0.25, -0.75, True)
    assert seen in env.observation_space
    bench.write("rules.py", stepping("1 / 0"))
    with pytest.raises(InputError, match="the referee failed"):
        TrundleEnv(bench.folder / "world.toml")


def test_a_referees_mistake_is_nobodys_mark(bench):
    rules = """
        import os
        def step(game):
            game.metrics["time"] = "mine"
            if game.robots[0].signal == "raise":
                raise ValueError("oops")
            if game.robots[0].signal == "die":
                os._exit(7)
            if game.time > 0.2:
                game.succeed()
    """
    start(bench, rules)
    for word in ("fine", "raise", "die"):
        bench.write(f"class/{word}_.py", f"def step(robot):\n    robot.signal('{word}')")
    done = bench.cli("batch", "world.toml", "-c", "class", "--seeds", "0", "--csv", "m.csv", "--html", "m.html")
    assert done.returncode == 3
    assert "2 of 3 runs were not judged" in done.stderr
    assert "0/1" not in done.stdout
    rows = list(csv.DictReader((bench.folder / "m.csv").read_text("utf-8").splitlines()))
    assert [row["outcome"] for row in rows] == ["not judged", "success", "not judged"]
    assert (rows[1]["time"], rows[1]["metric time"]) == ("0.25", "mine")


def test_a_tournament_of_four_with_a_crash(bench):
    rules = """
        def time_up(game):
            first, second = (robot.distance for robot in game.robots)
            game.tie() if abs(first - second) < 0.01 else game.win(game.robots[second > first])
    """
    start(bench, rules, world=f"{KHEPERA}{KHEPERA}at = [0, 1]\n")
    for name, line in {"fast": "drive(0.3)", "slow": "drive(0.1)", "twin": "drive(0.1)"}.items():
        bench.write(f"club/{name}.py", f"def step(robot):\n    robot.{line}")
    bench.write(
        "club/a&crash.py", "import os\ndef step(robot):\n    robot.drive(0.31)\n    robot.time < 1 or os._exit(1)"
    )
    done = bench.cli("tournament", "world.toml", "-c", "club", "--seeds", "0", "--json", "--html", "t.html")
    table = [(Path(row.pop("controller")).stem, *row.values()) for row in json.loads(done.stdout)]
    assert table == [("fast", 6, 0, 0), ("slow", 2, 2, 2), ("twin", 2, 2, 2), ("a&crash", 0, 0, 6)]
    assert done.returncode == 0
    page = (bench.folder / "t.html").read_text("utf-8")
    assert (page.count("<details>"), page.count("--rival"), "a&crash" in page) == (6, 12, False)
    again = bench.cli("run", "world.toml", "-c", "club/slow.py", "--rival", "club/fast.py", "--json")
    assert json.loads(again.stdout)["metrics"] == {"winner": "khepera3-2"}


def test_the_starter_game_can_be_won(bench):
    assert bench.cli("new", "mine", "--referee").returncode == 0
    assert {trundle.load(bench.folder / "mine.toml", seed=seed).run().outcome for seed in range(3)} == {"success"}


def test_a_mark_has_the_time_of_the_robots_own_verdict(bench):
    rules = 'async def run(game):\n    await game.wait(1)\n    game["a"].succeed()'
    result = finish(Simulation(start(bench, rules, world=TEAMS).package, subject=0))
    assert (result.time, [robot.outcome for robot in result.robots]) == (1, ["success", "timeout", "timeout"])


@pytest.mark.parametrize("subject", [0, None])
def test_a_verdict_outlasts_a_later_crash(bench, subject):
    script = "def step(robot):\n    assert robot.time < 1"
    package = start(bench, stepping('game["a"].succeed()'), script, TEAMS.replace("team", "# ")).package
    result = finish(Simulation(package, subject=subject))
    assert [robot.outcome for robot in result.robots] == ["success", "timeout", "timeout"]


def test_a_trail_starts_afresh_where_the_referee_puts_a_robot(bench):
    timeline = Timeline(
        start(bench, "async def run(game):\n    await game.wait(0.5)\n    game.robots[0].move_to((1, 0.5))")
    )
    for _ in range(20):
        timeline.step()
    summary = timeline.store.summary
    assert (summary.paths(5)[0][0].tolist(), summary.paths(20)[0][0].tolist()) == ([0, 0], [1, 0.5])
    timeline.close()


def test_a_batch_and_tuning_rank_by_the_referees_metric(bench):
    lines = [
        'game.rank_by("far", highest=True)',
        'game.metrics["far"] = game.robots[0].distance',
        "game.time < 1 or game.succeed()",
    ]
    start(bench, stepping(*lines), world=KHEPERA)
    for name, speed in (("slow", 0.1), ("fast", 0.2)):
        bench.write(
            f"{name}.py",
            f"from trundle import param\nV = param({speed}, 0.1, 0.3)\ndef step(robot):\n    robot.drive(V)",
        )
    table = bench.cli("batch", "world.toml", "-c", "slow.py", "-c", "fast.py", "--seeds", "0").stdout
    assert table.index("far") < table.index("fast.py") < table.index("slow.py")
    options = ("--trials", "2", "--seeds", "0", "--test-seeds", "1", "--json")
    tuned = json.loads(bench.cli("tune", "world.toml", "-c", "slow.py", *options).stdout)
    assert tuned["best"]["far"] > tuned["defaults"]["far"] > 0
