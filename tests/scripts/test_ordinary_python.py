"""A script is ordinary Python, and loses nothing."""

import gzip
import pickle
import subprocess
import sys
import textwrap
import threading

import pytest

import trundle
from conftest import KHEPERA, advance, finish
from test_window import open_app, play_ticks, unseen_display, update_until
from trundle._core.inputs import Revise
from trundle._scripts.source import read_script
from trundle._window.input.keys import Command

__all__ = ["open_app", "unseen_display"]  # fixtures

LOGGER = """
import atexit, gzip, pathlib
log, other, packed = open("log.txt", "w"), pathlib.Path("other.txt").open("w"), gzip.open("log.gz", "wt")
atexit.register(log.write, "exit\\n")
def step(robot):
    for file in (log, other, packed):
        file.write("tick\\n")
async def run(robot):
    try:
        await robot.wait(99)
    finally:
        print("summary")
        log.write("finally\\n")
"""


def printed(simulation):
    return [event.text for event in simulation.take_events() if event.kind == "print"]


@pytest.mark.parametrize("command", ["run", "batch --seeds 0"])
def test_files_and_finally_blocks_are_finished_at_the_end(bench, command):
    bench.write("bot.py", LOGGER)
    done = bench.cli(*command.split(), "sandbox", "-c", "bot.py", "--time", "1")
    assert ("summary" in done.stdout) == (command == "run")
    assert (bench.folder / "log.txt").read_text() == "tick\n" * 20 + "finally\nexit\n"
    assert (bench.folder / "other.txt").read_text() == "tick\n" * 20
    assert gzip.decompress((bench.folder / "log.gz").read_bytes()).split() == [b"tick"] * 20


def test_a_run_from_python_is_closed_when_it_is_dropped_or_fails(bench, monkeypatch, capsys):
    monkeypatch.chdir(bench.folder)
    run = trundle.load("sandbox", bench.write("bot.py", LOGGER))
    run.step(0.1)
    del run
    assert (bench.folder / "log.txt").read_text() == "tick\ntick\nfinally\nexit\n"
    run = trundle.load("sandbox", bench.write("bot.py", LOGGER.replace("    for file", "    1 / 0\n    for file")))
    assert (run.run().outcome, capsys.readouterr().out) == ("error", "summary\n" * 2)


def test_a_reset_closes_the_old_script_first_and_the_preview_writes_nothing(bench, open_app, monkeypatch, capsys):
    monkeypatch.chdir(bench.folder)
    script = """
        import os, pathlib
        runs = int(pathlib.Path("runs.txt").read_text())
        async def run(robot):
            try:
                await robot.wait(99)
            finally:
                print("run", runs)
                pathlib.Path("draft.txt").write_text(str(runs + 1))
                os.replace("draft.txt", "runs.txt")
    """
    bench.write("runs.txt", "0")
    app = open_app(textwrap.dedent(script))
    run = app.player.run
    run.toggle_preview()
    update_until(app, lambda: run.preview.current.verdict)
    assert (run.preview.current.verdict.outcome, (bench.folder / "runs.txt").read_text()) == ("done", "0")
    for _ in range(2):
        play_ticks(app, 2)
        app.player.perform(Command.RESET)
    assert (capsys.readouterr().out, (bench.folder / "runs.txt").read_text()) == ("run 0\nrun 1\n", "2")


def test_a_reload_and_a_save_after_the_end_spoil_no_file(bench, monkeypatch):
    monkeypatch.chdir(bench.folder)
    simulation = advance(bench.start(LOGGER, time_limit=1), 0.5)
    again = Revise(0, read_script(bench.folder / "bot.py")[0])
    simulation.apply(again)
    finish(simulation)
    simulation.apply(again)
    assert (bench.folder / "log.txt").read_text() == "tick\n" * 10 + "finally\nexit\n"


def test_an_error_while_closing_down_is_told_and_changes_no_result(bench):
    simulation = bench.start(FAILING_FINALLY, time_limit=0.2)
    assert finish(simulation).outcome == "done"
    assert printed(simulation) == ["while closing down: bot.py:5: ZeroDivisionError: division by zero"]


FAILING_FINALLY = "async def run(robot):\n    try:\n        await robot.wait(9)\n    finally:\n        1 / 0"


def test_pickles_of_a_scripts_own_classes_open_in_a_later_run_and_in_plain_python(bench, monkeypatch):
    monkeypatch.chdir(bench.folder)
    bench.write("brain.py", "class Brain:\n    runs = 0")
    script = """
        import os, pickle
        class Own: pass
        def step(robot):
            saved = pickle.load(open("state.pkl", "rb"))[0] if os.path.exists("state.pkl") else None
            from brain import Brain
            brain = saved or Brain()
            brain.runs += 1
            with open("state.pkl", "wb") as file:
                pickle.dump((brain, Own(), step), file)
            robot.finish(f"{brain.runs} {isinstance(brain, Brain)}")
    """
    assert [finish(bench.start(script)).reason[-6:] for _ in range(2)] == ["1 True", "2 True"]
    code = "import pickle; print(pickle.load(open('state.pkl', 'rb'))[0].runs)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.strip() == "2"
    with pytest.raises(ModuleNotFoundError):
        pickle.loads((bench.folder / "state.pkl").read_bytes())


