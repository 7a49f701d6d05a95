"""How far a robot has truly come along a course."""

import itertools
import math
from collections.abc import Sequence
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from trundle._core import limits
from trundle._core.errors import MisuseError
from trundle._core.geometry import Point, Pose, bounds_of
from trundle._formats.robots.model import Model
from trundle._formats.tracks import curves
from trundle._formats.tracks.road import Road
from trundle._formats.tracks.track import FloorPicture, Tape, Track
from trundle._formats.world import World
from trundle._things.line import coverage_of

_LOOK_EVERY = 5  # ticks
_LONGEST_CUT = 10  # times `max_offset`: the most of a road's line that one corner can leave out
_GRID = 60  # samples along each side of an area
FAINTEST_LINE = 0.005  # of the disc round the sensors, on a picture


class Runner(Protocol):
    """A robot, as a chassis is."""

    @property
    def pose(self) -> Pose: ...

    @property
    def model(self) -> Model: ...

    @property
    def placings(self) -> int: ...


def progress_of(
    track: Track, runner: Runner, max_offset: float, checkpoints: Sequence[Point]
) -> "LineProgress | CheckpointProgress":
    if isinstance(track, Tape):
        return LineProgress(track, runner, max_offset)
    if len(checkpoints) < 2:
        raise MisuseError("a pictured track needs two or more checkpoints along its line.")
    return CheckpointProgress(checkpoints, track, runner, max_offset)


def usual_offset(track: Track | None) -> float:
    """The default `max_offset`. On a road it reaches well beyond the walls, so only a wrong turning exceeds it."""
    return 2 * float(track.road.sides.max()) if isinstance(track, Tape) and track.road else 0.1


def offset_in(world: World) -> float:
    """As `usual_offset`. But between the walls of a map, a line only shows the course, unless a robot can see it."""
    track = world.track
    can_see = any(sensor.kind in ("reflectance", "color") for robot in world.robots for sensor in robot.model.sensors)
    if not (isinstance(track, Tape) and not track.road and world.has_map) or can_see:
        return usual_offset(track)
    boxes = np.array([bounds_of(wall.corners) for wall in world.walls]).reshape(-1, 4)
    lows, highs = boxes[:, :2], boxes[:, 2:]
    places = curves.points_at(track.points, np.linspace(0, track.length, 200))
    gaps = (np.hypot(*(np.clip(place, lows, highs) - place).T).min(initial=limits.COORDINATE) for place in places)
    return max(3 * float(np.median(list(gaps))), usual_offset(track))


def nose_of(runner: Runner) -> Pose:
    """The point that follows the line, and the way that the robot faces."""
    return Pose(*runner.pose.to_world(runner.model.nose), runner.pose.heading)


def _nearest(points: NDArray[np.float64], pose: Pose) -> tuple[int, bool]:
    """The nearest point of a line, and whether the line runs against the pose there."""
    # At a crossing, the branch that runs the robot's way is the one meant.
    facing = np.gradient(points, axis=0) @ (math.cos(pose.heading), math.sin(pose.heading))
    nearest = int(np.argmin(np.hypot(*(points - pose.position).T) - 0.5 * np.abs(facing)))
    return nearest, bool(facing[nearest] < 0)


class LineProgress:
    """Slides along the line beside the robot, and never jumps: a short cut or a wrong branch leaves it behind."""

    def __init__(self, tape: Tape, runner: Runner, max_offset: float) -> None:
        self._runner, self._nose, start = runner, runner.model.nose, nose_of(runner)
        self.closed, self.width, self.max_offset, self._road = tape.closed, tape.width, max_offset, tape.road
        points = curves.points_at(tape.points, curves.even_distances(tape.length))
        self._count = len(points) - 1
        self._spacing = tape.length / self._count
        self._placings = runner.placings
        first, is_backwards = _nearest(points, start)
        if is_backwards:
            points, first = points[::-1], self._count - first
        self._points: list[Point] = list(map(tuple, points.tolist()))
        self._first = self._index = first
        # The least and the greatest index that it can have, and after how many the points repeat.
        self._span = (-math.inf, math.inf, self._count) if tape.closed else (0, self._count, self._count + 1)
        self._lap = self._count if tape.closed else max(self._count - first, 1)
        self.laps = 0.0  # done so far; driving backwards takes them away again
        self.is_lost = math.dist(self._points[first], start.position) > max_offset

    def where(self) -> str:
        if (behind := (self._first - self._index) * self._spacing) > self.max_offset:
            return f"{behind:.2f} m the wrong way from the start"
        return f"{(self._index - self._first) % (self._lap + (not self.closed)) * self._spacing:.2f} m along"

    def update(self) -> None:
        if self._placings != self._runner.placings:
            self._follow_teleport()
        point = self._runner.pose.to_world(self._nose)
        index, points = self._index, self._points
        first, last, period = self._span
        offset = math.dist(points[index % period], point)
        while index < last and (nearer := math.dist(points[(index + 1) % period], point)) < offset:
            index, offset = index + 1, nearer
        while first < index <= self._index and (nearer := math.dist(points[(index - 1) % period], point)) < offset:
            index, offset = index - 1, nearer
        if offset > self.max_offset / 2:
            # Inside a sharp corner the next side is nearer, though the way there leads further off at first.
            reach = round(min(2 * self.max_offset / self._spacing, self._count / 4))
            if self._road:
                reach = self._in_sight(self._road, index, point)
            ahead, candidate = min((self._distance(i, point), i) for i in range(index, index + reach + 1))
            if ahead < offset / 2:
                index, offset = candidate, ahead
        self._index, self.is_lost = index, offset > self.max_offset
        self.laps = (index - self._first) / self._lap

    def _follow_teleport(self) -> None:
        """Being put back on its lap takes that distance away. Being put anywhere else earns nothing."""
        self._placings = self._runner.placings
        place, _ = _nearest(np.array(self._points), nose_of(self._runner))
        back = (self._index - place) % self._count if self.closed else self._index - place
        done = (self._index - self._first) % self._lap if self.closed else self._lap
        if self._index < self._first or not 0 <= back <= done + self.max_offset / self._spacing:
            self._first -= back
        self._index -= back

    def _in_sight(self, road: Road, index: int, point: Point) -> int:
        """How many points ahead no wall hides. Where a hairpin's sides overlap, any way round its wall is fair."""
        most = round(min(_LONGEST_CUT * self.max_offset / self._spacing, self._count / 2))
        most = most if self.closed else min(most, self._count - index)
        steps = range(0, most, max(round(road.width / 10 / self._spacing), 1))
        places = np.array([complex(*self._points[(index + step) % self._count]) for step in steps], complex)
        return next(itertools.compress(steps, road.is_hidden(point, places)), most)

    def _distance(self, index: int, point: Point) -> float:
        if self.closed:
            return math.dist(self._points[index % self._count], point)
        return math.dist(self._points[index], point) if 0 <= index <= self._count else math.inf


