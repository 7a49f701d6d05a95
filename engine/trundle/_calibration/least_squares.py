"""Least squares for a few figures, which also finds those that the data cannot tell."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from trundle._formats.robots.robot_log import Floats

Errors = Callable[[Floats], Floats]  # from the figures to each measurement's error, in standard deviations


class Unknown(NamedTuple):
    start: float  # the model's own value
    spread: float  # how far that is usually out
    enough: float  # the logs tell it if they leave less doubt than this
    bounds: tuple[float, float]
    # Where the logs cannot separate this from another, keeping the model's value lets the other be fitted.
    is_trusted: bool = False


class Fit(NamedTuple):
    values: Floats
    cost: float
    told: tuple[bool, ...]


def solve(errors: Errors, unknowns: Sequence[Unknown], free: Sequence[bool], start: Floats | None = None) -> Fit:
    """Levenberg-Marquardt. Each figure is also drawn gently to the model's own value."""
    own, spreads, moving = _column(unknowns, "start"), _column(unknowns, "spread"), np.flatnonzero(free)
    low, high = _column(unknowns, "bounds").T

    def all_errors(values: Floats) -> Floats:
        return np.concatenate((errors(values), (values - own) / spreads))

    values, damping = np.where(free, own if start is None else start, own), 1e-3
    residual = all_errors(values)
    for _ in range(40 if len(moving) else 0):
        slopes = _slopes(all_errors, values, spreads, moving)
        pull = slopes.T @ residual
        inside = ~(((values[moving] <= low[moving]) & (pull > 0)) | ((values[moving] >= high[moving]) & (pull < 0)))
        normal = slopes[:, inside].T @ slopes[:, inside]
        while damping < 1e8:
            trial = values.copy()
            trial[moving[inside]] -= np.linalg.solve(normal + damping * np.diag(np.diag(normal)), pull[inside])
            trial = trial.clip(low, high)
            if (better := all_errors(trial)) @ better < residual @ residual:
                break
            damping *= 8
        else:
            break
        gain, values, residual, damping = 1 - (better @ better) / (residual @ residual), trial, better, damping / 20
        if gain < 1e-5:
            break
    return Fit(values, float(residual @ residual), tuple(free))


def fit_identifiable(errors: Errors, unknowns: Sequence[Unknown], rough: Fit) -> Fit:
    """Starts from a `rough` fit of them all. Those that the data cannot tell go back to the model's own values."""
    spreads, told = _column(unknowns, "spread"), np.ones(len(unknowns), bool)
    residual = errors(rough.values)
    slopes = _slopes(errors, rough.values, spreads, np.arange(len(unknowns)))
    slopes /= max(float(np.sqrt(np.mean(residual**2))), 1.0)  # data that fits badly tells less
    # A change that is far larger than its doubt is worth making, even if the doubt is not small.
    allowed = np.maximum(_column(unknowns, "enough"), np.abs(rough.values - _column(unknowns, "start")) / 3)

    def doubtful() -> list[int]:
        kept = np.flatnonzero(told)
        variances = np.diag(np.linalg.inv(slopes[:, kept].T @ slopes[:, kept] + np.diag(spreads[kept] ** -2.0)))
        return [n for n, variance in zip(kept.tolist(), variances, strict=True) if variance > allowed[n] ** 2]

    while trusted := [index for index in doubtful() if unknowns[index].is_trusted]:
        told[trusted[0]] = False
    told[doubtful()] = False
    return solve(errors, unknowns, told.tolist(), rough.values)


def _column(unknowns: Sequence[Unknown], name: str) -> Floats:
    return np.array([getattr(unknown, name) for unknown in unknowns], float)


def _slopes(errors: Errors, values: Floats, spreads: Floats, moving: Sequence[int] | np.ndarray) -> Floats:
    here, steps = errors(values), np.diag(spreads * 1e-4)
    return np.column_stack([(errors(values + steps[index]) - here) / steps[index, index] for index in moving])
