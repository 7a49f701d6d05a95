"""The panel's sections that only show: the preview's outcome, plots, sensors and printed output."""

import itertools
import math

import numpy as np
import pygame
from numpy.typing import NDArray

from trundle._batch.preview import Forecast, Previewer
from trundle._frame import RobotFrame
from trundle._render import text, theme
from trundle._render.bodies import SKID_SPEED
from trundle._render.text import Style
from trundle._window.panel import Sheet
from trundle._window.playback import Playback
from trundle._window.widgets import plate

PLOT_SECONDS = 10.0
AXIS_WIDTH = 48  # left of a plot, for its highest and lowest values
OUTPUT_LINES = 8
PLOT_COLORS = (theme.ACCENT, theme.GOOD, theme.WARNING, theme.GHOST)


def draw_preview(sheet: Sheet, preview: Previewer) -> None:
    """Its height never changes, or a slider below it would jump from under the pointer."""
    now, before = preview.current, preview.previous
    if now is None:
        sheet.note("With a script, P shows its whole run at once, on every save.")
        return
    style = Style(12 * sheet.unit, theme.MUTED)
    bottom = sheet.y + 44 * sheet.unit + 3 * style.line_height
    _draw_forecast(sheet, "Now", now, theme.GHOST, before)
    sheet.lines((now.verdict.reason if now.verdict else now.score) or " ", style)
    if before is not None and before.verdict is not None:
        _draw_forecast(sheet, "Before", before, theme.MUTED, None)
        sheet.lines(before.verdict.reason, style, max(int((bottom - sheet.y) // style.line_height), 1))
    else:
        sheet.row(4)
        sheet.lines("Save the script, or move a slider, to compare.", style)
    sheet.y = bottom


def _draw_forecast(sheet: Sheet, title: str, forecast: Forecast, swatch: theme.Color, other: Forecast | None) -> None:
    window, unit, row = sheet.window, sheet.unit, sheet.row(22)
    plate(window, pygame.Rect(row.x, row.centery - 1, 14 * unit, 3), swatch, 1)
    text.write(window, title, Style(13 * unit), midleft=(row.x + 20 * unit, row.centery))
    outcome = forecast.verdict.outcome if forecast.verdict else "running"
    style = Style(14 * unit, theme.OUTCOMES.get(outcome, theme.MUTED), "bold")
    text.write(window, f"{outcome}  {forecast.time:.1f} s", style, midleft=(row.x + 72 * unit, row.centery))
    if other and other.verdict and other.verdict.outcome == outcome and abs(gain := forecast.time - other.time) >= 0.05:
        color = theme.MUTED if outcome != "success" else theme.GOOD if gain < 0 else theme.WARNING
        text.write(window, f"{gain:+.1f}", Style(12 * unit, color, "mono"), midright=row.midright)


def draw_plots(sheet: Sheet, run: Playback, robot: int) -> None:
    """Ten seconds round the moment on show, or up to it if that is the present."""
    summary, now = run.reel.summary, run.frame.time
    start = max(min(now - PLOT_SECONDS / 2, run.end - PLOT_SECONDS), 0.0)
    first, last = summary.index_at(start), summary.index_at(start + PLOT_SECONDS)
    shares = ((np.array(summary.times[first : last + 1]) - start) / PLOT_SECONDS).clip(0, 1)
    series = summary.plots(robot, first, last)
    if not series:
        sheet.note('robot.plot("name", value) draws here.')
    for (name, values), color in zip(series.items(), itertools.cycle(PLOT_COLORS)):
        heading, box = sheet.row(18), sheet.row(44)
        box = box.move_to(w=box.w - AXIS_WIDTH * sheet.unit).move_to(right=box.right)
        sheet.row(4)
        if sheet.shows(heading.union(box)):
            value = f"{run.frame.robots[robot].plots.get(name, math.nan):.4g}"
            right = text.write(
                sheet.window, value, Style(12 * sheet.unit, color, "mono"), midright=heading.midright
            ).left
            text.write(sheet.window, name, Style(12 * sheet.unit), right - heading.x - 8, midleft=heading.midleft)
            _draw_curve(sheet, box, shares, values, color)
            x = box.x + (box.w - 1) * min((now - start) / PLOT_SECONDS, 1)
            sheet.window.fill(theme.TEXT, (x, box.y, 1, box.h))


def _draw_curve(
    sheet: Sheet, box: pygame.Rect, shares: NDArray[np.float64], values: NDArray[np.float64], color: theme.Color
) -> None:
    plate(sheet.window, box, theme.CHROME, 4)
    is_known = np.abs(values) < 1e300
    if is_known.sum() < 2:
        return
    shares, values = shares[is_known], values[is_known]
    low, high = float(values.min()), float(values.max())
    heights = (values - low) / (high - low) if high > low else np.full(len(values), 0.5)
    style = Style(10 * sheet.unit, theme.MUTED, "mono")
    points = np.column_stack((box.x + shares * (box.w - 1), box.bottom - 4 - heights * (box.h - 8)))
    pygame.draw.aalines(sheet.window, color, False, points.tolist())
    for value, y in ((high, box.y + 6 * sheet.unit), (low, box.bottom - 6 * sheet.unit)):
        label = next((words for digits in (3, 2) if len(words := f"{value:.{digits}g}") <= 7), f"{value:.1g}")
        text.write(sheet.window, label, style, midright=(box.x - 4, y))


def draw_sensors(sheet: Sheet, robot: RobotFrame) -> None:
    slips = "  ".join(f"{slip:.2f}" for slip in robot.wheel_slips)
    slipping = theme.WARNING if max(robot.wheel_slips, default=0.0) > SKID_SPEED else theme.TEXT
    entries = [(label, words, theme.TEXT) for label, words in robot.readings.items()]
    entries.append(("slip, m/s", slips, slipping))
    style = Style(12 * sheet.unit, theme.MUTED)
    indent = min(max(text.render(label, style).width for label, _, _ in entries) + 10 * sheet.unit, sheet.width / 2)
    for label, words, color in entries:
        if sheet.shows(pygame.Rect(sheet.left, sheet.y, 1, 60)):
            text.write(sheet.window, label, style, indent - 4, topleft=(sheet.left, sheet.y - 1))
        sheet.lines(words.replace("  ", " ") or "-", Style(11 * sheet.unit, color, "mono"), 3, indent)
        sheet.row(4)


def draw_output(sheet: Sheet, run: Playback, robot: int) -> None:
    said = (line for line in reversed(run.reel.summary.output) if line.robot == robot and line.time <= run.frame.time)
    lines = list(itertools.islice(said, OUTPUT_LINES))
    if not lines:
        sheet.note("What the script prints appears here.")
    for line in reversed(lines):
        text.write(
            sheet.window, f"{line.time:.1f}", Style(11 * sheet.unit, theme.MUTED, "mono"), topleft=(sheet.left, sheet.y)
        )
        sheet.lines(line.text or " ", Style(11 * sheet.unit, face="mono"), 2, 46 * sheet.unit)
