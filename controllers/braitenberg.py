"""Braitenberg's vehicles: each light sensor drives one wheel.

Aggression charges at the lamp, and fear flees from it. Love comes to rest before it, and the explorer turns away.
"""

from trundle import Robot, param

VEHICLE = param("aggression", choices=["aggression", "fear", "love", "explorer"])
POWER = param(0.6, 0.1, 1.0)  # of the motors, in the dark
GAIN = param(0.7, 0.0, 2.0)  # how strongly the light acts on the wheels
DARK = 0.04  # a reading below this is no lamp
BRIGHT = 15.0  # the reading from a quarter of a metre
AVOID = (0.5, 1.3, 0.0, -1.3, -0.5)  # how much each IR sensor turns it to the right

# Whether each sensor is wired to the wheel on the other side, and whether its light speeds that wheel up.
WIRING = {"aggression": (True, 1), "fear": (False, 1), "love": (False, -1), "explorer": (True, -1)}


async def run(robot: Robot) -> None:
    curve, until = 0.0, 0.0
    while True:
        left, right = robot.read_light("left"), robot.read_light("right")
        robot.plot("left", left)
        robot.plot("right", right)
        if left + right > DARK:
            robot.state = VEHICLE
            left, right = wired(left, right)
        else:
            robot.state = "in the dark"
            if robot.time >= until:  # a new bend now and then, so that it looks everywhere
                curve, until = robot.random.uniform(-0.2, 0.2), robot.time + robot.random.uniform(1.0, 3.0)
            left, right = POWER + curve, POWER - curve

        gaps = robot.read_distances()
        if min(gaps[1:4]) < 0.05:
            robot.state = "turning away"
            side = 1 if sum(gaps[:2]) > sum(gaps[3:]) else -1
            robot.drive(0.0, 3.0 * side)
            await robot.until(lambda: min(robot.read_distances()[1:4]) > 0.12, timeout=2.0)
        away = sum(weight * max(1 - gap / 0.2, 0.0) for weight, gap in zip(AVOID, gaps, strict=True))
        robot.set_motor_power(min(max(left + away, -1), 1), min(max(right - away, -1), 1))
        await robot.tick()


def wired(left: float, right: float) -> tuple[float, float]:
    """The two motors' powers. Like an eye, each sensor adapts to the light that there is."""
    is_crossed, sign = WIRING[VEHICLE]
    total = left + right
    left, right = (right / total, left / total) if is_crossed else (left / total, right / total)
    pace = POWER if sign > 0 else POWER * max(1 - total / BRIGHT, 0.0)
    return pace * (1 + sign * GAIN * (left - right)), pace * (1 + sign * GAIN * (right - left))
