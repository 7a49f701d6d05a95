"""Drives straight for the goal, and into whatever is in the way."""

from dataclasses import dataclass, field

from trundle import Robot, param
from trundle.control import PID, Odometry

KP = param(5.0, 0.5, 15.0)  # rad/s of turning for each radian off course
SLOWING = param(0.5, 0.0, 3.0)  # how sharply speed falls while turning


@dataclass
class Memory:
    odometry: Odometry = field(default_factory=Odometry)
    steering: PID = field(default_factory=PID)


memory = Memory()


def step(robot: Robot) -> None:
    pose = memory.odometry.update(robot)
    goal = robot.briefing.goal
    heading_error = pose.bearing_to(goal)
    turn_rate = memory.steering.update(heading_error, robot.dt, KP, limit=robot.spec.max_turn_rate)
    speed = robot.spec.max_speed / (abs(turn_rate) + 1) ** SLOWING
    robot.drive(speed, turn_rate)

    robot.state = "go to goal"
    robot.draw.path([pose.position, goal], "green")
