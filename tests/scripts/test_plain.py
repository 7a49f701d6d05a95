"""Plain scripts: their form, their time, their ends and their slips."""

import json
import threading
import time

import pytest

import trundle
from conftest import KHEPERA, advance, finish
from plain_scripts import PID_LINE, PLAIN
from trundle._core.inputs import ScriptSource
from trundle._editing.starters import starter_for
from trundle._loading.world import load_world
from trundle._runs.setup import RunSetup
from trundle._scripts.forms import is_plain

IMPORT = "from trundle import Robot\n"
STEP = "def step(robot):\n    pass\n"
GUARD = "if __name__ == '__main__':\n    "
NAVIGATOR = PLAIN + "from trundle.control import Navigator\nnavigator = Navigator(robot)\n"


def printed(simulation):
    return [event.text for event in simulation.take_events() if event.kind == "print"]


def output(bench, script, **options):
    simulation = bench.start(script, **{"time_limit": 20} | options)
    result = finish(simulation)
    assert result.outcome != "error", result.reason
    return printed(simulation)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (IMPORT + "robot = Robot()", True),
        ("import trundle as t\nrobot = t.Robot()", True),
        ("from trundle import Robot as Car\ncar = Car()", True),
        ("from trundle import *\nrobot = Robot()", True),
        (IMPORT + "def main():\n    Robot()\n" + GUARD + "main()", True),
        (IMPORT + "def run():\n    Robot()\n" + GUARD + "run()", True),
        (IMPORT + "def run(robot): pass\n" + GUARD + "run(Robot())", True),
        (IMPORT + STEP + "step(Robot())", True),
        (IMPORT + STEP + "def main():\n    Robot()\nmain()", True),
        (IMPORT + "class Mine(Robot): pass\nMine()", True),
        (IMPORT + STEP + GUARD + "step(Robot())", False),
        (IMPORT + STEP + "def main():\n    Robot()\n" + GUARD + "main()", False),
        (IMPORT + STEP + "# robot = Robot()", False),
        (IMPORT + STEP + "class Fake(Robot):\n    def __init__(self): pass\nFake()", False),
        ("from trundle import *\nclass Robot: pass\nRobot()\n" + STEP, False),
        ("from gpiozero import Robot\nimport trundle\nRobot()", False),
    ],
)
def test_which_scripts_are_plain(text, expected):
    assert is_plain(ScriptSource("bot.py", text)) is expected


def test_it_drives_exactly_as_its_async_twin(bench):
    plain = PLAIN + (
        "while True:\n    robot.drive(0.2)\n    while min(robot.read_distances()[2:6]) > 0.08:\n        pass\n"
        "    robot.drive(0.0, 2.0)\n    time.sleep(0.8)"
    )
    twin = (
        "async def run(robot):\n  while True:\n    robot.drive(0.2)\n"
        "    while min(robot.read_distances()[2:6]) > 0.08:\n        await robot.tick()\n"
        "    robot.drive(0.0, 2.0)\n    await robot.wait(0.8)"
    )
    world = "[arena]\nsize = [1, 1]\n" + KHEPERA
    results = [finish(bench.start(script, world, time_limit=40)) for script in (plain, twin)]
    assert results[0].robots[0].distance > 3
    assert results[0].digest == results[1].digest


def test_a_plain_pid_line_does_as_well_as_the_bundled_one(bench):
    script = bench.write("pid.py", PID_LINE)
    for seed in range(20):
        ours, theirs = (finish(RunSetup("line-random", name, seed, 6).start()) for name in (script, "pid_line"))
        assert (ours.outcome, ours.digest) == (theirs.outcome, theirs.digest)


