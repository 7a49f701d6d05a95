"""Saving a plain script while it runs, its parameters, and starting it with Python."""

import gc
import os
import subprocess
import sys

import pytest

from conftest import KHEPERA, advance, finish
from plain_scripts import PLAIN
from trundle._core.errors import InputError
from trundle._core.inputs import Revise, ScriptSource, Tune
from trundle._runs.recording.timeline import Timeline
from trundle._runs.setup import RunSetup
from trundle._scripts.plain.pace import Fiber

COUNTS = (
    PLAIN + "memory = {'n': 0}\nwhile True:\n    memory['n'] += 1\n    robot.plot('n', memory['n'])\n    robot.tick()"
)
TUNABLE = (
    PLAIN + "from trundle import param\nrobot.tick()\nSPEED = param(0.1, 0, 0.3)\nrobot.drive(SPEED)\ntime.sleep(9)"
)


def save(simulation, text):
    simulation.apply(Revise(0, ScriptSource(simulation.sources[0].file, text)))
    return advance(simulation, 0.5).frame().robots[0]


def printed(simulation):
    return [event.text for event in simulation.take_events() if event.kind == "print"]


def test_a_save_starts_it_from_the_top_with_the_robot_where_it_is_and_its_motors_off(bench):
    simulation = advance(bench.start(PLAIN + "robot.state = 'going'\nrobot.drive(0.2)\ntime.sleep(9)"), 1)
    robot = save(simulation, PLAIN + "print('again', robot.time)\ntime.sleep(9)")
    assert (robot.pose.x, robot.speed, robot.state) == (pytest.approx(0.2, abs=0.01), pytest.approx(0, abs=1e-3), "")
    assert printed(simulation) == ["again 1.0"]


@pytest.mark.parametrize(
    "text",
    [
        COUNTS,
        COUNTS.replace("memory = {", "robot.drive(0)\nmemory = {"),
        COUNTS.replace("memory = {'n': 0}", "def setup():\n    global memory\n    memory = {'n': 0}\nsetup()"),
        "memory = {'n': 0}\ndef step(robot):\n    memory['n'] += 1\n    robot.plot('n', memory['n'])",
    ],
)
def test_memory_is_kept_even_from_one_form_to_another(bench, text):
    simulation = advance(bench.start(text), 0.5)
    assert [save(simulation, each).plots["n"] for each in (text, COUNTS, text)] == [20, 30, 40]


def test_memory_outlasts_a_program_that_never_reached_it_and_takes_the_new_class(bench):
    text = PLAIN + "robot.wait({})\nclass M:\n    n = 0\n    def say(self): print(self.n + {})\nmemory = M()\n"
    text += "memory.n += 1\nmemory.say()\ntime.sleep(9)"
    simulation = advance(bench.start(text.format(0.1, 0)), 0.5)
    save(simulation, text.format(5, 0))
    save(simulation, text.format(0.1, 100))
    assert printed(simulation) == ["1", "102"]


@pytest.mark.parametrize("mistake", ["def (", "1 / 0", "n = 3\nwhile n: n -= 1\nimport nowhere"])
def test_a_failure_before_the_first_use_leaves_the_old_program_driving(bench, mistake):
    simulation = advance(bench.start(COUNTS), 0.5)
    robot = save(simulation, COUNTS.replace("while True", f"{mistake}\nwhile True"))
    assert (robot.plots["n"], robot.fault.halted) == (20, False)
    assert save(simulation, COUNTS).plots["n"] == 30


def test_a_later_failure_stops_the_robot_until_the_next_save(bench):
    simulation = advance(bench.start(COUNTS + "\n    assert memory['n'] != 5"), 0.5)
    assert simulation.halting_fault().line == 9
    assert save(simulation, COUNTS).plots["n"] == 15


def test_the_old_programs_finally_sees_its_own_variables_and_cannot_end_the_new_one(bench):
    text = PLAIN + "name = '{}'\ntry:\n    time.sleep(9)\nfinally:\n    print(name)\n    robot.finish()"
    simulation = advance(bench.start(text.format("old")), 0.5)
    save(simulation, text.format("new"))
    assert (printed(simulation), simulation.is_over) == (["old"], False)


def test_reloads_leave_no_program_behind(bench):
    def programs():
        gc.collect()
        return sum(isinstance(each, Fiber) for each in gc.get_objects())

    before, simulation = programs(), advance(bench.start(COUNTS), 0.05)
    for number in range(1000):
        simulation.apply(
            Revise(0, ScriptSource("bot.py", COUNTS.replace("while", "1 / 0\nwhile") if number % 3 else COUNTS))
        )
        simulation.step()
    assert simulation.frame().robots[0].plots["n"] == 1001
    assert programs() - before <= 2


