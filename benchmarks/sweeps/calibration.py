"""Calibration on real robots' logs: python benchmarks/sweeps/calibration.py [odometry] [motors]"""

import contextlib
import io
import itertools
import os
import statistics
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

import trundle
from trundle._calibration import odometry
from trundle._calibration.diagnosis import check_logs
from trundle._calibration.drivetrain import drivetrain_of
from trundle._cli.calibrate import calibrate
from trundle._formats.reading.document import Document
from trundle._formats.robots.robot_log import read_log
from trundle._loading.model import read_model

OPTIODOM_COLUMNS = ["time", "x", "y", "heading", "right_delta", "left_delta"]
MODEL = """control_rate = {rate}
wheel = [{{ at = [0.0, {half}], radius = {radius} }}, {{ at = [0.0, -{half}], radius = {radius} }}]
sensor = [{{ kind = "encoders", ticks_per_turn = {ticks} }}]
body = {{ circle = 0.12, mass = {mass} }}
motor = {{ max_speed = 0.5 }}
"""
OPTIODOM = MODEL.format(rate=20, half=0.1, radius=0.042, ticks=2796.8, mass=3)
ROMI = MODEL.format(rate=200, half=0.0705, radius=0.035, ticks=1440, mass=0.4)


def ends_only(log):
    poses = log.poses.copy()
    poses[1:-1] = np.nan
    return replace(log, poses=poses)


def fit_odometry(samples, folder):
    (folder / "model.toml").write_text(OPTIODOM)
    document = Document(folder / "model.toml")
    nominal = drivetrain_of(read_model(document)[0], document)
    logs = [read_log(path, OPTIODOM_COLUMNS) for path in sorted(samples.glob("robot_logs/optiodom/*.csv"))]
    print(f"nominal: {100 * statistics.mean(odometry.end_error(log, nominal).metres for log in logs):.1f} cm")
    ways = [[log for log in logs if (log.poses[-1, 2] > 0) == is_left] for is_left in (True, False)]
    for label, given in (("every pose", lambda log: log), ("first and last poses", ends_only)):
        check_logs(list(map(given, logs)), nominal)
        for count in (1, 2):
            means = []
            for left, right in itertools.product(*(itertools.combinations(way, count) for way in ways)):
                fitted, _ = odometry.fit_wheels(list(map(given, left + right)), nominal)
                others = [log for log in logs if log not in left + right]
                means.append(100 * statistics.mean(odometry.end_error(log, fitted).metres for log in others))
            summary = f"mean {statistics.mean(means):.1f} cm, worst {max(means):.1f} cm"
            print(f"{label}, {count} run(s) each way round, {len(means)} choices: {summary}")


def simulated_ticks(model, log):
    """Gives the simulator itself the log's powers."""
    (world := model.with_name("world.toml")).write_text(f'[[robot]]\nmodel = "{model.name}"\n')
    run = trundle.load(world, time_limit=1000)
    robot = run.take_control()
    while run.time < log.times[-1]:
        robot.set_motor_power(*log.powers[np.searchsorted(log.times, run.time, "right") - 1].tolist())
        run.step()
    return np.array(robot.read_wheel_encoders())


def fit_motors(samples, folder):
    (folder / "model.toml").write_text(ROMI)
    paths = sorted(samples.glob("robot_logs/romi/*.csv"))
    for fitted_to in (paths, paths[:1], paths[1:]):
        with contextlib.redirect_stdout(io.StringIO()):
            calibrate(str(folder / "model.toml"), fitted_to, [], None, folder / "fitted.toml", None)
        for log in map(read_log, paths):
            left, right = simulated_ticks(folder / "fitted.toml", log) / log.ticks[-1] - 1
            print(f"fitted to {[path.stem for path in fitted_to]}, on {log.path.stem}: {left:+.1%}, {right:+.1%}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for name in sys.argv[1:] or ("odometry", "motors"):
            {"odometry": fit_odometry, "motors": fit_motors}[name](Path(os.environ["TRUNDLE_SAMPLES"]), Path(scratch))