@pytest.mark.parametrize("waits", ["robot.tick()", "pass"])
def test_the_obstacles_starter_does_as_well_as_its_step_twin(bench, waits):
    starter = starter_for(load_world("obstacles"), 0, "obstacles")
    twin = starter.replace("robot = Robot()", "").replace("while True:", "def step(robot):")
    scripts = [
        bench.write("plain.py", starter.replace("robot.tick()", waits)),
        bench.write("twin.py", twin.replace("robot.tick()", "")),
    ]
    seeds = range(20) if waits != "pass" else range(3)
    ours, theirs = ([finish(RunSetup("obstacles", s, seed, 40).start()).outcome for seed in seeds] for s in scripts)
    assert ours == theirs
    assert "success" in ours


@pytest.mark.parametrize(
    ("wait", "seconds"),
    [
        ("time.sleep(2)", 2),
        ("for _ in range(200): time.sleep(0.01)", 2),
        ("for _ in range(10): time.sleep(0.13)", 1.3),
        ("for _ in range(100):\n    robot.drive(0.1)\n    time.sleep(0.1)", 10),
        ("from time import sleep\nsleep(1)", 1),
        ("robot.wait(0.12)", 0.15),
        ("robot.tick()", 0.05),
        ("robot.until(lambda: False, timeout=1)", 1),
        ("while robot.time < 1: pass", 1),
        ("n = 0\nwhile robot.time < 1: n += 1", 1),
        ("end = time.monotonic() + 1\nwhile time.monotonic() < end: continue", 1),
        ("for _ in range(5000): pass", 1),
        ("for _ in range(5100): robot.read_distances()", 1),
        ("sum(n * n for n in range(300_000))\nn = 0\nwhile n < 100_000: n += 1", 0),
    ],
)
def test_time_passes(bench, wait, seconds):
    lines = output(bench, f"{PLAIN}robot.tick()\nthen = robot.time\n{wait}\nprint(robot.time - then)")
    assert float(lines[0]) == pytest.approx(seconds if "robot.time <" not in wait else seconds - 0.05)


@pytest.mark.parametrize("clock", ["time()", "monotonic()", "perf_counter()", "time_ns() / 1e9", "process_time()"])
def test_the_clock_is_simulated_and_never_stands_still(bench, clock):
    bench.write("helper.py", f"import time\ndef now():\n    return time.{clock}")
    script = PLAIN + "from helper import now\na, b = now(), now()\ntime.sleep(3)\nprint(a, b - a, now() - b)"
    first, step, slept = map(float, output(bench, script)[0].split())
    assert (first < 0.001, 0 < step < 0.001, 3 <= slept < 3.001) == (True, True, True)


def test_libraries_and_other_forms_keep_the_real_clock(bench):
    bench.write("other.py", "import time\ndef step(robot):\n    robot.plot('real', time.time() > 1e9)")
    script = PLAIN + "import logging\nrobot.plot('real', logging.makeLogRecord({}).created > 1e9)\ntime.sleep(1)"
    simulation = advance(bench.start(script, KHEPERA + KHEPERA + 'at = [1, 1]\ncontroller = "other.py"'), 0.1)
    assert [robot.plots for robot in simulation.frame().robots] == [{"real": 1}] * 2
    assert time.time() > 1e9


def test_the_last_command_of_a_round_is_the_one_that_holds(bench):
    script = PLAIN + "while True:\n    robot.drive(0.2)\n    if robot.read_distances():\n        robot.stop()"
    assert finish(bench.start(script, time_limit=2)).robots[0].distance < 1e-6


def test_a_busy_machine_changes_nothing(bench):
    script = PLAIN + "while True:\n    robot.drive(0.2, time.time() % 1)\n    LOAD"
    digests = {finish(bench.start(script.replace("LOAD", load), time_limit=1)).digest for load in ("0", "[0] * 20000")}
    assert len(digests) == 1