def test_packages_import_as_in_python(bench):
    bench.write("gains/__init__.py", "from .pid import PID")
    bench.write("gains/pid.py", "class PID: pass")
    bench.write("moves/__init__.py", "from .steer import steer\n__all__ = ['steer', 'extra']")
    bench.write("moves/steer.py", "def steer(): return 0.5")
    bench.write("moves/extra.py", "X = 2")
    script = """
        from gains import PID
        import gains.pid
        from moves import *
        from moves.steer import steer as same
        from moves import steer
        def step(robot):
            robot.finish(str((PID is gains.pid.PID, steer(), same is steer, extra.X)))
    """
    simulation = bench.start(script)
    assert finish(simulation).reason.endswith("(True, 0.5, True, 2)")
    assert "gains.PID" not in simulation.sources[0].helpers


@pytest.mark.parametrize(
    "start",
    [
        "threading.Thread(target=blink).start()",
        "threading.Thread(target=threading.Event().wait).start()",
        "threading.Timer(999, print).start()",
        "import concurrent.futures as f; f.ThreadPoolExecutor().submit(blink)",
    ],
)
def test_a_thread_does_not_keep_the_run_from_ending(bench, start):
    blink = "import threading, time\ndef blink():\n    while True:\n        time.sleep(0.1)\n"
    bench.write("bot.py", f"{blink}{start}\ndef step(robot):\n    pass")
    done = bench.cli("run", "sandbox", "-c", "bot.py", "--time", "1")
    assert (done.returncode, done.stderr, "sleep" in done.stdout) == (0, "", False)


@pytest.mark.filterwarnings("ignore::pytest.PytestUnhandledThreadExceptionWarning")  # SystemExit, which Python ignores
def test_a_scripts_threads_end_with_it(bench):
    script = "import threading, time\ndef blink():\n    while True: time.sleep(0.1)\n"
    simulation = bench.start(
        script + "threading.Thread(target=blink, name='blink').start()\ndef step(robot): pass", time_limit=1
    )
    simulation.apply(Revise(0, simulation.sources[0]))
    finish(simulation)
    assert "blink" not in [thread.name for thread in threading.enumerate()]


def test_a_script_may_use_the_standard_streams_in_a_batch(bench):
    bench.write("w.toml", KHEPERA)
    bench.write("bot.py", "import sys\ndef step(robot):\n    print('é→', file=sys.stderr)\n    sys.stdout.write('x')")
    assert '"outcome": "done"' in bench.cli("batch", "w.toml", "-c", "bot.py", "--seeds", "0", "--json").stdout


@pytest.mark.parametrize("command", ["run", "batch --seeds 0"])
@pytest.mark.parametrize(
    "start",
    [
        "import sys\nsys.stdout = open('out.txt', 'w')\nsay = print",
        "import logging, logging.handlers as h\nsay = logging.warning\n"
        "logging.root.addHandler(h.MemoryHandler(999, target=logging.FileHandler('out.txt')))",
        "import atexit, queue, threading, time\nlines, out = queue.Queue(), open('out.txt', 'w')\nsay = lines.put\n"
        "def write():\n    while line := lines.get():\n        time.sleep(0.03), print(line, file=out)\n"
        "(writer := threading.Thread(target=write, daemon=True)).start()\n"
        "atexit.register(lambda: (say(''), writer.join()))",
    ],
)
def test_output_through_libraries_is_complete(bench, command, start):
    bench.write("bot.py", f"{start}\ndef step(robot):\n    say('tick')")
    bench.cli(*command.split(), "sandbox", "-c", "bot.py", "--time", "1")
    assert (bench.folder / "out.txt").read_text() == "tick\n" * 20


def test_importlib_and_argparse_work_as_in_a_program_of_its_own(bench):
    bench.write("gains.py", "KP = 2")
    bench.write("maps/__init__.py", "")
    bench.write("maps/a.txt", "map")
    script = """
        import argparse, importlib.resources
        argparse.ArgumentParser().parse_args()
        def step(robot):
            data = importlib.resources.files("maps").joinpath("a.txt").read_text()
            robot.finish(f"{importlib.import_module('gains').KP} {data}")
    """
    assert finish(bench.start(script)).reason.endswith("2 map")


def test_a_comment_changes_nothing(bench):
    script = "import sys\n{}\ndef step(robot):\n    print(sys.argv)\n    robot.finish()\n"
    printed = []
    for remark in ("", "# no argparse or logging here", '"""Nor argparse in a docstring."""'):
        simulation = bench.start(script.format(remark))
        simulation.step()
        printed.append([event.text for event in simulation.take_events()])
    assert printed == [[str(sys.argv)]] * 3
