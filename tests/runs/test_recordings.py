import json
import random
import signal
import sys
from pathlib import Path

import pytest
from PIL import Image

from conftest import KHEPERA
from trundle._core.errors import InputError
from trundle._runs.recording import timeline
from trundle._runs.recording.frame_store import FrameStore

SAVED = Path(__file__).parents[1] / "saved"


def test_a_recording_stands_alone_and_only_verifying_runs_its_script(bench):
    Image.new("L", (50, 50), 200).save(bench.folder / "floor.png")
    bench.write("my/gains.py", "SPEED = 0.2")
    bench.write("my/bot.py", "import gains\nopen('ran', 'w')\ndef step(robot):\n    robot.drive(gains.SPEED, 1)")
    world = bench.write("my/w.toml", f'{KHEPERA}controller = "bot.py"\n[track]\nimage = "../floor.png"\nscale = 0.01')
    digest = json.loads(bench.cli("run", world, "--time", "4", "--record", "r", "--json").stdout)["digest"]
    for path in [*(bench.folder / "my").iterdir(), bench.folder / "floor.png", bench.folder / "ran"]:
        path.unlink()

    done = bench.cli(
        "replay", "r", "--gif", "a.gif", "--from", "1", "--to", "3", "--png", "a.png", "--gif-size", "200x150"
    )
    assert (done.returncode, (bench.folder / "ran").exists()) == (0, False)
    with Image.open(bench.folder / "a.gif") as gif, Image.open(bench.folder / "a.png") as png:
        assert (gif.n_frames, png.size) == (41, (200, 150))
    assert digest in bench.cli("replay", "r", "--verify").stdout
    store = FrameStore.open(bench.folder / "r")
    assert str(bench.folder) not in repr(store.head)
    store.close()


def test_verify_names_the_first_tick_that_differs(bench):
    bench.write(
        "bot.py", "import os\ndef step(robot):\n    robot.drive(0.1 if robot.time < 1 else float(os.environ['SPEED']))"
    )
    bench.cli("run", "sandbox", "-c", "bot.py", "--time", "2", "--record", "r", SPEED="0.1")
    done = bench.cli("replay", "r", "--verify", SPEED="0.2")
    assert (done.returncode, "tick 21 " in done.stdout) == (1, True)


@pytest.mark.parametrize(
    ("ending", "status", "least"),
    [
        ("1 / 0", 3, 5.0),
        ("os._exit(9)", 9, 3.0),
        pytest.param(
            f"os.kill(os.getpid(), {int(signal.SIGINT)})",
            130,
            5.0,
            marks=pytest.mark.skipif(sys.platform == "win32", reason="no signals"),
        ),
    ],
)
def test_a_run_that_ends_badly_leaves_a_recording_that_opens(bench, ending, status, least):
    bench.write("bot.py", f"import os\ndef step(robot):\n    if robot.time == 5: {ending}")
    assert bench.cli("run", "sandbox", "-c", "bot.py", "--record", "r", "--csv", "c.csv").returncode == status
    store = FrameStore.open(bench.folder / "r")
    assert least <= store.duration <= 5.05
    store.close()
    assert (bench.folder / "c.csv").exists() == (status != 9)


def test_a_truncated_foreign_or_damaged_file_is_named_as_such(tmp_path):
    whole, path = (SAVED / "recording-1.trundle").read_bytes(), tmp_path / "r"
    cases = [(whole[:cut], "truncated") for cut in (5, 15, 100, len(whole) - 1)]
    cases += [
        (b"", "not a Trundle"),
        (b"GIF89a" * 9, "not a Trundle"),
        (whole[:10] + b"\x09" + whole[11:], "Update Trundle"),
    ]
    for place in random.Random(0).sample(range(32, len(whole)), 30):
        cases.append((whole[:place] + bytes([whole[place] ^ 0x55]) + whole[place + 1 :], "damaged"))
    for content, words in cases:
        path.write_bytes(content)
        with pytest.raises(InputError, match=words):
            FrameStore.open(path)


@pytest.mark.parametrize("version", [1, 2])
def test_a_recording_of_each_format_opens_whole(bench, version):
    store = FrameStore.open(SAVED / f"recording-{version}.trundle")
    last = store.frame(len(store) - 1)
    assert (store.head.scenery.title, store.duration, store.result.outcome) == ("Ball duel", 2.0, "timeout")
    assert [robot.state for robot in last.robots] == ["APPROACH", "APPROACH"]
    assert last.robots[0].pose.x == store.result.robots[0].x > -1.5
    assert [drawing.kind for drawing in last.robots[0].parts] == ["path"]  # the roller
    assert len(store.head.package.unpack().movables) == len(last.objects) == 6
    store.close()
    assert bench.cli("replay", str(SAVED / f"recording-{version}.trundle"), "--png", "a.png").returncode == 0


def test_verify_says_when_another_version_made_a_run_that_differs(bench, monkeypatch):
    monkeypatch.setattr(timeline, "VERSION", "0.1.0")
    recorder = timeline.Timeline(
        bench.start("import os\ndef step(robot):\n    robot.drive(os.getpid() * 1e-8)"), bench.folder / "r"
    )
    for _ in range(5):
        recorder.step()
    recorder.close()
    assert "recorded by another version: Trundle 0.1.0, and this is" in bench.cli("replay", "r", "--verify").stdout