@pytest.mark.parametrize(
    ("ending", "reason"),
    [
        ("", ""),
        ("exit()", ""),
        ("quit()", ""),
        ("import sys; sys.exit('all done')", "all done"),
        ("robot.finish('ok')", "ok"),
    ],
)
def test_its_end_is_finish(bench, ending, reason):
    simulation = bench.start(f"{PLAIN}robot.drive(0.2)\ntime.sleep(1)\n{ending}")
    result = finish(simulation)
    assert (result.outcome, result.time, simulation.agents[0].finished) == ("done", pytest.approx(1.05), reason)
    assert (printed(simulation), any(simulation.agents[0].connection.powers)) == ([], False)


def test_finally_runs_at_the_end_of_the_run_and_a_bare_except_does_not_hold_it_up(bench):
    script = PLAIN + (
        "try:\n    while True:\n        try:\n            time.sleep(1)\n        except:\n            print('no')\n"
        "finally:\n    robot.stop()\n    time.sleep(0.5)\n    robot.wait(1)\n    print('tidied')\n    while True: pass"
    )
    assert output(bench, script, time_limit=2) == ["tidied"]


def test_it_runs_as_main_and_step_is_an_ordinary_name(bench):
    script = PLAIN + "step = 0.1\ndef run():\n    time.sleep(step)\n" + GUARD + "run()\n    print(robot.time)"
    assert output(bench, script) == ["0.1"]


def test_a_helper_or_a_subclass_may_make_the_robot(bench):
    car = "class Car(Robot):\n    def __init__(self):\n        super().__init__()\n        self.speed = 0.2\n"
    bench.write(
        "car.py", f"{IMPORT}{car}    def go(self):\n        self.drive(self.speed)\n        self.wait(1)\ncar = Car()"
    )
    assert finish(bench.start("from car import car\ncar.go()")).robots[0].distance == pytest.approx(0.2, abs=0.02)


def test_robots_that_share_a_script_have_their_own_programs(bench):
    bench.write("bot.py", PLAIN + "import random\nturn = random.random()\ntime.sleep(turn)\nprint(round(turn, 3))")
    world = "[arena]\nsize = [3, 3]\n" + KHEPERA + 'count = 5\ncontroller = "bot.py"'
    simulation = bench.start(world=world)
    assert finish(simulation).outcome == "done"
    assert len(set(printed(simulation))) == 5


def test_a_move_blocks_and_tells_whether_it_arrived(bench):
    lines = output(
        bench, NAVIGATOR + "navigator.move_to((0.3, 0))\nok = navigator.turn_to(1)\nprint(ok, *navigator.pose)"
    )
    arrived, *pose = lines[0].split()
    assert (arrived, [*map(float, pose)]) == ("True", pytest.approx([0.3, 0, 1], abs=0.02))


@pytest.mark.parametrize(
    "start",
    [
        "navigator.start(navigator.move_straight(0.3))",
        "move = navigator.move_straight(0.3)\nnavigator.start(move)",
        "def plan():\n    return navigator.move_straight(0.3)\nnavigator.start(move=plan())",
    ],
)
def test_a_move_that_is_given_to_start_does_not_block(bench, start):
    script = (
        f"{NAVIGATOR}{start}\nprint(robot.time)\nwhile navigator.is_moving: pass\nprint(round(navigator.pose.x, 1))"
    )
    assert output(bench, script) == ["0.0", "0.3"]


