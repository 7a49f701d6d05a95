"""Fits the motors, so that the simulated wheels turn as the logged ones did under the same powers."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from trundle._calibration.drivetrain import Drivetrain
from trundle._calibration.least_squares import Errors, Fit, Unknown, fit_identifiable, solve
from trundle._formats.robots.robot_log import Floats, RobotLog

_STEP = 0.005  # seconds
_MOST_STEPS = 200_000
WINDOW = 0.4  # seconds over which speeds are compared; many robots read their encoders only 20 times a second
_SPEED_DOUBT = 0.015  # the standard deviation of such a speed, as a share of the top speed
_STRIDE = WINDOW / 8
_UNTOLD = (
    "the left motor's speed: add a run in which it turns for some seconds",
    "the right motor's speed: add a run in which it turns for some seconds",
    "dead_band: add a run whose power rises slowly from 0",
    "lag: add a run that jumps from rest to a high power",
    "delay: add a run that jumps from rest to a high power, with 50 rows or more in a second",
)


def simulated_travel(log: RobotLog, robot: Drivetrain) -> Floats:
    """Metres of tread on each side at each row, by the law that the simulator uses."""
    assert log.powers is not None and log.times is not None
    beyond = np.maximum(np.minimum(np.abs(log.powers), 1.0) - robot.dead_band, 0.0) / (1 - robot.dead_band)
    targets = np.sign(log.powers) * beyond * robot.max_speed * robot.gains
    # A power holds until the next row. What a motor with no lag would roll:
    asked = np.vstack(([0, 0], (targets[:-1] * np.diff(log.times)[:, None]).cumsum(axis=0)))
    step = max(_STEP, log.times[-1] / _MOST_STEPS)
    grid = np.arange(math.ceil(log.times[-1] / step) + 1) * step
    # The lag spreads each stretch of that over the time after it.
    shares = -np.diff(
        np.exp(-np.append(0, grid[: math.ceil(12 * robot.lag / step) + 1] + step / 2) / max(robot.lag, 1e-9))
    )
    size, was_moving, sides = 1 << (len(grid) + len(shares)).bit_length(), _starts_moving(log), []
    for side in (0, 1):
        before = targets[0, side] if was_moving else 0.0
        late = grid - robot.delay
        change = np.interp(late, log.times, asked[:, side]) - before * np.maximum(late, 0.0)
        rolled = np.fft.irfft(np.fft.rfft(change, size) * np.fft.rfft(shares, size), size)[: len(grid)]
        sides.append(np.interp(log.times, grid, rolled + before * grid))
    return np.column_stack(sides)


def speeds(log: RobotLog, travel: Floats) -> tuple[Floats, Floats]:
    """Times, and each side's mean speed over the window round each."""
    assert log.times is not None
    span = min(WINDOW, log.times[-1] / 2)
    ends = np.linspace(span / 4, log.times[-1], min(math.ceil(log.times[-1] / _STRIDE) + 1, _MOST_STEPS))
    starts = np.maximum(ends - span, 0.0)
    rolled = [np.interp(ends, log.times, side) - np.interp(starts, log.times, side) for side in travel.T]
    return (starts + ends) / 2, np.column_stack(rolled) / (ends - starts)[:, None]


def turning_error(log: RobotLog, robot: Drivetrain) -> tuple[float, float]:
    """For each side, how much more the simulated wheel turns than the real one, as a share. Reversing counts too."""
    real, simulated = (speeds(log, travel)[1] for travel in (robot.travel(log.ticks), simulated_travel(log, robot)))
    left, right = (
        float(np.abs(ours).sum() / total - 1) if (total := np.abs(theirs).sum()) else math.nan
        for ours, theirs in zip(simulated.T, real.T, strict=True)
    )
    return left, right


def fit_motors(logs: Sequence[RobotLog], robot: Drivetrain) -> tuple[Drivetrain, list[str]]:
    """Also returns the figures that the logs cannot tell, each with what would tell it."""
    errors, unknowns, rough = _rough_fit(logs, robot)
    fit = fit_identifiable(errors, unknowns, rough)
    fitted = _changed(robot, fit.values)
    if all(fit.told[:2]):
        mean = sum(fitted.gains) / 2
        fitted = replace(
            fitted, max_speed=robot.max_speed * mean, gains=(fitted.gains[0] / mean, fitted.gains[1] / mean)
        )
    return fitted, [advice for advice, told in zip(_UNTOLD, fit.told, strict=True) if not told]


def misfit(logs: Sequence[RobotLog], robot: Drivetrain) -> float:
    """The share of the logs' speeds that the likeliest motors leave unexplained."""
    fitted = _changed(robot, _rough_fit(logs, robot)[2].values)
    real = np.concatenate([speeds(log, robot.travel(log.ticks))[1] for log in logs])
    ours = np.concatenate([speeds(log, simulated_travel(log, fitted))[1] for log in logs])
    return float(np.linalg.norm(ours - real) / np.max([np.linalg.norm(real), np.linalg.norm(ours), 1e-9]))


def _changed(robot: Drivetrain, values: Floats) -> Drivetrain:
    left, right, dead_band, lag, delay = values.tolist()
    return replace(robot, gains=(left, right), dead_band=dead_band, lag=lag, delay=delay)


def _rough_fit(logs: Sequence[RobotLog], robot: Drivetrain) -> tuple[Errors, list[Unknown], Fit]:
    real = [speeds(log, robot.travel(log.ticks))[1] for log in logs]
    # The model's top speed may be only a guess, so the logs set the scale.
    powers = np.concatenate([np.abs(log.powers).mean(axis=0) for log in logs if log.powers is not None])
    pace = np.concatenate([np.abs(speed).mean(axis=0) for speed in real]).sum() / max(powers.sum(), 1e-9)
    size = float(np.clip(pace / robot.max_speed, 0.05, 20)) if pace else 1.0
    # Windows overlap, and a slow log has no more to say for being cut into many.
    rows = [np.diff(log.times).mean() for log in logs if log.times is not None]
    doubts = [_SPEED_DOUBT * size * robot.max_speed * math.sqrt(max(WINDOW, gap) / _STRIDE) for gap in rows]

    def errors(values: Floats) -> Floats:
        ours = [speeds(log, simulated_travel(log, _changed(robot, values)))[1] for log in logs]
        return np.concatenate([((a - b) / doubt).ravel() for a, b, doubt in zip(ours, real, doubts, strict=True)])

    unknowns = [
        *(Unknown(gain, 2 * max(size, 1), 0.04 * size, (0.01, 50)) for gain in robot.gains),
        Unknown(robot.dead_band, 0.3, 0.02, (0, 0.9), is_trusted=True),
        Unknown(robot.lag, 0.5, 0.03, (0, 20)),
        Unknown(robot.delay, 0.1, 0.025, (0, 2), is_trusted=True),
    ]
    start = np.array([size, size, 0.03, max(robot.lag, 0.05), 0.01])
    return errors, unknowns, solve(errors, unknowns, [True] * 5, start)


def _starts_moving(log: RobotLog) -> bool:
    """Whether the log was begun while the robot was under way."""
    assert log.times is not None
    if log.times[1] > 0.06:
        return False
    early, later = (np.array([np.interp(time, log.times, side) for side in log.ticks.T]) for time in (0.1, 0.5))
    return bool(np.abs(early).sum() > 0.85 * np.abs(later).sum() / 5 > 0)
