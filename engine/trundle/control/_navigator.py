import math
from collections.abc import Callable, Generator, Sequence
from typing import Literal

from trundle._core.errors import MisuseError
from trundle._core.geometry import Pose, wrap_angle
from trundle._scripts import checks
from trundle._scripts.robot import Robot
from trundle._scripts.waiting import NEXT_TICK
from trundle.control._odometry import Odometry
from trundle.control._pid import PID, clamp
from trundle.control._ramp import Ramp

Status = Literal["new", "running", "done", "stalled", "cancelled"]
# From the pose: metres still to drive, radians still to turn, and whether the move has arrived.
Guide = Callable[[Pose], tuple[float, float, bool]]

_ALIGNED = math.radians(0.7)
_FAR_OFF = math.radians(40)  # with a heading error this large, it turns without driving


class Move:
    """One of a navigator's moves. Await it, which gives True if it arrived; or `start` it, and watch `status`.

    In a plain script, a move that is not given to `start` is carried out at once, and its call gives True or False.
    """

    def __init__(self, navigator: "Navigator", name: str, begin: Callable[[Pose], Guide]) -> None:
        self.__name__ = name
        self.status: Status = "new"
        self._navigator = navigator
        self._begin = begin

    @property
    def is_over(self) -> bool:
        return self.status not in ("new", "running")

    def cancel(self) -> None:
        if not self.is_over:
            self.status = "cancelled"

    def __await__(self) -> Generator[object, None, bool]:
        if self.status == "new":
            self._navigator.start(self)
        yield NEXT_TICK
        while not self.is_over:
            yield NEXT_TICK
        return self.status == "done"


