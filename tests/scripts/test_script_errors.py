import pytest

from conftest import KHEPERA, advance, finish
from trundle._core.errors import InputError

RUN = "async def run(robot):\n    "
STEP = "def step(robot):\n    "


@pytest.mark.parametrize(
    ("script", "line", "words"),
    [
        ("x = 1\ndef setp(robot):\n    pass", 2, "Did you mean 'step'?"),
        (STEP + "pass\nasync def rnu(robot):\n    pass", 3, "Did you mean 'run'?"),
        ("def Step(robot):\n    pass", 1, "Did you mean 'step'?"),
        ("def loop(robot):\n    pass", 1, "loop() is never called"),
        ("x = 1", 1, "nothing to run"),
        ("def run(robot):\n    pass", 1, "must be async"),
        ("async def step(robot):\n    pass", 1, "cannot wait"),
        ("def step():\n    pass", 1, "one argument"),
        (RUN + "robot.wait(1)", 2, "robot.wait() does nothing without await"),
        (RUN + "while True:\n        robot.tick()", 3, "without await"),
        (RUN + "x = robot.until(lambda: True)\n    await robot.tick()", 2, "without await"),
        ("async def spin(robot):\n    pass\n" + RUN + "spin(robot)", 4, "spin() does nothing without await"),
        (STEP + "await robot.wait(1)", 2, "Only an async def can await"),
        (RUN + "await robot.drive(1)", 2, "remove the await"),
        (RUN + "await robot.until(robot.time > 1)", 2, "lambda:"),
        ("import asyncio\n" + RUN + "await asyncio.sleep(1)", 3, "robot.wait"),
        ("import asyncio\n" + RUN + "await asyncio.sleep(0)", 3, "robot.wait"),
        (STEP + "robot.read_lidar()", 2, 'kind = "lidar"'),
        (STEP + "robot.drive(float('nan'))", 2, "speed is NaN"),
        (STEP + "robot.set_motor_power(0, float('inf'))", 2, "infinite"),
        (STEP + "robot.set_wheel_drive_rates('1', 1)", 2, "must be a number"),
        (STEP + "robot.drive(0, 0, 0.1)", 2, "sideways"),
        (STEP + "robot.driev(1)", 2, "Did you mean 'drive'?"),
        (STEP + "robot.stat = 'x'", 2, "the robot has no 'stat'. Did you mean 'state'?"),
        (STEP + "robot.briefing.goal", 2, "briefing has no 'goal'"),
        (STEP + "robot.draw.point((0, 0), 'reed')", 2, "not a colour"),
        (STEP + "robot.draw.path([1, 2])", 2, "pair"),
        (STEP + "exit()", 2, "robot.finish()"),
        (STEP + "input()", 2, "param()"),
        (STEP + "step(robot)", 2, "RecursionError"),
        ("def step(robot: Robot): pass", 1, "from trundle import Robot"),
        (STEP + "math.sin(1)", 2, "import math"),
        ("def step(robot):\n\tx = 1\n        y = 2", 3, "four spaces"),
        ("import nowhere", 1, "No module named 'nowhere'"),
        ("from trundle import param\nX = param(5, 0, 1)", 2, "not between"),
        ("def step(robot)\n    pass", 1, "SyntaxError"),
        (STEP + "while True: pass", 2, "endless loop"),
        ("while True: pass", 1, "endless loop"),
        (RUN + "while True: robot.drive(1)", 2, "endless loop"),
        ("import time\n" + STEP + "time.sleep(100)", 3, "endless loop"),
        (STEP + "while True:\n        try:\n            while True: pass\n        except: pass", 4, "endless loop"),
    ],
)
def test_a_mistake_is_told_with_its_file_and_line(bench, script, line, words):
    result = finish(bench.start(script, time_limit=1, script_timeout=0.2 if words == "endless loop" else 2))
    assert result.outcome == "error"
    assert result.reason.startswith(f"{bench.folder / 'bot.py'}:{line}: ")
    assert words in result.reason


def test_the_trace_holds_only_the_scripts_own_frames(bench):
    bench.write("maths.py", "def half(robot):\n    robot.drive(None)")
    fault = advance(bench.start("import maths\n" + STEP + "maths.half(robot)"), 0.1).halting_fault()
    assert fault.trace == ("bot.py:3, in step", "    maths.half(robot)", "maths.py:2, in half", "    robot.drive(None)")


def test_an_unused_helper_is_not_taken_for_a_hook(bench):
    assert finish(bench.start("def stop(robot):\n    pass\n" + RUN + "robot.finish()")).outcome == "done"


