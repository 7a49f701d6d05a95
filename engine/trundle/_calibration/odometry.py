"""Fits the wheels' radii and their distance apart, so that odometry agrees with the true poses."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from trundle._calibration.drivetrain import Drivetrain
from trundle._calibration.least_squares import Errors, Fit, Unknown, fit_identifiable, solve
from trundle._formats.robots.robot_log import Floats, RobotLog

_MOST_POSES = 40  # of one log that are compared; more would add time, and no knowledge
_MOST_ROWS = 5000
# The standard deviations of a pose as measured: its own, and what slip adds for each metre that the wheels roll.
_PLACE_DOUBT = (0.004, 0.0015)
_HEADING_DOUBT = (0.02, 0.002)
_START_DOUBT = 0.02  # radians
_UNTOLD = (
    "the wheels' mean radius: add a run that ends far from its start, such as 2 m straight on",
    "the difference between the wheels' radii: add a square to the left, and one to the right",
    "the distance between the wheels: add several turns on the spot, or loops both ways round",
)


class EndError(NamedTuple):
    metres: float  # NaN if the log's last pose gives none, as is the next
    radians: float


def path_of(log: RobotLog, robot: Drivetrain) -> Floats:
    """The pose by odometry at each row, tied to the log's first whole pose."""
    assert log.poses is not None
    first = _first_pose(log)
    left, right = (robot.travel(log.ticks - log.ticks[first])).T
    headings = log.poses[first, 2] + (right - left) / robot.base
    turns = np.diff(headings)
    chords = np.diff(left + right) / 2 * np.sinc(turns / math.tau) * np.exp(1j * (headings[1:] - turns / 2))
    places = np.concatenate(([0], chords.cumsum())) - complex(*robot.offset) * np.exp(1j * headings)
    places += complex(*log.poses[first, :2]) - places[first]
    return np.column_stack((places.real, places.imag, headings))


def end_error(log: RobotLog, robot: Drivetrain) -> EndError:
    assert log.poses is not None
    gaps = _gaps(log, path_of(log, robot), slice(None))
    east, north, turn = (column[~np.isnan(column)][-1] for column in gaps.T)
    has_place, has_heading = (np.isfinite(column).any() for column in gaps[_first_pose(log) + 1 :, 1:].T)
    return EndError(math.hypot(east, north) if has_place else math.nan, abs(turn) if has_heading else math.nan)


def fit_wheels(logs: Sequence[RobotLog], robot: Drivetrain) -> tuple[Drivetrain, list[str]]:
    """Also returns the figures that the logs cannot tell, each with what would tell it."""
    errors = _errors(logs, robot)
    fit = fit_identifiable(errors, _unknowns(robot), _rough_fit(errors, robot))
    return _scaled(robot, fit.values), [advice for advice, told in zip(_UNTOLD, fit.told, strict=True) if not told]


def misfit(logs: Sequence[RobotLog], robot: Drivetrain) -> float:
    """How badly the likeliest robot of this design explains these logs. It is near 1 for good ones."""
    return math.sqrt(_rough_fit(_errors(logs, robot), robot).cost / (3 * len(logs)))


def _unknowns(robot: Drivetrain) -> list[Unknown]:
    """The mean radius and the base, as multiples of the model's; and how much larger the right wheel is."""
    return [
        Unknown(1.0, 0.04, 0.008, (0.7, 1.4), is_trusted=True),
        Unknown(0.0, 0.015, 0.002, (-0.2, 0.2)),
        Unknown(1.0, 0.4 if robot.skids else 0.07, 0.02 if robot.skids else 0.008, (0.6, 3.0)),
    ]


def _scaled(robot: Drivetrain, values: Floats) -> Drivetrain:
    size, difference, spread = values.tolist()
    radii = (robot.radii[0] * size * (1 - difference / 2), robot.radii[1] * size * (1 + difference / 2))
    return replace(robot, radii=radii, base=robot.base * spread)