class Navigator:
    """Drives to places in the background: after `run` and `step`, on each tick while a move lasts.

    It goes by the encoders, so make it before the robot moves; or give `pose`, a function that returns a better
    estimate. A new navigator takes over from the last one, and keeps its odometry.
    """

    def __init__(
        self,
        robot: Robot,
        pose: Callable[[], Pose] | None = None,
        *,
        speed: float | None = None,
        acceleration: float = 1.5,
        gain: float | None = None,
        stall_time: float = 1.5,
    ) -> None:
        self.speed = 0.9 * robot.spec.max_speed if speed is None else speed
        self.acceleration = acceleration
        # Per second. The default is as brisk as the motors' lag allows; a late estimate needs less.
        self.gain = (
            min(0.6 / (robot.spec.motor_lag + robot.spec.motor_delay + robot.dt), 10.0) if gain is None else gain
        )
        self.stall_time = stall_time
        self._robot = robot
        self._estimate = pose
        self._steering = PID()
        self._move: Move | None = None
        self._guide: Guide = lambda _: (0.0, 0.0, True)
        self._progress = (Pose(), 0.0)  # where and when it last got anywhere
        earlier = running if isinstance(running := robot._connection.background, Navigator) else None
        self._odometry: Odometry = earlier._odometry if earlier else Odometry()
        self._ramp: Ramp = earlier._ramp if earlier else Ramp()
        if pose is None:
            self._odometry.update(robot)
        robot._connection.background = self

    @property
    def pose(self) -> Pose:
        return self._estimate() if self._estimate else self._odometry.update(self._robot)

    @property
    def is_moving(self) -> bool:
        return self._move is not None and not self._move.is_over

    def move_to(self, point: Sequence[float], tolerance: float = 0.003) -> Move:
        """Turns towards a point, and drives to within `tolerance` metres of it."""
        goal = checks.point(point, "the place to move to")

        def guide(pose: Pose) -> tuple[float, float, bool]:
            ahead, left = pose.to_local(goal)
            if math.hypot(ahead, left) < max(tolerance, 0.02):  # so near, steering at it would only spin the robot
                return ahead, 0.0, abs(ahead) <= tolerance
            return math.hypot(ahead, left), math.atan2(left, ahead), False

        return self._make("move_to", lambda _: guide)

    def move_straight(self, distance: float, tolerance: float = 0.003) -> Move:
        """Drives along the line that it faces now. A negative distance is backwards."""
        distance = checks.finite(distance, "the distance to move")

        def begin(start: Pose) -> Guide:
            def guide(pose: Pose) -> tuple[float, float, bool]:
                done, left = start.to_local(pose)
                lean = math.atan2(-left * math.copysign(1, distance), 0.2)
                return (
                    distance - done,
                    wrap_angle(start.heading + lean - pose.heading),
                    abs(distance - done) <= tolerance,
                )

            return guide

        return self._make("move_straight", begin)

    def turn_to(self, heading: float) -> Move:
        """Turns on the spot, the shorter way, to a heading in radians."""
        heading = checks.finite(heading, "the heading to turn to")
        if abs(heading) >= 15 and heading.is_integer():
            self._robot._connection.note(
                f"turn_to() takes radians. For {heading:g}°, write math.radians({heading:g}).", "°"
            )
        return self._make("turn_to", lambda _: _turning(heading))

    def face(self, point: Sequence[float]) -> Move:
        """Turns on the spot towards a point."""
        goal = checks.point(point, "the place to face")
        return self._make("face", lambda start: _turning(start.heading + start.bearing_to(goal)))

    def start(self, move: Move) -> None:
        """Begins a move without waiting for it, and cancels the one before."""
        if isinstance(move, bool):
            advice = "Make it in the call itself, as in navigator.start(navigator.turn_to(0))."
            raise MisuseError(f"this move was carried out when it was made, so start() is too late. {advice}")
        if not isinstance(move, Move) or move.status != "new":
            raise MisuseError("start() takes a move that has not run yet, as in navigator.start(navigator.turn_to(0)).")
        self.stop()
        self._move, self._guide, self._progress = move, move._begin(self.pose), (self.pose, self._robot.time)
        self._steering.reset()
        move.status = "running"

    def stop(self) -> None:
        """Cancels the move, and brakes."""
        if self._move is not None:
            self._move.cancel()

    def _make(self, name: str, begin: Callable[[Pose], Guide]) -> Move:
        return self._robot._perform(Move(self, name, begin))

    def _tick(self) -> None:
        robot, pose, move = self._robot, self.pose, self._move
        speed = turn_rate = 0.0
        if move is not None and not move.is_over:
            distance, error, has_arrived = self._guide(pose)
            if has_arrived and self._ramp.is_slow:
                move.status = "done"
            elif self._has_stalled(pose, distance):
                move.status = "stalled"
                robot._connection.tell(
                    "print", f"{move.__name__} stalled at ({pose.x:.2f}, {pose.y:.2f}), and has ended."
                )
            elif not has_arrived:
                speed, turn_rate = self._command(distance, error)
        elif not any(self._ramp.wheel_speeds):
            return  # the motors are the script's again
        self._ramp.drive(robot, speed, turn_rate, self.acceleration)

    def _command(self, distance: float, error: float) -> tuple[float, float]:
        """Drives and turns in proportion to the remaining error, but never too fast to brake in time."""
        spec, gain, braking = self._robot.spec, self.gain, 0.6 * self.acceleration
        left, right = self._ramp.wheel_speeds
        # This much turn is on its way already.
        error -= (right - left) / spec.wheel_base * (spec.motor_lag + spec.motor_delay)
        most = min(self.speed / (spec.wheel_base / 2), math.sqrt(4 * braking / spec.wheel_base * abs(error)))
        turn_rate = self._steering.update(error, self._robot.dt, gain, limit=most)
        speed = min(self.speed, 0.7 * gain * abs(distance), math.sqrt(2 * braking * abs(distance)))
        return math.copysign(speed, distance) * clamp(1 - (error / _FAR_OFF) ** 2, 0.0, 1.0), turn_rate

    def _has_stalled(self, pose: Pose, distance: float) -> bool:
        before, since = self._progress
        has_moved = pose.distance_to(before) > 0.002 or abs(wrap_angle(pose.heading - before.heading)) > 0.02
        if has_moved and not (distance and _feels_blocked(self._robot, distance)):
            self._progress = (pose, self._robot.time)
            return False
        return self._robot.time - since > self.stall_time


def _turning(heading: float) -> Guide:
    def guide(pose: Pose) -> tuple[float, float, bool]:
        error = wrap_angle(heading - pose.heading)
        return 0.0, error, abs(error) <= _ALIGNED

    return guide


def _feels_blocked(robot: Robot, direction: float) -> bool:
    """Whether the other sensors show it to be blocked. Wheels that spin against a wall fool the encoders."""
    spec = robot.spec
    if spec.sensors_of("bumper") and robot.read_bumper():
        return True
    readings = zip(spec.proximity_sensors, robot.read_distances() if spec.proximity_sensors else (), strict=True)
    return any(gap <= ir.min_range and math.cos(ir.heading) * math.copysign(1, direction) > 0.7 for ir, gap in readings)
