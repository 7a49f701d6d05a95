import math
import operator

from trundle._core.geometry import Pose, make_tuple, wrap_angle
from trundle._scripts.robot import Robot


class Odometry:
    """Where the robot is, by its encoders. Keep it in `memory`, and update it on every tick."""

    def __init__(self) -> None:
        self.pose = Pose()
        self.distance = 0.0  # metres driven; reversing counts back
        self._ticks: tuple[int, ...] | None = None
        self._turn_per_tick = 0.0

    def update(self, robot: Robot) -> Pose:
        """Adds the motion since the last update. The first one starts from the briefing's start pose."""
        ticks, spec = robot.read_wheel_encoders(), robot.spec
        if self._ticks is None:
            self.pose, self._ticks = robot.briefing.start, (0,) * len(ticks)
            self._turn_per_tick = math.tau / spec.sensors_of("encoders")[0].ticks_per_turn
        turns = list(map(self._turn_per_tick.__mul__, map(operator.sub, ticks, self._ticks)))
        self._ticks = ticks
        self.advance(*spec.motion_from(turns))
        return self.pose

    def advance(self, forward: float, turn: float, sideways: float = 0.0) -> None:
        """Adds a small motion that is known some other way: metres forward, radians left, metres to the left."""
        x, y, heading = self.pose
        chord = math.sin(turn / 2) / (turn / 2) if turn else 1.0
        ahead, left, midway = forward * chord, sideways * chord, heading + turn / 2
        cos, sin = math.cos(midway), math.sin(midway)
        x, y = x + ahead * cos - left * sin, y + ahead * sin + left * cos
        self.pose = make_tuple(Pose, (x, y, wrap_angle(heading + turn)))
        self.distance += forward
