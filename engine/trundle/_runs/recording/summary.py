"""What is kept in memory of a whole run, so that its trails, plots and marks can be drawn at any moment."""

import math
from array import array
from bisect import bisect_left, bisect_right
from collections import deque
from collections.abc import Container

import numpy as np
from numpy.typing import NDArray

from trundle._core.frame import CROWD, Event, Frame
from trundle._core.inputs import Input, Revise

_MOST_PLOTS = 12  # for each robot
_MOST_LINES = 5_000
_MARK_GRAIN = 0.05  # seconds; closer marks of the same kind are merged
_TRAIL_POINTS = 1_500


class Summary:
    def __init__(self, robots: int) -> None:
        self.times = array("d")  # of each frame
        self.marks: list[Event] = []
        self.saves: list[tuple[int, Revise]] = []  # each with its tick
        self.output: deque[Event] = deque(maxlen=_MOST_LINES)
        self._places = [array("f") for _ in range(robots)]
        self._placings = [array("i") for _ in range(robots)]  # in each frame
        self._plots: list[dict[str, array[float]]] = [{} for _ in range(robots)]
        self._last_mark: dict[tuple[str, int], float] = {}

    def add_frame(self, frame: Frame) -> None:
        for robot, places, plots in zip(frame.robots, self._places, self._plots, strict=True):
            places.extend(robot.pose.position)
            for name in robot.plots:
                if name not in plots and len(plots) < _MOST_PLOTS:
                    plots[name] = array("d", [math.nan]) * len(self.times)
            for name, values in plots.items():
                values.append(robot.plots.get(name, math.nan))
        for robot, placings in zip(frame.robots, self._placings, strict=True):
            placings.append(robot.placings)
        self.times.append(frame.time)

    def add_event(self, event: Event) -> None:
        is_crowd = len(self._places) >= CROWD
        key = (event.kind, 0 if is_crowd else event.robot)
        if event.kind == "print":
            self.output.append(event)
        elif is_crowd and event.kind == "state":
            return  # some robot changes its state on every tick, so these marks would fill the timeline
        elif abs(event.time - self._last_mark.get(key, -math.inf)) >= _MARK_GRAIN:
            self._last_mark[key] = event.time
            self.marks.append(event)

    def add_input(self, tick: int, change: Input) -> None:
        if isinstance(change, Revise):
            self.saves.append((tick, change))

    def cut(self, count: int, tick: int) -> None:
        """Keeps this many frames. The last is at `tick`."""
        self.saves = [save for save in self.saves if save[0] < tick]
        del self.times[count:]
        for placings in self._placings:
            del placings[count:]
        for places, plots in zip(self._places, self._plots, strict=True):
            del places[2 * count :]
            for values in plots.values():
                del values[count:]
        self.marks = [mark for mark in self.marks if mark.time < self.times[-1]]
        while self.output and self.output[-1].time >= self.times[-1]:
            self.output.pop()
        self._last_mark.clear()

    def index_at(self, time: float) -> int:
        """The index of the last frame at or before this time."""
        return max(bisect_right(self.times, time + 1e-9) - 1, 0)

    def paths(self, index: int, only: Container[int] | None = None) -> list[NDArray[np.float32]]:
        """Each robot's path up to a frame, with its older part thinned out. It is empty for a robot not in `only`."""
        paths = [np.empty((0, 2), np.float32)] * len(self._places)
        for robot, places in enumerate(self._places):
            if only is None or robot in only:
                path = np.frombuffer(places, np.float32, 2 * (index + 1)).reshape(-1, 2)
                path = path[bisect_left(self._placings[robot], self._placings[robot][index]) :]
                old = max(len(path) - _TRAIL_POINTS, 0)
                paths[robot] = np.vstack((path[: old : old // _TRAIL_POINTS + 1], path[old:]))
        return paths

    def plots(self, robot: int, first: int, last: int) -> dict[str, NDArray[np.float64]]:
        return {name: np.array(values[first : last + 1]) for name, values in self._plots[robot].items()}
