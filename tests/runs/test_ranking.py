"""Points, and the one ranking that every command uses."""

import csv
import json
import math
import re

import msgspec
import pytest
from PIL import Image

import trundle
from conftest import KHEPERA, advance, finish
from trundle._files.bundled import bundled_path
from trundle._runs.ranking import Attempt, Tally, ranks_of
from trundle._runs.recording.container import Container
from trundle._runs.recording.frame_store import FrameStore
from trundle._runs.setup import RunSetup
from trundle._runs.workers.job import Job
from trundle._runs.workers.preview import Preview, Sweep
from trundle._runs.workers.worker import Worker
from trundle._window.race.bests import Best, attempt_of

TASK = '[task]\nreferee = "rules.py"\ntime_limit = 2\n'
PAIR = f"{KHEPERA}{KHEPERA}at = [0, 1]\n"
BY_MARK = 'def step(game):\n    game.rank_by("mark", highest=True)\n'
BY_MARK += '    game.metrics["mark"] = round(game.robots[0].distance * 100)\n'
BY_POINTS = "def step(game):\n    for robot in game.robots:\n        robot.points = round(robot.distance * 100)\n"
ENDS = "def time_up(game):\n    game.end()\n"
TUNABLE = "from trundle import param\nSPEED = param(0.05, 0.0, 0.3)\ndef step(robot):\n    robot.drive(SPEED)\n"


def drives(speed):
    return f"def step(robot):\n    robot.drive({speed})\n"


def game(bench, rules, robots=KHEPERA, **scripts):
    bench.write("rules.py", rules)
    for name, text in scripts.items():
        bench.write(f"class/{name}.py", text)
    return bench.write("w.toml", robots + TASK)


def table(bench, *options, command="batch"):
    done = bench.cli(command, "w.toml", "-c", "class", "--seeds", "0-1", *options)
    return re.findall(r"^ *(\d+|-) +class.(\w+)\.py", done.stdout, re.MULTILINE), done


def test_points_come_first_and_equals_share_a_rank():
    tallies = [
        [Attempt("failure", 9, 0.1 + 0.2)],
        [Attempt("timeout", 5, 0.3)],
        [Attempt("success", 1, 0.2)],
        [Attempt("success", 2, 0.4), Attempt("error", 1)],
        [Attempt("failure", 1, -50)],
        [Attempt("error", 0, 0)],
    ]
    assert ranks_of([Tally(attempts).merit for attempts in tallies]) == [1, 1, 3, 4, 5, 6]


def test_a_crash_does_not_pay_where_less_is_better():
    crashed, finished = (
        Tally([Attempt(o, 1, None, {"gap": g})], ("gap", 1)) for o, g in (("error", 0), ("timeout", 5))
    )
    assert finished.merit < crashed.merit


@pytest.mark.parametrize(
    "rules", [BY_MARK, BY_POINTS, BY_MARK.replace('"mark"] =', '"goals"] = game.metrics["mark"] =')]
)
def test_partial_credit_counts_where_nobody_succeeds(bench, rules):
    game(bench, rules, a="def step(robot)", b=drives(0.05), c=drives(0.2), d=drives(0.2))
    assert table(bench)[0] == [("1", "c"), ("1", "d"), ("3", "b"), ("4", "a")]


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        (BY_MARK.replace('by("mark', 'by("marks'), "Did you mean 'mark'?"),
        (BY_MARK.replace("round(", "str("), "a number"),
    ],
)
def test_a_metric_that_cannot_rank_gets_a_warning(bench, rules, words):
    game(bench, rules + ENDS, a=drives(0.1), b=drives(0.2))
    assert words in table(bench)[1].stderr
    assert words in bench.cli("run", "w.toml").stderr


def test_breaking_the_referee_earns_no_rank_and_no_mark(bench):
    rules = "def step(game):\n    game.robots[0].points = int(game.robots[0].signal or 0)"
    game(bench, rules, a="def step(robot):\n    robot.signal(9 if robot.random.random() < 0.98 else 'x')", b=drives(0))
    rows, done = table(bench, "--seeds", "0-9", "--gradebook", "g.csv")
    assert (rows, done.returncode) == ([("1", "b"), ("-", "a")], 3)
    assert re.search(r"a\.py, seed \d: the referee failed", done.stderr)
    assert [row["points"] for row in csv.DictReader((bench.folder / "g.csv").read_text().splitlines())] == ["", "0"]


