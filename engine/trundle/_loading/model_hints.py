"""Notes on what a robot model is allowed to say, but probably does not mean."""

from collections.abc import Iterator

from trundle._core.geometry import bounds_of, contains
from trundle._formats.reading.explain import METRES
from trundle._formats.robots.model import Model
from trundle._physics.shapes import GRAVITY

_DEGREES = "It is in degrees, not radians."
_MOST_PUSH = 300  # times the robot's weight


def model_notes(model: Model) -> Iterator[str]:
    yield from filter(None, (sensor.note() for sensor in model.sensors))
    yield from model.wiring.notes() if model.wiring else ()
    for part in model.actuators:
        if part.mouth is None:
            continue
        width, reach = part.mouth
        if contains(model.outline, part.pose.to_world((reach, 0.0))):
            advice = f"Put it on the edge, as with at = [{bounds_of(model.outline)[2]:.3g}, 0]."
            yield f"the {part.kind} is inside the body, where nothing can reach it. {advice}"
        if width > 6 * model.radius:
            yield f"the {part.kind} is {width:g} m wide, on a robot {2 * model.radius:.2f} m across. {METRES}"
    if any(max(map(abs, servo.range_deg)) < 3.2 for servo in model.servos.values()):
        yield f"a servo's range_deg is tiny. {_DEGREES}"
    steered = [wheel for wheel in model.wheels if wheel.steer_deg]
    if any(wheel.steer_deg < 1.6 for wheel in steered):
        yield f"a wheel's steer_deg is tiny. {_DEGREES}"
    if any(not wheel.steer_deg and wheel.at[0] == other.at[0] for wheel in model.wheels for other in steered):
        yield "one wheel of an axle steers, and another does not. Give both a steer_deg."
    torque, weight = model.motor.stall_torque or 0.0, model.body.mass * GRAVITY
    if torque / max(wheel.radius for wheel in model.wheels) > _MOST_PUSH * weight:
        yield f"a stall_torque of {torque:g} N·m is huge for this robot. 1 kg·cm is 0.098 N·m, and 1 oz·in is 0.0071."
