from contextlib import closing
from itertools import pairwise

import numpy as np
import pytest
from PIL import Image, ImageSequence

import stills
from trundle._core.errors import InputError
from trundle._render.gif.recorder import GifOptions, GifRecorder

SMALL = (200, 150)


def record(path, seconds, dt=0.02, speed=1.0, velocity=0.3, size=SMALL, error=None):
    with closing(GifRecorder(path, stills.scenery(), GifOptions(size, speed))) as recorder:
        for tick in range(round(seconds / dt) + 1):
            frame = stills.frame(tick * dt, at=(velocity * tick * dt, 0))
            if recorder.wants(frame.time):
                recorder.add(frame)
        if error:
            raise error
        recorder.add(frame)


def decoded(path):
    with Image.open(path) as gif:
        return [(np.array(page.convert("RGB"), int), page.info["duration"]) for page in ImageSequence.Iterator(gif)]


def robot_pixels(picture):
    return np.argwhere(np.abs(picture - stills.ROBOT_COLOR).sum(axis=2) < 40)


@pytest.mark.parametrize(
    ("seconds", "dt", "speed"), [(3, 0.02, 1), (3, 1 / 30, 1), (3.01, 0.01, 1), (9, 0.02, 3), (1, 0.05, 0.25)]
)
def test_delays_add_up_to_the_simulated_time(tmp_path, seconds, dt, speed):
    record(tmp_path / "a.gif", seconds, dt, speed)
    delays = [delay for _, delay in decoded(tmp_path / "a.gif")]
    assert min(delays) >= 20
    assert sum(delays[:-1]) == pytest.approx(1000 * seconds / speed, abs=10)


def test_the_last_picture_shows_the_last_pose_and_no_ghosts(tmp_path):
    record(tmp_path / "a.gif", 4, size=(400, 300))
    pages = decoded(tmp_path / "a.gif")
    assert pages[0][0].shape == (300, 400, 3)
    first, last = (robot_pixels(pages[index][0])[:, 1] for index in (0, -1))
    assert first.mean() == pytest.approx(200, abs=3)
    assert last.min() > 280


def test_later_frames_hold_only_what_changed(tmp_path):
    record(tmp_path / "a.gif", 3, size=(800, 600))
    assert (tmp_path / "a.gif").stat().st_size < 120_000


def test_a_robot_that_drives_off_stays_in_view_with_few_jumps(tmp_path):
    record(tmp_path / "a.gif", 4, velocity=2)
    pictures = [picture for picture, _ in decoded(tmp_path / "a.gif")]
    assert all(len(robot_pixels(picture)) for picture in pictures)
    jumps = sum((a != b).any(axis=2).mean() > 0.05 for a, b in pairwise(pictures))
    assert 1 <= jumps <= 6


@pytest.mark.parametrize("error", [KeyboardInterrupt, RuntimeError])
def test_an_interrupted_run_leaves_a_whole_gif(tmp_path, error):
    with pytest.raises(error):
        record(tmp_path / "a.gif", 1, dt=0.05, error=error)
    assert len(decoded(tmp_path / "a.gif")) == 21
    assert [path.name for path in tmp_path.iterdir()] == ["a.gif"]


def test_no_frames_leave_no_file(tmp_path):
    GifRecorder(tmp_path / "a.gif", stills.scenery(), GifOptions()).close()
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("options", [{"size": (0, 600)}, {"size": (800, 70000)}, {"speed": 0}, {"speed": float("nan")}])
def test_impossible_options_are_refused(options):
    with pytest.raises(InputError, match="A GIF's"):
        GifOptions(**options)