def test_a_team_has_its_best_outcome_and_the_sum_of_its_points(bench):
    rules = "def time_up(game):\n    for n, robot in enumerate(game.robots):\n        robot.points = 10**n\n"
    rules += "        game.comment(n, robot)\n    game.robots[1].succeed()"
    team = f'{KHEPERA}team = "a"\n{KHEPERA}team = "a"\nat = [0, 1]\n{KHEPERA}team = "b"\nat = [0, 2]\n'
    game(bench, rules, team, a=drives(0))
    (result, _) = json.loads(table(bench, "--json")[1].stdout)
    assert (result["outcome"], result["points"], result["comments"]) == ("success", 11, ["0", "1"])
    assert [robot["points"] for robot in result["robots"]] == [1, 10, 100]
    assert bench.cli("run", "w.toml").returncode == 0


def test_points_are_null_if_none_were_given_but_a_mark_is_then_zero(bench):
    game(bench, "def step(game):\n    if game.time > 9:\n        game.robots[0].points += 1", a=drives(0))
    (result, _) = json.loads(table(bench, "--json")[1].stdout)
    assert (result["points"], result["robots"][0]["points"]) == (0, None)


@pytest.mark.parametrize(
    "rules",
    [
        BY_POINTS + ENDS,
        BY_POINTS.replace("round(", "-round(")
        + "def time_up(game):\n    game.win(max(game.robots, key=lambda r: r.distance))",
        "def step(game):\n    for robot in game.robots:\n        if robot.distance > 0.1:\n"
        "            game.metrics.setdefault('winner', robot.name)\n            robot.succeed()",
    ],
)
def test_a_match_goes_by_the_winner_then_the_outcome_then_the_points(bench, rules):
    game(bench, rules, PAIR, a=drives(0.1), b=drives(0.2))
    records = json.loads(table(bench, "--json", command="tournament")[1].stdout)
    assert [(record["controller"][-4:], record["wins"]) for record in records] == [("b.py", 4), ("a.py", 0)]


@pytest.mark.parametrize(
    ("rules", "options", "figure"), [(BY_POINTS, [], "points"), (BY_MARK, ["--maximize", "mark"], "mark")]
)
def test_tune_climbs_what_the_rules_give_though_no_run_succeeds(bench, rules, options, figure):
    game(bench, rules, a=TUNABLE)
    options = ["--trials", "10", "--seeds", "0-2", "--test-seeds", "3", "--json", *options]
    report = json.loads(bench.cli("tune", "w.toml", "-c", "class/a.py", *options).stdout)
    assert report["best"]["values"]["SPEED"] > 0.2
    assert report["best"][figure] > 4 * report["defaults"][figure]


def test_the_seed_strip_and_a_personal_best_go_by_points(bench):
    world = game(bench, BY_POINTS + "def time_up(game):\n    game.succeed()", a=drives(0.1), b=drives(0.2))
    setups = [RunSetup(world, str(bench.folder / "class" / name)) for name in ("a.py", "b.py")]
    worker = Worker()
    slow, fast = (Preview(run=worker.run(Job(each.pack()[0], "", "", is_preview=True), id)) for each in setups)
    worker.close()
    assert fast.merit_of(0) < slow.merit_of(0)
    assert Sweep(None, {0: slow, 1: fast}).points(0) == pytest.approx(29, abs=1)
    slow, fast = (attempt_of(advance(each.start(), 3), 0, []) for each in setups)
    assert (fast.beats(slow), slow.beats(fast), fast.words) == (True, False, "39 points, 2.00 s")
    assert not fast.beats(Best(merit=(0, -1, 1.5), words="1.50 s", track=[]))  # from before its rules gave points


def test_notes_reach_every_report(bench):
    game(bench, BY_POINTS, a="import time\n" + drives(0) + "    time.sleep(0)")
    done = table(bench, "--csv", "m.csv", "--html", "m.html")[1]
    for text in (done.stderr, (bench.folder / "m.csv").read_text(), (bench.folder / "m.html").read_text()):
        assert "a.py:4: note: time.sleep() stops the whole world" in text