def test_one_robots_error_stops_only_that_robot(bench):
    bench.write("good.py", STEP + "robot.drive(0.1)")
    world = KHEPERA + KHEPERA + 'at = [0, 1]\ncontroller = "good.py"\n'
    broken, good = advance(bench.start(STEP + "robot.drive(0.1)\n    1 / 0", world), 1).poses()
    assert (broken.x, good.x) == pytest.approx((0, 0.095), abs=0.002)


PARAMS = 'from trundle import param\nA = param(1, 0, 2)\nB = param("x", choices=["x", "why"])\n' + STEP + "pass"


@pytest.mark.parametrize(
    ("params", "words"),
    [({"A": "9"}, "from 0 to 2"), ({"A": "0,5"}, "decimal point"), ({"B": "wy"}, "'why'"), ({"a": "1"}, "mean 'A'")],
)
def test_a_bad_setting_is_bad_input(bench, params, words):
    with pytest.raises(InputError, match=words):
        bench.start(PARAMS, params=params)


def test_the_command_line_beats_the_world_which_beats_the_default(bench):
    simulation = bench.start(PARAMS, KHEPERA + 'params = { A = 2, B = "why" }', params={"A": "0.5"})
    assert simulation.agents[0].controller.params == {"A": 0.5, "B": "why"}
    with pytest.raises(InputError, match=r"world.toml:3: .*no param 'C'"):
        bench.start(PARAMS, KHEPERA + "params = { C = 2 }")


def test_a_loop_that_prints_and_draws_for_ever_is_cut_short(bench):
    simulation = bench.start(STEP + "while True: print(1); robot.draw.point((0, 0))", script_timeout=0.3)
    assert "endless loop" in finish(simulation).reason
    assert (len(simulation.take_events()), len(simulation.frame().robots[0].drawings)) == (1002, 2000)


def test_text_that_is_not_unicode_can_still_be_recorded(bench):
    uses = "robot.state = odd; print(odd); robot.plot(odd, 1); robot.draw.text((0, 0), odd); raise OSError(odd)"
    bench.write("bot.py", "odd = chr(0xD800)\n" + STEP + uses)
    assert bench.cli("run", "sandbox", "-c", "bot.py", "--record", "r").returncode == 3


@pytest.mark.parametrize(
    ("script", "words"),
    [
        ("def step(robot):\n    robot.forward(0.2)", "Use robot.drive(0.2)"),
        ("def step(robot):\n    robot.turnLeft()", "Use robot.drive(0.0, 1.0)"),
        ("def step(robot):\n    robot.sleep(1)", "await robot.wait"),
        ("def step(robot):\n    robot.memory.n = 1", "at the top of the script, not on the robot"),
        ("def step(robot):\n    robot.speed = 1", "at the top of the script, not on the robot"),
        ("def step(robot):\n    robot.dance()", "Choose from: briefing"),
        ("from trundle import Robot\ndef step(robot):\n    Robot()", "makes no Robot()"),
        ("robot.drive(0.1)", "robot = Robot()"),
        ("from gpiozero import Robot", "from trundle import Robot"),
    ],
)
def test_habits_from_other_libraries_get_the_form_that_works(bench, script, words):
    assert words in finish(bench.start(script)).reason


@pytest.mark.parametrize(
    ("call", "words"),
    [
        ("robot.set_motor_power(50, 20)", "It runs from -1 to 1"),
        ("robot.drive(20)", "-0.315 to 0.315 m/s"),
        ("robot.drive(0, 90)", "not degrees"),
        ("robot.set_wheel_drive_rates(200, 0)", "-15 to 15 rad/s"),
        ("time.time()", "robot.time"),
        ("time.perf_counter_ns()", "robot.time"),
        ("datetime.datetime.now()", "robot.time"),
        ("robot.set_motor_power(1.2, -1), robot.drive(0.5, 31.4), time.strftime('')", None),
    ],
)
def test_a_likely_slip_gets_one_note_with_its_line(bench, call, words):
    simulation = advance(bench.start(f"import time, datetime\ndef step(robot):\n    {call}"), 0.2)
    notes = [event.text for event in simulation.take_events() if event.kind == "print"]
    assert [(note.startswith("bot.py:3: note:"), words in note) for note in notes] == [(True, True)] * bool(words)


def test_a_script_in_another_encoding_is_told_so_unless_it_declares_it(bench):
    path, text = bench.folder / "bot.py", "速さ = 1\ndef step(robot):\n    robot.finish('表')"
    path.write_bytes(text.encode("cp932"))
    assert "Shift-JIS" in finish(bench.start(controller=str(path))).reason
    path.write_bytes(f"# -*- coding: shift_jis -*-\n{text}".encode("cp932"))
    assert finish(bench.start(controller=str(path))).reason.endswith("表")
