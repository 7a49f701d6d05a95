"""How far encoders can be trusted, with and without --realistic: python benchmarks/sweeps/dead_reckoning.py"""

import math
import statistics
import tempfile
from pathlib import Path

import trundle
from calibration import OPTIODOM
from trundle._runs.setup import RunSetup
from trundle.control import Odometry, wrap_angle

SIDE = 1.7


def square_error(world, seed, realistic):
    """Drives a square by odometry. Returns the metres between where the robot is, and where it thinks it is."""
    run, odometry = trundle.load(world, seed=seed, realistic=realistic), Odometry()
    robot = run.take_control()
    for corner in ((SIDE, 0), (SIDE, SIDE), (0, SIDE), (0, 0)):
        while (pose := odometry.update(robot)).distance_to(corner) > 0.02:
            error = wrap_angle(math.atan2(corner[1] - pose.y, corner[0] - pose.x) - pose.heading)
            robot.drive(0.15 * (abs(error) < 0.2), max(min(2 * error, 1), -1))
            run.step()
    return pose.distance_to(run.poses[0].position)


def laps_blind(course, seed, realistic, uses_gyro):
    """Follows a known course with no floor sensor. Returns whether the first lap counts."""
    run, odometry, ahead = trundle.load("line-contest", seed=seed, realistic=realistic), Odometry(), 0
    robot, wheels = run.take_control(), Odometry()
    odometry.pose = run.poses[0]
    while not run.is_over and not run.result.metrics.get("lap_times"):
        for _ in range(100):
            before = wheels.distance
            pose = wheels.update(robot)
            if uses_gyro:
                odometry.advance(wheels.distance - before, robot.read_gyro() * robot.dt)
                pose = odometry.pose
            while pose.distance_to(target := course[ahead % len(course)]) < 0.06:
                ahead += 1
            robot.drive(0.5, 12 * wrap_angle(math.atan2(target[1] - pose.y, target[0] - pose.x) - pose.heading))
            run.step()
    return bool(run.result.metrics.get("lap_times"))


def one_lap():
    simulation, course = RunSetup("line-contest", ideal=True).start(), []
    while not simulation.result().metrics.get("lap_times"):
        for _ in range(4):
            simulation.step()
        course.append(simulation.poses()[0].position)
    return course


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "model.toml").write_text(OPTIODOM)
        (world := Path(folder, "world.toml")).write_text('[[robot]]\nmodel = "model.toml"\n')
        course = one_lap()
        for realistic in (False, True):
            errors = [100 * square_error(world, seed, realistic) for seed in range(200)]
            print(f"realistic={realistic}: the square ends a median of {statistics.median(errors):.2f} cm off")
            for uses_gyro in (False, True):
                laps = sum(laps_blind(course, seed, realistic, uses_gyro) for seed in range(10))
                print(f"    blind laps by {'the gyro' if uses_gyro else 'encoders'}: {laps} of 10")
