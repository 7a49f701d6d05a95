import math

from trundle._core.geometry import Point, Pose
from trundle._scripts.robot import Robot


def range_hits(robot: Robot, pose: Pose) -> list[Point]:
    """Where the IR sensors and lidars, whichever the robot has, meet something, if the robot is at `pose`."""
    hits = []
    if sensors := robot.spec.proximity_sensors:
        readings = zip(sensors, robot.read_distances(), strict=True)
        hits += [pose.to_world(ir.pose.to_world((gap, 0.0))) for ir, gap in readings if gap < ir.range]
    for lidar, channel in zip(robot.spec.sensors_of("lidar"), robot._connection.sensors.get("lidar", ()), strict=True):
        (x, y), heading = pose.to_world(lidar.pose), pose.heading + lidar.heading
        reach, cos, sin = lidar.range, math.cos, math.sin
        beams = zip(lidar.angles, channel.read(), strict=True)
        hits += [(x + gap * cos(heading + turn), y + gap * sin(heading + turn)) for turn, gap in beams if gap < reach]
    return hits
