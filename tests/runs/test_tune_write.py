"""`tune --write`."""

import json
import shlex

import pytest

from conftest import KHEPERA
from trundle._core.errors import InputError
from trundle._runs.batch.tuning import Search
from trundle._runs.setup import RunSetup

TASK = '[task]\nkind = "reach_goal"\ngoal = [0.5, 0.0]\ntime_limit = 20\n'
SCRIPT = """\
from trundle import param
SPEED = param(0.1, 0.05, 0.3)
SCALE = param(1, 0.5, 1)
def step(robot):
    robot.drive(SPEED * SCALE)
"""
OWN = f'{KHEPERA}controller = "a.py"\nparams = {{ SPEED = 0.06 }}\n{TASK}'
QUICK = ("--trials", "8", "--seeds", "0", "--test-seeds", "1", "--write")


def texts_in(bench):
    return {file.name: file.read_text() for file in bench.folder.iterdir()}


@pytest.mark.parametrize(
    ("arguments", "changed", "added"),
    [
        ("w.toml --only SPEED", "w.toml", ""),
        ("w.toml -c b.py", "b.py", ""),
        ("w.toml --set SCALE=0.9", "w.toml a.py", ""),
        ("w.toml --only SPEED --vary motor.lag=0.01:0.1", "w.toml", ""),
        ("line -c pid_line --ideal --time 60", "", "my_pid_line.py"),
    ],
)
def test_a_plain_run_gives_what_was_reported(bench, arguments, changed, added):
    for name, text in {"w.toml": OWN, "a.py": SCRIPT, "b.py": SCRIPT}.items():
        bench.write(name, text)
    before = texts_in(bench)
    done = bench.cli("tune", *arguments.split(), *QUICK, "--json")
    after, command = texts_in(bench), shlex.split(done.stderr.rpartition("trundle ")[2])
    assert {name for name in before if before[name] != after[name]} == set(changed.split())
    assert after.keys() - before.keys() == {*(f"{name}.bak" for name in changed.split()), *added.split()}
    assert all(after[f"{name}.bak"] == before[name] and f"{name}.bak" in done.stderr for name in changed.split())
    assert "--set" not in " ".join(command)
    assert json.loads(bench.cli(*command, "--json").stdout)["time"] == json.loads(done.stdout)["best"]["time"]


@pytest.mark.parametrize(
    ("world", "arguments", "status", "words"),
    [
        (OWN, "--time 0.5", 1, "No run succeeded"),
        (OWN.replace("0.06", "0.3"), "", 0, "nothing was written"),
        (f'{KHEPERA}controller = "a.py"\n{KHEPERA}controller = "a.py"\nat = [0, 1]\n{TASK}', "", 2, "a.py:2"),
    ],
)
def test_nothing_is_written_unless_the_files_would_do_better(bench, world, arguments, status, words):
    bench.write("w.toml", world)
    bench.write("a.py", SCRIPT)
    before = texts_in(bench)
    done = bench.cli("tune", "w.toml", *arguments.split(), *QUICK)
    assert (done.returncode, words in done.stdout + done.stderr, texts_in(bench)) == (status, True, before)


@pytest.mark.parametrize("typed", ["# a note\n", "def oops(:\n"])
def test_a_script_that_was_saved_during_the_search_is_left_alone(bench, typed):
    bench.write("a.py", SCRIPT)
    search = Search(RunSetup(bench.write("w.toml", OWN)), [], {}, None)
    bench.write("a.py", SCRIPT + typed)
    with pytest.raises(InputError, match=r"(?s)othing was written.*SPEED = 0.2  in the params.*SCALE = 0.7"):
        search.write({"SPEED": 0.2, "SCALE": 0.7})
    assert texts_in(bench) == {"a.py": SCRIPT + typed, "w.toml": OWN}
