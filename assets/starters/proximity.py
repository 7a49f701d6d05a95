"""My controller. Start it with: trundle play WORLD_FILE

Then change something and save. The robot follows at once.
"""

from dataclasses import dataclass

from trundle import Robot, param

SPEED = param(0.2, 0.0, 0.3)  # m/s: the default, the lowest and the highest
NEAR = param(0.12, 0.03, 0.19)  # metres


@dataclass
class Memory:
    """What the robot remembers. It is kept when you save."""

    turns: int = 0


memory = Memory()


def room_ahead(robot: Robot) -> float:
    """Metres to the nearest thing that a forward-looking sensor sees."""
    readings = zip(robot.read_distances(), robot.spec.proximity_sensors, strict=True)
    return min((distance for distance, sensor in readings if abs(sensor.heading) < 1.0), default=1.0)


async def run(robot: Robot) -> None:
    """A sequence of moves. Whatever takes time is awaited, and the motors keep their last command meanwhile."""
    while True:
        robot.state = "driving"
        robot.drive(SPEED)
        await robot.until(lambda: room_ahead(robot) < NEAR)

        robot.state = "turning"
        robot.drive(0.0, 2.0)  # no speed, and 2 rad/s to the left
        await robot.until(lambda: room_ahead(robot) > NEAR)
        await robot.wait(0.3)
        memory.turns += 1


def step(robot: Robot) -> None:
    """Called on every control tick. A script may have run, step, or both."""
    robot.plot("turns", memory.turns)
