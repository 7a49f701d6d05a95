"""`--explain`: what a script did in one tick."""

import json
from contextlib import closing

import numpy as np
import pytest

from conftest import KHEPERA, advance
from plain_scripts import PLAIN
from trundle import Pose
from trundle._core.explanation import Question
from trundle._core.inputs import Revise, ScriptSource, Steer
from trundle._runs.workers.explainer import ask
from trundle._runs.workers.worker import Worker
from trundle._scripts.explaining.short_text import short_text
from trundle.control import PID

HELPER = "def look(robot):\n    ahead = robot.read_distances()[3]\n    return ahead\n"
BODY = "    gap = look(robot)\n    if gap < 0.1:\n        robot.stop()\n    else:\n        robot.drive(0.0, 2.0)\n"
FORMS = {
    "step": f"from helper import look\n\n\n\ndef step(robot):\n{BODY}",
    "run": "from helper import look\n\n\nasync def run(robot):\n  while True:\n" + BODY + "    await robot.tick()",
    "plain": f"{PLAIN}from helper import look\nwhile True:\n{BODY}    robot.tick()",
}


@pytest.fixture(scope="module")
def worker():
    with closing(Worker()) as worker:
        yield worker


def explain(bench, worker, script, at=1.0, **options):
    return ask(worker, bench.start(script, **options).package, Question(0, at))


@pytest.mark.parametrize("form", FORMS)
def test_each_form_is_explained_and_runs_as_without(bench, form):
    bench.write("helper.py", HELPER)
    bench.write("bot.py", FORMS[form])
    command = ("run", bench.write("w.toml", KHEPERA), "-c", "bot.py", "--time", "3", "--json")
    result = json.loads(bench.cli(*command, "--explain", "2").stdout)
    lines = [("bot.py", 6), ("helper.py", 2), ("helper.py", 3), ("bot.py", 7), ("bot.py", 10)]
    assert result["explain"] == {
        "time": 2.0,
        "lines": [
            {"file": file, "line": line}
            for file, line in (lines if form == "step" else [("bot.py", 5), *lines, ("bot.py", 11)])
        ],
        "variables": {"gap": "0.2", "ahead": "0.2"},
        "commands": ["drive(0.0, 2.0)"],
    }
    plain = json.loads(bench.cli(*command).stdout)
    assert (plain["digest"], "explain" in plain) == (result["digest"], False)


def test_as_text_it_shows_the_code_with_its_values(bench):
    bench.write(
        "bot.py", PLAIN + "while True:\n    gap = robot.read_distances()[3]\n    robot.drive(0.1)\n    robot.tick()"
    )
    lines = bench.cli("run", "sandbox", "-c", "bot.py", "--time", "2", "--explain", "1.01").stdout.splitlines()
    assert lines[0] == "What bot.py did in the tick at 1 s:"
    assert " ".join(lines[2].split()) == "bot.py:5 gap = robot.read_distances()[3] = 0.2"
    assert lines[4].endswith("<- it waits here")


def test_a_sleeping_script_has_only_the_line_that_waits(bench, worker):
    answer = explain(bench, worker, PLAIN + "def go(seconds):\n    time.sleep(seconds)\ngo(5)")
    assert ([place.line for place in answer.lines], answer.variables, answer.commands) == ([5], {"seconds": "5"}, ())


def test_the_first_tick_has_the_line_of_the_first_use(bench, worker):
    answer = explain(bench, worker, PLAIN + "robot.drive(0.2)\ntime.sleep(5)", at=0)
    assert ([place.line for place in answer.lines], answer.commands) == ([4, 5], ("drive(0.2)",))


def test_a_long_tick_is_cut_short(bench, worker):
    answer = explain(
        bench, worker, "def step(robot):\n    for n in range(30_000):\n        robot.drive(n / 1e6)\n    end = 1", 0
    )
    assert (len(answer.lines), answer.lines[-1].line, len(answer.commands)) == (1000, 4, 50)
    assert [visit.count for visit in answer.visits] == [30_001, 30_000, 1]


