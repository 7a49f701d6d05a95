"""The strip beside the timeline that shows how the scripts do on each of twenty seeds."""

import pygame

from trundle._render import text, theme
from trundle._render.text import Style
from trundle._runs.ranking import figure_text, points_text
from trundle._runs.workers.preview import SEEDS, Previewer, Sweep
from trundle._window.display import is_hovered
from trundle._window.widgets.basic import card, plate


class SeedStrip:
    def __init__(self) -> None:
        self.cells: dict[int, pygame.Rect] = {}

    def seed_at(self, pointer: tuple[int, int]) -> int | None:
        return next((seed for seed, cell in self.cells.items() if cell.inflate(2, 12).collidepoint(pointer)), None)

    def draw(
        self, window: pygame.Surface, area: pygame.Rect, preview: Previewer, robot: int, seed: int, unit: float
    ) -> None:
        """The last save's strip is a thin line under it. `seed` is the one that is showing."""
        self.cells = {}
        if (now := preview.sweep) is None or not area.w:
            return
        window.fill(theme.CHROME, area)
        before, inner = preview.previous_sweep, area.inflate(-26 * unit, 0)
        heading = inner.move_to(y=area.y + 2 * unit, h=19 * unit)
        left = text.write(window, _title(now, robot), Style(12 * unit, face="bold"), midleft=heading.midleft).right
        note, style = _earlier(now, before, robot) if before else "", Style(12 * unit, theme.MUTED)
        text.write(window, note, style, heading.right - left - 6, midright=heading.midright)
        pitch = inner.w / len(SEEDS)
        for index, each in enumerate(SEEDS):
            self.cells[each] = cell = pygame.Rect(
                inner.x + round(index * pitch), heading.bottom + unit, pitch - 2 * unit, 14 * unit
            )
            if each == seed:
                plate(window, cell.inflate(3 * unit, 3 * unit), theme.WHITE, 4 * unit)
            attempt = run.attempt_of(robot) if (run := now.runs.get(each)) else None
            plate(window, cell, theme.OUTCOMES[attempt.outcome] if attempt else theme.HOVER, 3 * unit)
            if attempt and not attempt.succeeded:  # colour alone would not tell everyone
                text.write(window, "×", Style(12 * unit, theme.CHROME, "bold"), center=cell.center)
            if before and (old := before.runs.get(each)):
                color = theme.mix(theme.OUTCOMES[old.outcome_of(robot)], theme.CHROME, 0.35)
                window.fill(color, (cell.x, cell.bottom + 3 * unit, cell.w, 2 * unit))
            if is_hovered(cell):
                words = f"Seed {each}" + (f": {attempt.outcome}" if attempt else "")
                words += f", {points_text(round(attempt.points, 1))}" if attempt and attempt.points is not None else ""
                lines = [
                    (words, Style(13 * unit, face="bold")),
                    (run.verdict.reason if run and run.verdict else "", style),
                ]
                card(
                    window,
                    [*lines, ("Click to watch it", style)],
                    unit,
                    320 * unit,
                    midbottom=(cell.centerx, area.y - 2),
                )


def _title(sweep: Sweep, robot: int) -> str:
    (wins, count), points = sweep.tally(robot), sweep.points(robot)
    title = f"{wins} of {count} {'so far' if count < len(SEEDS) else 'seeds'}" if count else "Trying more seeds…"
    return title if points is None else f"{title}, {points_text(round(points, 1))}"


def _earlier(now: Sweep, before: Sweep, robot: int) -> str:
    files = [[source and source.file for source in sweep.package.sources] for sweep in (now, before)]
    (wins, count), points = before.tally(robot), before.points(robot)
    figure = f"{wins}" + f" of {count}" * (count < len(SEEDS)) if points is None else figure_text(round(points, 1))
    return f"{'last save' if files[0] == files[1] else 'before'}: {figure}"
