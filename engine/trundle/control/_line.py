from trundle._scripting.robot import Robot


def line_darkness(robot: Robot) -> list[float]:
    """The floor sensors' readings, scaled so that the floor is about 0 and the line about 1."""
    return [
        (reading - sensor.floor_reading) / (sensor.line_reading - sensor.floor_reading)
        for reading, sensor in zip(robot.read_floor_sensors(), robot.spec.floor_sensors, strict=True)
    ]