class CheckpointProgress:
    """On a picture the line's course is unknown, so a lap is the world's checkpoints, in order, and once round."""

    def __init__(self, checkpoints: Sequence[Point], picture: FloorPicture, runner: Runner, tolerance: float) -> None:
        self._runner, self._updates, start = runner, 0, nose_of(runner)
        self._picture, self.width, self.closed = picture, picture.width, picture.closed
        self._trail = [start.position]  # of this lap
        self.max_offset = tolerance
        self._targets = list(checkpoints)
        if start.distance_to(checkpoints[0]) <= tolerance:
            self._targets = [*checkpoints[1:], checkpoints[0]] if self.closed else list(checkpoints[1:])
        elif self.closed and start.distance_to(checkpoints[-1]) > tolerance:
            self._targets.append(start.position)
        self._passed, self._placings = 0, runner.placings
        self._trail_lengths: list[int] = []  # at each checkpoint that this lap has passed
        self.laps = 0.0
        self.is_lost = self._is_there = False

    @property
    def target(self) -> Point:
        return self._targets[self._passed % len(self._targets)]

    def where(self) -> str:
        return f"before the checkpoint at ({self.target[0]:.2f}, {self.target[1]:.2f})"

    def update(self) -> None:
        point, self._updates = nose_of(self._runner).position, self._updates + 1
        if self._placings != self._runner.placings:
            self._follow_teleport(point)
        if self._updates % _LOOK_EVERY == 0:
            self.is_lost = coverage_of(self._picture, self.max_offset)(*point) < FAINTEST_LINE
        if math.dist(point, self._trail[-1]) > self.max_offset / 2:
            self._trail.append(point)
        is_there = math.dist(point, self.target) <= self.max_offset
        has_arrived, self._is_there = is_there and not self._is_there, is_there
        if not has_arrived:
            return
        if self._picture.closed and (self._passed + 1) % len(self._targets) == 0:
            if not self._has_gone_round():
                return
            self._trail, self._trail_lengths = [point], []
        else:
            self._trail_lengths.append(len(self._trail))
        self._passed, self._is_there = self._passed + 1, False
        self.laps = self._passed / len(self._targets)

    def _follow_teleport(self, point: Point) -> None:
        """It goes back to the nearest place on this lap's trail. To be set down on a checkpoint is not to reach it."""
        self._placings = self._runner.placings
        nearest = min(range(len(self._trail)), key=lambda place: math.dist(point, self._trail[place]))
        del self._trail[nearest + 1 :]
        while self._trail_lengths and self._trail_lengths[-1] > len(self._trail):
            self._trail_lengths.pop()
            self._passed -= 1
        self.laps, self._is_there = self._passed / len(self._targets), math.dist(point, self.target) <= self.max_offset

    def _has_gone_round(self) -> bool:
        """To and fro between checkpoints is no lap. One goes round some floor, or else along all of a narrow loop."""
        trail, tolerance = np.array(self._trail) @ (1, 1j), self.max_offset
        for y in np.linspace(trail.imag.min(), trail.imag.max(), _GRID):
            seen = trail - (np.linspace(trail.real.min(), trail.real.max(), _GRID)[:, None] + 1j * y)
            is_circled = np.abs(np.angle(np.roll(seen, -1, axis=1) * seen.conj()).sum(axis=1)) > math.pi
            if (is_circled & (np.abs(seen).min(axis=1) > tolerance + self._picture.width / 2)).any():
                return True
        west, south, east, north = self._picture.bounds
        darkness_near = coverage_of(self._picture, tolerance)
        places = itertools.product(np.linspace(west, east, _GRID), np.linspace(south, north, _GRID))
        gaps = [np.abs(trail - complex(x, y)).min() for x, y in places if darkness_near(x, y) >= FAINTEST_LINE]
        return sum(gap <= 2 * tolerance for gap in gaps) >= 0.9 * len(gaps)