@pytest.mark.parametrize(
    ("script", "line", "words"),
    [
        ("if robot.read_bumper:\n    pass", 4, "Write robot.read_bumper()."),
        ("while not robot.read_bumper:\n    pass", 4, "Write robot.read_bumper()."),
        ("hit = robot.read_bumper\nif hit: pass", 4, "Write robot.read_bumper()."),
        ("robot.stop", 4, "Write robot.stop()."),
        ("def blocked(): pass\nif robot.time > 1 or blocked: pass", 5, "Write blocked()."),
        ("robot.read_distances[0]", 4, "Write robot.read_distances()."),
        ("if robot.read_distances() < 0.1: pass", 4, "min(robot.read_distances())"),
        ("d = robot.read_distances()\nif 0.1 > d: pass", 5, "min(distances)"),
        ("robot.tick()\ninput()", 5, "param()"),
        ("sleep(1)", 4, "from time import sleep"),
        ("time.sleep_ms(5)", 4, "time.sleep(0.5)"),
        ("time.sleep('1')", 4, "must be a number"),
        ("robot.sleep(1)", 4, "Use time.sleep(seconds)."),
        ("robot.speed = 1", 4, "an ordinary variable"),
        ("await robot.wait(1)", 4, "no async and no await"),
        ("async def go(): pass\ngo()", 5, "no async and no await"),
        ("robot.tick()\nwhile True: n = 1", 5, "Put time.sleep(0.05) inside the loop"),
        ("n = 0\ndef f():\n    n += 1\nf()", 6, "global"),
        ("class Car(Robot):\n    def __init__(self): pass\nCar().drive(1)", 6, "super().__init__()"),
        ("Robot(left=(4, 14))", 4, "Write robot = Robot()."),
        ("from trundle import param\nrobot.tick()\ntop = 1\nX = param(0, 0, top)", 7, "to the top of the script"),
    ],
)
def test_a_slip_is_told_with_its_line_and_its_fix(bench, script, line, words):
    result = finish(bench.start(PLAIN + script, time_limit=1, script_timeout=0.3 if "n = 1" in script else 2))
    assert result.reason.startswith(f"{bench.folder / 'bot.py'}:{line}: ")
    assert words in result.reason


@pytest.mark.parametrize(
    ("script", "line", "words"),
    [
        ("robot.drive(0.2)", 4, "ended at once"),
        ("time.sleep(1)\nrobot.drive(0, 1)", 5, "this robot.drive() does nothing"),
        ("def main():\n    robot.drive(1)", 4, "main() is never called"),
        (STEP, 4, "Remove the line with Robot()"),
        ("", 3, "before it used the robot"),
        ("robot.drive(0.2)\nrobot.drive(0, 1)\ntime.sleep(1)", 4, "replaces this robot.drive() at once"),
        (
            "while True:\n    robot.drive(0.2)\n    time.sleep(0.02)\n    robot.stop()\n    time.sleep(0.08)",
            8,
            "every 0.05 s",
        ),
        ("time.sleep(500)", 4, "write sleep(0.5)"),
        ("robot.wait(1500)", 4, "write wait(1.5)"),
        ("import threading\ntime.sleep(1)", 4, "the computer's clock"),
    ],
)
def test_a_slip_that_is_no_error_gets_one_note(bench, script, line, words):
    (note,) = output(bench, PLAIN + script, time_limit=2)
    assert note.startswith(f"bot.py:{line}: note: ")
    assert words in note


def test_missing_brackets_are_only_a_note_in_a_step_and_a_function_may_be_passed_on(bench):
    script = "def step(robot):\n    read = robot.read_distances\n    read()\n    if robot.read_bumper: robot.drive(0.1)"
    (note,) = output(bench, script, time_limit=1)
    assert note.startswith("bot.py:4: note: robot.read_bumper has no brackets")


@pytest.mark.parametrize("name", ["trundle", "random"])
def test_a_script_with_a_librarys_name_runs_and_is_told_to_change_it(bench, name):
    script = bench.write(f"{name}.py", PLAIN + "import random\ntime.sleep(random.uniform(0.1, 0.2))")
    (note,) = output(bench, None, controller=script)
    assert f"Rename it, as to my_{name}.py" in note


def test_a_helper_that_hides_a_library_is_named(bench):
    bench.write("random.py", "")
    assert "Your own random.py hides Python's" in finish(bench.start(PLAIN + "from random import randint")).reason


def test_a_run_that_is_stepped_from_another_thread_says_why_it_cannot(bench):
    run = trundle.load("sandbox", bench.write("bot.py", PLAIN + "time.sleep(1)"))
    (thread := threading.Thread(target=run.step)).start()
    thread.join()
    assert "only in the thread that loaded it" in run.result.reason