@pytest.mark.parametrize("ending", ["1 / 0", "exit()", "robot.finish()"])
def test_after_the_end_it_explains_the_last_tick(bench, worker, ending):
    answer = explain(bench, worker, f"{PLAIN}time.sleep(0.5)\nn = 7\n{ending}", at=9)
    assert (answer.time, [place.line for place in answer.lines], answer.variables) == (0.5, [5, 6], {"n": "7"})


@pytest.mark.parametrize(
    "body", ["1 / 0", "while True: pass", "time.sleep(99)", "exit()", "sum(range(10**12))", "return 1"]
)
def test_a_bad_repr_does_no_harm(bench, worker, body):
    script = f"import time\nclass Bad:\n    def __repr__(self):\n        {body}\nbad, n = [Bad(), Bad()], 1\n"
    assert explain(bench, worker, script + "def step(robot): pass", 0).variables == {"bad": "[<Bad>, <Bad>]", "n": "1"}


def test_a_repr_that_changes_things_leaves_the_run_as_it_was(bench):
    script = "class Own:\n    n = 0\n    def __repr__(self):\n        self.n += 1\n        return 'own'\nown = Own()\n"
    bench.write("bot.py", script + "def step(robot):\n    robot.drive(0.1, own.n)")
    runs = [
        bench.cli("run", "sandbox", "-c", "bot.py", "--time", "1", "--json", *more)
        for more in ((), ("--explain", "0.2"))
    ]
    first, second = (json.loads(run.stdout) for run in runs)
    assert (second["digest"], second["explain"]["variables"]) == (first["digest"], {"own": "own"})


def test_a_worker_follows_the_journal_forwards_and_back(bench, worker):
    text = PLAIN + "while True:\n    n = {}\n    robot.drive(n / 10)\n    robot.tick()"
    simulation = advance(bench.start(text.format(1)), 1)
    simulation.apply(Revise(0, ScriptSource(simulation.sources[0].file, text.format(2))))
    simulation.apply(Steer(0, turn=1))
    advance(simulation, 1)
    answers = [ask(worker, simulation.package, Question(0, at, simulation.journal)) for at in (0.5, 1.5, 0.2, 1.95)]
    assert [answer.variables["n"] for answer in answers] == ["1", "2", "1", "2"]
    assert answers[-1].digest == simulation.digest


@pytest.mark.parametrize(
    ("arguments", "words"),
    [(("sandbox", "--explain", "1"), "Name one with -c"), (("line", "--explain", "-1"), "such as --explain 2.5")],
)
def test_what_cannot_be_explained_is_refused(bench, arguments, words):
    done = bench.cli("run", *arguments)
    assert (done.returncode, words in done.stderr) == (2, True)


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0.0712345, "0.071"),
        (0.000412, "0.00041"),
        (float("inf"), "inf"),
        (np.float32(0.1), "0.1"),
        ((1,), "(1,)"),
        ({"a": [1.23456, None]}, "{'a': [1.235, None]}"),
        (Pose(1.00001, 2, 0.5), "Pose(x=1.0, y=2, heading=0.5)"),
        (PID(), "PID(integral=0.0, last_error=None)"),
        (list(range(10**6)), str(list(range(40)))[:77] + "..."),
        ("\n" * 500, repr("\n" * 80)[:77] + "..."),
    ],
    ids=lambda value: type(value).__name__,
)
def test_values_are_short(value, text):
    assert short_text(value) == text


def test_a_huge_number_and_a_list_that_holds_itself_are_short_too():
    (loop := []).append(loop)
    assert (short_text(1 << 99_999), short_text(loop)) == ("<a number of 100,000 bits>", "[[[[...]]]]")


def test_a_statement_of_several_lines_runs_once(bench, worker):
    answer = explain(
        bench, worker, "def step(robot):\n    robot.drive(0.1,\n        0.5)\n    n = (\n        1 + robot.dt\n    )"
    )
    assert [(visit.place.line, visit.last_line, visit.count, visit.value) for visit in answer.visits] == [
        (2, 3, 1, ""),
        (4, 6, 1, "1.05"),
    ]