@pytest.mark.parametrize(
    "script", ["import k\nV = k.V\n", "try:\n    from k import V\nexcept ImportError:\n    V = 0\n"]
)
def test_a_stored_run_is_done_again_once_its_library_has_changed(bench, script):
    game(bench, BY_POINTS, a=script + drives("V"))
    points = []
    for speed in (None, 0.1, 0.20):
        if speed:
            bench.write("lib/k.py", f"V = {speed}" + " " * len(points))
        options = ("batch", "w.toml", "-c", "class", "--seeds", "0", "--json", "--results", "r.jsonl")
        points.append(json.loads(bench.cli(*options, PYTHONPATH=str(bench.folder / "lib")).stdout)[0]["points"])
    assert points == [0, 19, 39]


def test_a_script_that_reaches_for_the_game_is_stopped_and_flagged(bench):
    peek = "import gc, trundle\ndef step(robot):\n"
    peek += "    next(o for o in gc.get_objects() if type(o) is trundle.Game).succeed()"
    game(bench, BY_POINTS, a=peek)
    said = table(bench)[1].stderr
    assert ("may not use the referee's game" in said, "it uses get_objects" in said) == (True, True)


@pytest.mark.parametrize(
    "reading",
    [
        "open('k.txt').read()",
        "(Path(__file__).parent / 'k.txt').read_text()",
        "open('game/k.txt').read()",
        "open(r'ALL').read()",
    ],
)
def test_a_recording_holds_what_its_scripts_read(bench, reading):
    reading = reading.replace("ALL", data := bench.write("game/k.txt", "7"))
    bench.write(
        "game/rules.py", f"from pathlib import Path\ndef time_up(game):\n    game.robots[0].points = int({reading})"
    )
    bench.write("game/w.toml", KHEPERA + TASK)
    assert "7 points" in bench.cli("run", "game/w.toml", "--record", "r").stdout
    bench.write(data, "1")
    assert "(timeout, 7 points)" in bench.cli("replay", "r", "--verify").stdout


@pytest.mark.parametrize("change", [{"points": 99}, {"outcome": "success"}, {"metrics": {"mark": 99}}])
def test_verify_compares_the_result_too(bench, change):
    game(bench, BY_MARK)
    bench.cli("run", "w.toml", "--record", "r")
    store = FrameStore.open(path := bench.folder / "r")
    store.close()
    with path.open("r+b") as stream:
        Container(stream, path, path.stat().st_size).append(b"DONE", msgspec.structs.replace(store.result, **change))
    done = bench.cli("replay", "r", "--verify")
    assert (done.returncode, "the result differs" in done.stdout, next(iter(change))[:6] in done.stdout) == (
        1,
        True,
        True,
    )


def test_an_error_gets_a_banner_in_a_gif(bench):
    game(bench, BY_POINTS, a=drives("0.1 / (robot.time < 1)"))
    bench.cli("run", "w.toml", "-c", "class/a.py", "--gif", "a.gif")
    with Image.open(bench.folder / "a.gif") as gif:
        gif.seek(gif.n_frames - 1)
        low = gif.convert("L").crop((0, 480, 800, 600))
        assert (gif.info["duration"], sum(low.histogram()[:60]) > 10_000) == (1500, True)


def test_an_old_estimate_still_counts(bench):
    script = "async def run(robot):\n    robot.report_pose(robot.briefing.start)\n    robot.drive(0.2)"
    assert finish(bench.start(script, time_limit=5)).metrics["estimate_rms"] == pytest.approx(
        1 / math.sqrt(3), abs=0.03
    )


def test_a_value_can_be_set_for_one_side(bench):
    script = bench.write("bot.py", TUNABLE)
    world = game(
        bench,
        BY_POINTS,
        f'{KHEPERA}team = "a"\ncontroller = "bot.py"\n{KHEPERA}name = "b"\nat = [0, 1]\ncontroller = "bot.py"\n',
    )
    assert [robot.points for robot in trundle.load(world, script, params={"b.SPEED": 0.2}).run().robots] == [10, 39]
    assert json.loads(bench.cli("batch", "w.toml", "--set", "a.SPEED=0.2", "--json").stdout)[0]["points"] == 39
    assert "no team or robot called 'c'" in bench.cli("run", "w.toml", "--set", "c.SPEED=0.2").stderr


@pytest.mark.parametrize("command", ["run", "batch", "tune"])
def test_sumo_with_three_robots_gets_a_plain_message(bench, command):
    bench.write("w.toml", bundled_path("worlds", "sumo").read_text() + KHEPERA + "at = [0, 0.3]")
    done = bench.cli(command, "w.toml")
    assert (done.returncode, done.stderr) == (
        2,
        "w.toml: sumo needs two [[robot]] tables, and this world has 3 robots.\n",
    )