def _rough_fit(errors: Errors, robot: Drivetrain) -> Fit:
    """Headings repeat, so a poor start can settle on a fit that is a whole turn out. Several are tried."""
    unknowns = _unknowns(robot)
    spreads = np.linspace(0.8, 2.4 if robot.skids else 1.2, 33 if robot.skids else 9)
    starts = [np.array([1.0, *others]) for others in itertools.product((0, -0.01, 0.01, -0.025, 0.025), spreads)]
    starts = [np.array([1.0, 0.0, 1.0]), *sorted(starts, key=lambda start: float(np.sum(errors(start) ** 2)))[:3]]
    return min((solve(errors, unknowns, [True] * 3, start) for start in starts), key=lambda fit: fit.cost)


def _errors(logs: Sequence[RobotLog], robot: Drivetrain) -> Errors:
    runs = []
    for log in map(_thinned, logs):
        assert log.poses is not None
        first = _first_pose(log)
        rows = np.flatnonzero(~np.isnan(log.poses).all(axis=1))
        rows = rows[rows > first]
        rows = rows[np.unique(np.linspace(len(rows) - 1, 0, _MOST_POSES, endpoint=False).astype(int))]
        rolled = np.abs(np.diff(robot.travel(log.ticks[first:]), axis=0)).mean(axis=1).cumsum()[rows - first - 1]
        doubts = np.column_stack([own + slip * rolled for own, slip in (_PLACE_DOUBT, _PLACE_DOUBT, _HEADING_DOUBT)])
        # The errors of one run are much alike, so all its poses together count as one, and the last for half of that.
        weights = np.full(len(rows), 1 / len(rows))
        weights[-1] += 1
        runs.append((log, rows, np.sqrt(weights / 2)[:, None] / doubts))

    def errors(values: Floats) -> Floats:
        scaled = _scaled(robot, values)
        return np.concatenate([_errors_of(*run, scaled) for run in runs])

    return errors


def _errors_of(log: RobotLog, rows: np.ndarray, weights: Floats, robot: Drivetrain) -> Floats:
    """The first heading is a measurement too, so the whole path may turn a little about its start."""
    path = path_of(log, robot)
    gaps = _gaps(log, path, rows) * weights
    east, north, _ = (path[rows] - path[_first_pose(log)]).T
    turning = np.column_stack((-north, east, np.ones(len(rows)))) * weights * ~np.isnan(gaps) * _START_DOUBT
    errors, turning = np.append(np.nan_to_num(gaps), 0.0), np.append(turning, 1.0)
    return np.asarray(errors - turning * (turning @ errors) / (turning @ turning))


def _thinned(log: RobotLog) -> RobotLog:
    if log.poses is None or len(log.ticks) <= _MOST_ROWS:
        return log
    posed = np.flatnonzero(~np.isnan(log.poses).all(axis=1))
    even = np.arange(0, len(log.ticks), math.ceil(len(log.ticks) / _MOST_ROWS))
    rows = np.unique([*even, *posed[:: math.ceil(len(posed) / _MOST_ROWS)], _first_pose(log), posed[-1]])
    return replace(log, ticks=log.ticks[rows], poses=log.poses[rows])


def _first_pose(log: RobotLog) -> int:
    assert log.poses is not None
    return int(np.argmin(np.isnan(log.poses).any(axis=1)))


def _gaps(log: RobotLog, path: Floats, rows: "np.ndarray | slice") -> Floats:
    """A log that counts whole turns is held to them. In any other, a heading is only a direction."""
    assert log.poses is not None
    gaps, headings = path[rows] - log.poses[rows], log.poses[:, 2]
    if np.nanmin(headings) > -math.pi - 0.2 and np.nanmax(headings) < math.tau + 0.2:
        gaps[:, 2] = (gaps[:, 2] + math.pi) % math.tau - math.pi
    return np.asarray(gaps)
