"""Finds why a log does not fit its model: each usual mistake is undone in turn, to see whether it then does."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from trundle._calibration import motors, odometry
from trundle._calibration.drivetrain import Drivetrain
from trundle._core.errors import InputError
from trundle._formats.robots.robot_log import SIDES, Floats, RobotLog

# The worst misfits that are believed.
_ODOMETRY_LIMIT = 4.0
_MOTOR_LIMIT = 0.25

_Cause = tuple[str, RobotLog]  # what to say, and the log with that mistake undone
_SWAPPED = "its left and right seem to be swapped. Swap the two names in its header, or in --columns."
_CHECK_THE_MODEL = "In the model, check ticks_per_turn, each radius, and that each 'at' has half of the wheel base."
_DEGREES = "its heading seems to be in degrees. Name that column heading_deg, or convert it to radians."


def check_logs(logs: Sequence[RobotLog], robot: Drivetrain) -> None:
    """Raises InputError for the first log that no robot of this design could have made."""
    for log in logs:
        if not log.ticks.any():
            raise InputError(
                "neither encoder ever counts. Check their wiring, and which columns hold the ticks.", log.path
            )
        if log.powers is not None:
            _check_motors(log, robot)
        if log.poses is not None:
            _check_rows(log, robot)
    posed = [log for log in logs if log.poses is not None]

    def misfit(some: list[RobotLog]) -> float:
        return odometry.misfit(some, robot)

    bad = [log for log in posed if misfit([log]) > _ODOMETRY_LIMIT]
    for log in bad:
        _check_encoders(log)
    if bad or (len(posed) > 1 and misfit(posed) > _ODOMETRY_LIMIT):
        # A mistake is usually in every log, and together they leave fewer causes that happen to fit.
        causes = partial(_pose_causes, factor=min(_tick_factor(log, robot) for log in posed))
        _blame([*bad, *(log for log in posed if log not in bad)], causes, misfit, _ODOMETRY_LIMIT)
        if bad:
            if len(posed) > 1:
                _blame(bad[:1], causes, misfit, _ODOMETRY_LIMIT)
            raise _unexplained(bad[0], robot)
        odd = min(posed, key=lambda log: misfit([other for other in posed if other is not log]))
        advice = f"Check its poses, and that it is from the same robot, with no slip or bump. {_CHECK_THE_MODEL}"
        raise InputError(f"no one robot explains both this log and the others. {advice}", odd.path)


def _blame(
    logs: list[RobotLog],
    causes: Callable[[RobotLog], Iterator[_Cause]],
    misfit: Callable[[list[RobotLog]], float],
    limit: float,
) -> None:
    """Raises if undoing some mistake makes the logs believable. The earliest that does about the best is named."""
    trials = [(misfit([log for _, log in each]), each[0][0]) for each in zip(*map(causes, logs), strict=True)]
    if (least := min(trials)[0]) <= limit:
        raise InputError(next(cause for score, cause in trials if score <= min(1.2 * least, limit)), logs[0].path)


def doubts(nominal: Drivetrain, fitted: Drivetrain) -> Iterator[str]:
    """Changes that are too large for a robot that was built to its drawing."""
    left, right = (new / old for new, old in zip(fitted.radii, nominal.radii, strict=True))
    if max(abs(left - 1), abs(right - 1)) > 0.06 or abs(left - right) > 0.025:
        yield f"The radii change by {left - 1:+.0%} and {right - 1:+.0%}, which is unlikely. {_CHECK_THE_MODEL}"
    elif abs(change := fitted.base / nominal.base - 1) > 0.15 and not nominal.skids:
        yield f"The wheel base changes by {change:+.0%}, which is unlikely. {_CHECK_THE_MODEL}"
    if not 0.4 < (factor := fitted.max_speed / nominal.max_speed) < 2.5:
        yield f"max_speed is {factor:.2g} times what the model had. If that was no wild guess, check ticks_per_turn."


def _check_rows(log: RobotLog, robot: Drivetrain) -> None:
    """Between two rows, the path is taken to be one arc."""
    assert log.poses is not None
    left, right = np.diff(robot.travel(log.ticks), axis=0).T
    is_unclear = (np.abs(right - left) > 0.7 * robot.base) & (np.abs(left + right) > 2 * robot.base)
    # If every row of a long log is like that, it is the size of a tick that is wrong.
    if 0 < is_unclear.sum() <= 4 and np.isfinite(log.poses[1:, 0]).any() and len(left) < 20:
        advice = "Log the counts ten times a second, or at least before and after each turn."
        message = f"the robot both drove and turned since the row before, so its path cannot be told. {advice}"
        raise InputError(message, log.path, log.lines[int(np.argmax(is_unclear)) + 1])


def _tick_factor(log: RobotLog, robot: Drivetrain) -> float:
    """How many times as far its ticks go as its poses. That is right for a straight run, and too much for others."""
    assert log.poses is not None
    places = log.poses[~np.isnan(log.poses[:, 0]), :2]
    way = np.linalg.norm(np.diff(places[:: len(places) // 50 + 1], axis=0), axis=1).sum()
    return float(np.abs(np.diff(robot.travel(log.ticks).mean(axis=1))).sum() / way) if way else math.inf


def _check_encoders(log: RobotLog) -> None:
    steps = np.abs(np.diff(log.ticks, axis=0))
    for side, name in enumerate(SIDES):
        last = int(np.flatnonzero(steps[:, side])[-1]) + 1 if steps[:, side].any() else 0
        if steps[last:, 1 - side].sum() > 0.1 * steps[:, 1 - side].sum():
            what = "stops counting here" if last else "never counts"
            message = (
                f"the {name} encoder {what}, while the {SIDES[1 - side]} one goes on. It seems dead: check its wires."
            )
            raise InputError(message, log.path, log.lines[last] if last else None)


def _check_motors(log: RobotLog, robot: Drivetrain) -> None:
    assert log.powers is not None and log.times is not None
    if np.median(np.diff(log.times)) >= 2:
        raise InputError("its time seems to be in milliseconds. Name that column time_ms, or give seconds.", log.path)
    is_silent = ~log.ticks.any(axis=0) & (np.abs(log.powers).max(axis=0) > 0.3)
    score = motors.misfit([log], robot)
    if is_silent.any() or score > _MOTOR_LIMIT:
        _check_encoders(log)
    if score > _MOTOR_LIMIT / 4:
        _blame([log], _tick_causes, lambda changed: motors.misfit(changed, robot), min(_MOTOR_LIMIT, score / 2))
    if score > _MOTOR_LIMIT:
        advice = "Check the order of its columns, and that the robot met nothing."
        raise InputError(
            f"its ticks do not follow its powers: {score:.0%} of the speed is unexplained. {advice}", log.path
        )


def _tick_causes(log: RobotLog) -> Iterator[_Cause]:
    def with_ticks(ticks: Floats) -> RobotLog:
        return replace(log, ticks=ticks)

    yield _SWAPPED, with_ticks(log.ticks[:, ::-1])
    for signs, which in (
        ((-1, 1), "left encoder seems"),
        ((1, -1), "right encoder seems"),
        ((-1, -1), "encoders both seem"),
    ):
        yield (
            f"its {which} to count backwards. Reverse the sign, so that forward counts up.",
            with_ticks(log.ticks * signs),
        )
    advice = "its ticks seem to be {}. Name the columns left_{name} and right_{name}."
    # Summing true totals gives so long a run that its slip would excuse anything.
    may_be_steps = np.abs(log.ticks).max() < 30 * np.abs(np.diff(log.ticks, axis=0)).max()
    summed = with_ticks(log.ticks.cumsum(axis=0)) if may_be_steps else log
    yield advice.format("counted since the last row", name="delta"), summed
    yield advice.format("running totals", name="ticks"), with_ticks(np.diff(log.ticks, axis=0, prepend=0))


def _pose_causes(log: RobotLog, factor: float) -> Iterator[_Cause]:
    def with_poses(length: float, angle: float, north: float = 1.0) -> RobotLog:
        assert log.poses is not None
        # A header that names a unit is believed. Shrinking a loop that ends at its start would excuse anything.
        length = 1.0 if "x" in log.with_units or np.nanmax(np.abs(log.poses[:, :2])) < 1 else length
        angle = 1.0 if "heading" in log.with_units and angle > 0 else angle
        return replace(log, poses=log.poses * (length, length * north, angle))

    degree = math.pi / 180
    yield _DEGREES, with_poses(1, degree)
    for unit, name, size in (("mm", "millimetres", 0.001), ("cm", "centimetres", 0.01), ("in", "inches", 0.0254)):
        cause = f"its x and y seem to be in {name}. Name those columns x_{unit} and y_{unit}, or give metres."
        yield cause, with_poses(size, 1)
        yield f"{cause} Also, {_DEGREES}", with_poses(size, degree)
    for cause, changed in _tick_causes(log):
        yield (
            cause + " Or else its y and heading are mirrored: both must grow to the left." * (cause == _SWAPPED),
            changed,
        )
    yield "its heading seems to grow clockwise. Reverse its sign: turning left is positive.", with_poses(1, -1)
    yield "its y seems to grow to the right. Reverse its sign: left is positive.", with_poses(1, 1, -1)
    for times in (2, 4, 1 / 2, 1 / 4, factor if 0 < factor < math.inf else 1):
        cause = f"it seems to have {times:.2g} times the ticks that the model gives it."
        advice = "Check ticks_per_turn, which counts every edge that is logged, and that 'radius' is not a diameter."
        yield f"{cause} {advice}", replace(log, ticks=log.ticks / times)


def _unexplained(log: RobotLog, robot: Drivetrain) -> InputError:
    assert log.poses is not None
    gap = np.nanmax(np.linalg.norm(odometry.path_of(log, robot)[:, :2] - log.poses[:, :2], axis=1))
    return InputError(
        f"odometry with this model strays up to {gap:.2f} m from its poses, and no likely robot explains that. Check "
        f"the order and the units of the columns, and that the wheels did not slip. {_CHECK_THE_MODEL}",
        log.path,
    )