def test_it_is_recorded_verified_marked_and_tuned(bench):
    late = (
        "from trundle import param\nrobot.tick()\nSPEED = param(0.05, 0.05, 0.3)\nrobot.drive(SPEED)\nwhile True: pass"
    )
    bench.write("class/ada/main.py", "import parts\n")
    bench.write("class/ada/parts.py", PLAIN + late)
    bench.write("class/bo/lab.py", "from parts import robot\nrobot.wait(30)")
    bench.write("class/bo/parts.py", PLAIN)
    bench.write("mine.py", PLAIN + late)
    bench.write("w.toml", KHEPERA + '[task]\nkind = "reach_goal"\ngoal = [0.5, 0]\ntime_limit = 12')
    assert bench.cli("run", "w.toml", "-c", "mine.py", "--set", "SPEED=0.2", "--record", "r.trundle").returncode == 0
    assert bench.cli("replay", "r.trundle", "--verify").stdout.startswith("verified")
    results = json.loads(bench.cli("batch", "w.toml", "-c", "class", "--seeds", "0", "--json").stdout)
    assert [result["outcome"] for result in results] == ["success", "timeout"]


def test_a_tournament_takes_plain_scripts(bench):
    bench.write("still.py", PLAIN + "time.sleep(99)")
    bench.write("starter.py", starter_for(load_world("sumo"), 0, "sumo"))
    done = bench.cli("tournament", "sumo", "-c", "still.py", "-c", "starter.py", "--seeds", "0")
    assert done.returncode == 0
    assert done.stdout.index("starter") < done.stdout.index("still")


def test_robot_with_no_brackets_is_told_so(bench):
    reason = finish(bench.start(IMPORT + "robot = Robot\nrobot.drive(0.1, 0.3)")).reason
    assert reason.endswith("bot.py:2: Robot has no brackets here, so no robot is made. Write Robot().")


@pytest.mark.parametrize("wait", ["thread.join()", "done.wait()", "lock.acquire()"])
def test_a_wait_for_a_thread_is_interrupted_and_named(bench, wait):
    script = PLAIN + "import threading\ndone, lock = threading.Event(), threading.Lock()\nlock.acquire()\n"
    bench.write("bot.py", script + f"thread = threading.Thread(target=done.wait)\nthread.start()\n{wait}")
    done = bench.cli("run", "sandbox", "-c", "bot.py", "--script-timeout", "0.3")
    assert f"bot.py:9: {wait} has waited for 0.3 s on the computer's clock" in done.stderr


def test_the_end_of_the_run_is_its_ctrl_c(bench):
    script = (
        PLAIN + "try:\n    while True: time.sleep(1)\nexcept KeyboardInterrupt:\n    robot.stop()\n    print('saved')"
    )
    assert output(bench, script, time_limit=2) == ["saved"]


@pytest.mark.parametrize(
    "plan",
    [
        "move = FIRST\nmove = SECOND\nnavigator.start(move)",
        "def out():\n    move = FIRST\ndef on():\n    move = SECOND\n    navigator.start(move)\nout()\non()",
        "FIRST\nif robot.time:\n    move = SECOND\nelse:\n    move = None\nnavigator.start(move)",
        "def go():\n    navigator.start(move)\nFIRST\nmove = SECOND\ngo()",
    ],
)
def test_only_the_move_that_reaches_start_is_left_to_it(bench, plan):
    plan = plan.replace("FIRST", "navigator.move_straight(0.2)").replace("SECOND", "navigator.move_straight(0.3)")
    where = "print(round(navigator.pose.x, 1))"
    assert output(bench, f"{NAVIGATOR}{plan}\n{where}\nwhile navigator.is_moving: pass\n{where}") == ["0.2", "0.5"]