def test_a_param_after_the_first_use_is_known_before_the_first_tick(bench):
    simulation = bench.start(TUNABLE, params={"SPEED": "0.2"})
    assert simulation.scripts[0].params == {"SPEED": 0.2}
    assert advance(simulation, 1).frame().robots[0].speed == pytest.approx(0.2, abs=0.01)
    simulation.apply(Tune(0, "SPEED", 0.05))
    assert advance(simulation, 1).frame().robots[0].speed == pytest.approx(0.05, abs=0.01)
    with pytest.raises(InputError, match=r"bot\.py:6: SPEED cannot be set"):
        bench.start(TUNABLE, params={"SPEED": "9"})


def test_a_param_may_stand_in_a_loop(bench):
    script = PLAIN + "from trundle import param\nwhile True:\n    SPEED = param(0.1, 0, 0.3)\n    robot.drive(SPEED)"
    assert finish(bench.start(script, params={"SPEED": 0.2}, time_limit=1)).robots[0].distance > 0.15


def test_tune_writes_a_late_param(bench):
    script = bench.write("mine.py", TUNABLE)
    world = bench.write("w.toml", KHEPERA + '[task]\nkind = "reach_goal"\ngoal = [0.5, 0]')
    bench.cli(
        "tune", "w.toml", "-c", "mine.py", "--trials", "6", "--seeds", "0", "--test-seeds", "1", "--write", "-j", "1"
    )
    assert RunSetup(world, script).start().scripts[0].params["SPEED"] > 0.1


def test_a_rewind_repeats_it_with_its_saves(bench):
    wobbles = (
        PLAIN + "while True:\n    robot.drive(0.2, {})\n    time.sleep(0.33)\n    robot.drive(0.1)\n    time.sleep(0.2)"
    )
    timeline, digests = Timeline(bench.start(wobbles.format(1))), {}
    for tick in range(60):
        if tick == 20:
            timeline.apply(Revise(0, ScriptSource(timeline.simulation.sources[0].file, wobbles.format(-1))))
        timeline.step()
        digests[timeline.simulation.tick] = timeline.simulation.digest
    list(timeline.resume_from(40))
    for _ in range(20):
        timeline.step()
    assert timeline.simulation.digest == digests[60]


def python(bench, *arguments):
    environment = {key: value for key, value in os.environ.items() if "DISPLAY" not in key}
    command = [sys.executable, *arguments]
    return subprocess.run(command, cwd=bench.folder, env=environment, capture_output=True, text=True, timeout=120)


@pytest.mark.parametrize(
    ("call", "beside", "world"),
    [("Robot()", False, "sandbox"), ("Robot()", True, "mine"), ("Robot(world='line')", True, "line")],
)
def test_python_runs_it_with_no_display_as_trundle_run_does(bench, call, beside, world):
    bench.write("sub/mine.py", PLAIN.replace("Robot()", call) + "robot.drive(0.1)\ntime.sleep(1)\nprint('moved')")
    if beside:
        world = bench.write("sub/mine.toml", KHEPERA) if world == "mine" else world
    ours, theirs = python(bench, "sub/mine.py"), bench.cli("run", world, "-c", "sub/mine.py")
    assert ours.stdout.count("moved") == 1
    assert (ours.stdout, ours.stderr, ours.returncode) == (theirs.stdout, theirs.stderr, theirs.returncode)


def test_trundles_own_choice_of_world_comes_first(bench):
    assert finish(bench.start(PLAIN.replace("Robot()", "Robot(world='nowhere')") + "time.sleep(1)")).outcome == "done"


def test_a_misspelt_world_is_named_with_its_line(bench):
    bench.write("mine.py", PLAIN.replace("Robot()", "Robot('lien')"))
    assert python(bench, "mine.py").stderr == "mine.py:3: there is no world 'lien'. Did you mean 'line'?\n"


def test_files_with_the_names_of_libraries_do_not_break_trundle(bench):
    for name in ("random", "queue", "json"):
        bench.write(f"{name}.py", "raise ValueError")
    bench.write("mine.py", PLAIN + "time.sleep(1)")
    assert python(bench, "mine.py").stdout.startswith("done at 1.05 s")
    assert bench.cli("run", "sandbox", "-c", "mine.py").stdout.startswith("done at 1.05 s")


def test_at_a_prompt_it_says_what_to_do(bench):
    assert "take_control()" in python(bench, "-c", "from trundle import Robot; Robot()").stderr
