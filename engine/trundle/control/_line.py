from trundle._scripts.robot import Robot

_LEAVING = "leaving the corner"
_LONGEST = 0.5  # seconds


def line_darkness(robot: Robot) -> list[float]:
    """The floor sensors' readings, scaled so that the floor is about 0 and the line about 1."""
    darkness = robot.read_floor_sensors()
    for index, sensor in enumerate(robot.spec.floor_sensors):
        floor = sensor.floor_reading
        darkness[index] = (darkness[index] - floor) / (sensor.line_reading - floor)
    return darkness


def is_leaving_corner(robot: Robot) -> bool:
    """True while the robot should drive straight on, and said in `robot.state`. Ask on every tick, from the first.

    A loop that starts on a corner has its last side under one sensor, and to follow that is to lap it backwards.
    """
    if robot.time > 0 and robot._connection.state != _LEAVING:
        return False
    darkness = line_darkness(robot)
    is_leaving = abs(darkness[0] - darkness[-1]) > (0.1 if robot.time else 0.5) and robot.time < _LONGEST
    if is_leaving or robot.state == _LEAVING:
        robot.state = _LEAVING if is_leaving else ""
    return is_leaving
