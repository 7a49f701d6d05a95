"""The panel's read-only sections: the preview's outcome, plots and printed output."""

import itertools
import math

import numpy as np
import pygame
from numpy.typing import NDArray

from trundle._core.frame import Event
from trundle._render import text, theme
from trundle._render.text import Style
from trundle._runs.workers.preview import Preview, Previewer
from trundle._window.input.layout import name_of
from trundle._window.live.live_run import NOTE
from trundle._window.live.playback import Playback
from trundle._window.widgets.basic import plate
from trundle._window.widgets.panel import PanelRows

PLOT_SECONDS = 10.0
AXIS_WIDTH = 48  # left of a plot, for its highest and lowest values
PLOT_COLORS = (theme.ACCENT, theme.GOOD, theme.WARNING, theme.GHOST)


def draw_preview(rows: PanelRows, preview: Previewer, robot: int) -> None:
    """Draws the preview's outcome at a fixed height, so that the sliders below do not move during a drag."""
    now, before = preview.current, preview.previous
    if now is None:
        rows.note(f"With a script, {name_of('P')} shows its whole run at once, on every save.")
        return
    style = Style(12 * rows.unit, theme.MUTED)
    bottom = rows.y + 44 * rows.unit + 3 * style.line_height
    _draw_result(rows, "Now", now, theme.GHOST, before, robot)
    rows.lines((now.verdict.reason if now.verdict else now.score) or " ", style)
    if before is not None and before.verdict is not None:
        _draw_result(rows, "Before", before, theme.MUTED, None, robot)
        rows.lines(before.verdict.reason, style, max(int((bottom - rows.y) // style.line_height), 1))
    else:
        rows.row(4)
        rows.lines("Save the script, or move a slider, to compare.", style)
    rows.y = bottom


def _draw_result(
    rows: PanelRows, title: str, result: Preview, swatch: theme.Color, other: Preview | None, robot: int
) -> None:
    window, unit, row = rows.window, rows.unit, rows.row(22)
    plate(window, pygame.Rect(row.x, row.centery - 1, 14 * unit, 3), swatch, 1)
    text.write(window, title, Style(13 * unit), midleft=(row.x + 20 * unit, row.centery))
    outcome = result.outcome_of(robot)
    style = Style(14 * unit, theme.OUTCOMES.get(outcome, theme.MUTED), "bold")
    text.write(window, f"{outcome}  {result.time:.1f} s", style, midleft=(row.x + 72 * unit, row.centery))
    if not other or not (now := result.attempt_of(robot)) or not (before := other.attempt_of(robot)):
        return
    if points := round((now.points or 0) - (before.points or 0), 1):
        change = f"{points:+g} pt"
    elif before.outcome == outcome and abs(result.time - other.time) >= 0.05:
        change = f"{result.time - other.time:+.1f}"
    else:
        return
    merit, old_merit = result.merit_of(robot), other.merit_of(robot)
    color = theme.MUTED if merit == old_merit else theme.GOOD if merit < old_merit else theme.WARNING
    text.write(window, change, Style(12 * unit, color, "mono"), midright=row.midright)


def draw_plots(rows: PanelRows, run: Playback, robot: int) -> None:
    """Plots the ten seconds around the frame shown, or the last ten seconds of a live run."""
    summary, now = run.store.summary, run.frame.time
    start = max(min(now - PLOT_SECONDS / 2, run.end - PLOT_SECONDS), 0.0)
    first, last = summary.index_at(start), summary.index_at(start + PLOT_SECONDS)
    shares = ((np.array(summary.times[first : last + 1]) - start) / PLOT_SECONDS).clip(0, 1)
    series = summary.plots(robot, first, last)
    if not series:
        rows.note('robot.plot("name", value) draws here.')
    for (name, values), color in zip(series.items(), itertools.cycle(PLOT_COLORS)):
        heading, box = rows.row(18), rows.row(min(max(rows.area.h / rows.unit / len(series) - 32, 44), 120))
        box = box.move_to(w=box.w - AXIS_WIDTH * rows.unit).move_to(right=box.right)
        rows.row(4)
        if rows.shows(heading.union(box)):
            value = f"{run.frame.robots[robot].plots.get(name, math.nan):.4g}"
            right = text.write(rows.window, value, Style(12 * rows.unit, color, "mono"), midright=heading.midright).left
            text.write(rows.window, name, Style(12 * rows.unit), right - heading.x - 8, midleft=heading.midleft)
            _draw_curve(rows, box, shares, values, color)
            x = box.x + (box.w - 1) * min((now - start) / PLOT_SECONDS, 1)
            rows.window.fill(theme.TEXT, (x, box.y, 1, box.h))


def _draw_curve(
    rows: PanelRows, box: pygame.Rect, shares: NDArray[np.float64], values: NDArray[np.float64], color: theme.Color
) -> None:
    plate(rows.window, box, theme.CHROME, 4)
    is_known = np.abs(values) < 1e300
    if is_known.sum() < 2:
        return
    shares, values = shares[is_known], values[is_known]
    low, high = float(values.min()), float(values.max())
    heights = (values - low) / (high - low) if high > low else np.full(len(values), 0.5)
    style = Style(10 * rows.unit, theme.MUTED, "mono")
    points = np.column_stack((box.x + shares * (box.w - 1), box.bottom - 4 - heights * (box.h - 8)))
    pygame.draw.aalines(rows.window, color, False, points.tolist())
    for value, y in ((high, box.y + 6 * rows.unit), (low, box.bottom - 6 * rows.unit)):
        label = next((words for digits in (3, 2) if len(words := f"{value:.{digits}g}") <= 7), f"{value:.1g}")
        text.write(rows.window, label, style, midright=(box.x - 4, y))


def draw_output(rows: PanelRows, run: Playback, robot: int) -> None:
    speakers = (robot, len(run.frame.robots))  # the referee too
    said = (
        line for line in reversed(run.store.summary.output) if line.robot in speakers and line.time <= run.frame.time
    )
    unit, shown = rows.unit, list[tuple[Event, tuple[str, ...]]]()
    style, indent = Style(11.5 * unit, face="mono"), 50 * unit
    room = max((rows.area.bottom - rows.y - 12 * unit) // style.line_height, 4)
    for line in said:
        parts = text.wrap(line.text or " ", style, rows.width - indent, 6)
        if (room := room - len(parts)) < 0:
            break
        shown.append((line, parts))
    if not shown:
        rows.note("What the script prints appears here.")
    for line, _ in reversed(shown):
        text.write(
            rows.window, f"{line.time:.1f}", Style(11.5 * unit, theme.MUTED, "mono"), topleft=(rows.left, rows.y)
        )
        color = theme.WARNING if NOTE in line.text else theme.TEXT
        rows.lines(line.text or " ", Style(11.5 * unit, color, "mono"), 6, indent)
