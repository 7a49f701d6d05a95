"""A full disk, and damaged recordings."""

import json
import subprocess
import sys
from contextlib import closing

import pytest

from conftest import KHEPERA
from trundle._core.errors import InputError
from trundle._runs.recording.frame_store import FrameStore

needs_a_cap = pytest.mark.skipif(sys.platform == "win32", reason="a cap on the size of files stands in for a full disk")


def capped(bench, size, *arguments):
    def cap():
        import resource

        resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))

    command = [sys.executable, "-B", "-m", "trundle", *arguments]
    return subprocess.run(command, cwd=bench.folder, capture_output=True, text=True, preexec_fn=cap, timeout=600)


@needs_a_cap
@pytest.mark.parametrize("name", ["csv", "png", "record", "gif", "webp"])
def test_a_run_gives_its_result_and_leaves_the_earlier_file(bench, name):
    (file := bench.folder / f"old.{name}").write_text("old")
    done = capped(bench, 1000, "run", "line", "--time", "3", "--json", f"--{name.replace('webp', 'gif')}", file.name)
    assert (done.returncode, json.loads(done.stdout)["time"]) == (2, 3)
    assert (
        done.stderr
        == f"{file.name}: cannot be written: File too large. Make room on the disk, or choose another place.\n"
    )
    assert {each: each.read_text() for each in bench.folder.iterdir()} == {file: "old"}


@needs_a_cap
def test_a_recording_opens_as_far_as_it_was_written(bench):
    done = capped(bench, 40_000, "run", "obstacles", "--record", "r.trundle")
    assert (done.returncode, done.stdout[:7], len(done.stderr.splitlines())) == (2, "success", 1)
    again = bench.cli("replay", "r.trundle", "--verify")
    assert (again.stdout[:8], "only as far as" in again.stderr) == ("verified", True)


@needs_a_cap
def test_a_batch_goes_on_and_its_stored_results_stay_whole(bench):
    command = ("batch", "line", "--time", "1", "--seeds", "0-9", "--results", "r.jsonl")
    done = capped(bench, 5000, *command)
    assert (done.returncode, "0/10" in done.stdout, done.stderr[:26]) == (2, True, "r.jsonl: cannot be written")
    assert len([json.loads(line) for line in (bench.folder / "r.jsonl").read_text().splitlines()]) > 1
    assert "Resuming" in bench.cli(*command).stderr


@needs_a_cap
def test_a_full_disk_costs_no_student_a_mark(bench):
    bench.write("class/ada/main.py", "assert len(open('big.txt').read()) == 9000\ndef step(robot): pass")
    bench.write("class/ada/big.txt", "x" * 9000)
    done = capped(bench, 5000, "batch", "obstacles", "--time", "1", "-c", "class", "--gradebook", "m.csv")
    assert (done.returncode, "Make room" in done.stderr, (bench.folder / "m.csv").exists()) == (2, True, False)


def contents_of(path):
    with closing(FrameStore.open(path)) as store:
        return store.head, list(store.blocks()), store.result


def test_a_recording_with_any_bit_flipped_or_cut_anywhere_is_refused_or_the_same(bench):
    bench.cli("run", bench.write("w.toml", KHEPERA), "--time", "0.1", "--record", "r")
    whole, copy = (bench.folder / "r").read_bytes(), bench.folder / "x"
    expected = contents_of(bench.folder / "r")
    flipped = (whole[:n] + bytes([whole[n] ^ 1 << bit]) + whole[n + 1 :] for n in range(len(whole)) for bit in range(8))
    for content in (*flipped, *(whole[:n] for n in range(len(whole)))):
        copy.write_bytes(content)
        try:
            found = contents_of(copy)
        except InputError:
            continue
        assert (found, len(content)) == (expected, len(whole))


def test_a_recording_that_lacks_a_block_or_ends_its_process_is_not_just_called_verified(bench):
    bench.cli("run", "obstacles", "--time", "6", "--record", "r")
    whole = (bench.folder / "r").read_bytes()
    for place in (whole.rindex(b"PART"), whole.rindex(b"PART", 0, whole.rindex(b"PART"))):
        (bench.folder / "x").write_bytes(whole[:place] + b"XXXX" + whole[place + 4 :])
        done = bench.cli("replay", "x", "--verify")
        assert (done.returncode, "is damaged" in done.stderr) == (2, True)
    script = bench.write(
        "s.py", "import os\ndef step(robot):\n    robot.drive(0.1)\n    'GO' in os.environ and os._exit(0)"
    )
    bench.cli("run", "obstacles", "-c", script, "--time", "1", "--record", "r")
    assert bench.cli("replay", "r", "--verify", GO="1").returncode == 1


@needs_a_cap
def test_half_a_recording_replaces_no_whole_one(bench):
    (bench.folder / "r.trundle").write_text("old")
    assert "r-start.trundle holds" in capped(bench, 40_000, "run", "obstacles", "--record", "r.trundle").stderr
    assert sorted(file.name for file in bench.folder.iterdir()) == ["r-start.trundle", "r.trundle"]
    assert (bench.folder / "r.trundle").read_text() == "old"


@pytest.mark.parametrize("command", ["run", "batch"])
@pytest.mark.parametrize("name", ["route.csv", "other.py"])
def test_no_output_replaces_a_data_file_or_a_script(bench, command, name):
    script = bench.write("s.py", "ROUTE = open('route.csv').read()\ndef step(robot): pass")
    bench.write(name, "mine")
    assert "was left alone" in bench.cli(command, "obstacles", "-c", script, "--csv", name).stderr
    assert (bench.folder / name).read_text() == "mine"
