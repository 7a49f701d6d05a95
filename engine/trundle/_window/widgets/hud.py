"""Status displays: the selected robot and the score, the verdict, errors and short messages."""

import time
from pathlib import PurePath

import pygame

from trundle._core.frame import Fault, Frame, RobotLook
from trundle._render import text, theme
from trundle._render.text import Style
from trundle._window.input.keys import Command
from trundle._window.widgets.basic import Line
from trundle._window.widgets.cards import CORNER, HIGH, Cards

TOAST_SECONDS = 3.0
READING_SPEED = 15  # characters a second
TRACE_LINES = 6


def draw_status(bar: pygame.Surface, look: RobotLook, frame: Frame, robot: int, driver: str, unit: float) -> None:
    """The strip under the world. `driver` says that a person drives, in place of the script's state."""
    bar.fill(theme.SIDE)
    gap, y, own = 16 * unit, bar.height / 2, frame.robots[robot]
    right = text.write(
        bar, frame.score, Style(15 * unit, face="bold"), bar.width * 0.5, midright=(bar.width - gap, y)
    ).left
    pygame.draw.aacircle(bar, theme.rgb(look.color), (gap + 5 * unit, y), 5 * unit)
    x = text.write(bar, look.name, Style(13 * unit, face="bold"), 120 * unit, midleft=(gap + 16 * unit, y)).right
    parts = [(f"{abs(own.speed):.2f} m/s", Style(12 * unit, theme.MUTED, "mono"))]
    if own.collisions:
        parts.append((f"{own.collisions} collision{'s' * (own.collisions != 1)}", Style(12 * unit, theme.BAD)))
    parts.append(
        (driver, Style(13 * unit, theme.WARNING)) if driver else (own.state, Style(14 * unit, theme.ACCENT, "bold"))
    )
    for words, style in parts:
        x = text.write(bar, words, style, max(right - x - 1.8 * gap, 0), midleft=(x + 0.8 * gap, y)).right


def draw_verdict(cards: Cards, frame: Frame, again: str) -> None:
    if frame.verdict:
        unit, color = cards.unit, theme.OUTCOMES[frame.verdict.outcome]
        lines = [
            (f"{frame.verdict.outcome.capitalize()} at {frame.time:.1f} s", Style(22 * unit, color, "bold")),
            (frame.verdict.reason, Style(15 * unit)),
            (again, Style(12 * unit, theme.MUTED)),
        ]
        cards.show("verdict", lines, 460, color)


def draw_progress(cards: Cards, doing: str, share: float) -> None:
    cards.show("progress", [(f"{doing}: {share:.0%}", Style(15 * cards.unit, theme.WARNING, "bold"))], 340, None, HIGH)


def draw_resume(cards: Cards, progress: float | None) -> None:
    """Draws the button that resumes the run from a past frame."""
    unit, title = cards.unit, "Resume from here" if progress is None else f"Running it again: {progress:.0%}"
    lines = [
        (title, Style(15 * unit, theme.ACCENT, "bold")),
        (f"{Command.RESUME.key_names[0]}: on from here, with the script as it is now", Style(12 * unit, theme.MUTED)),
        (f"{Command.PAUSE.key_names[0]}: watch what happened", Style(12 * unit, theme.MUTED)),
    ]
    cards.show("resume", lines, 340, None, ("bottomright", "topright", "topleft"))


def draw_trouble(cards: Cards, frame: Frame, load_error: str, is_live: bool = True) -> None:
    """Draws one error: a world that failed to load, else a halted script, else a refused save."""
    unit, faults = cards.unit, sorted(filter(None, frame.faults), key=lambda fault: not fault.halted)
    if load_error:
        lines = [
            ("Could not load; the earlier run is kept", Style(17 * unit, theme.BAD, "bold")),
            *((line, Style(14 * unit, face="mono")) for line in load_error.splitlines()[:3]),
            ("Click here to open the file. Mend it, and save it.", Style(13 * unit, theme.MUTED)),
        ]
    elif faults:
        *lines, advice = _fault_lines(faults[0], unit)
        lines += [advice] * is_live  # a recording cannot be mended
    else:
        return
    cards.show("trouble", lines, 860, lines[0][1].color)


def _fault_lines(fault: Fault, unit: float) -> list[Line]:
    place = PurePath(fault.file).name + (f", line {fault.line}" if fault.line else "")
    advice = "The robot has stopped. Save the script to resume." if fault.halted else "The earlier code drives on."
    if fault.is_referees:
        place = f"The referee: {place}"
        advice = "Save the referee to resume the game." if fault.halted else "The earlier rules still hold."
    first, *more = fault.message.splitlines() or [""]
    trace = [line for entry in fault.trace for line in entry.splitlines()][-TRACE_LINES:]
    if len(trace) <= 2 and not fault.is_referees:
        trace = trace[1:]  # the heading has the place already
    return [
        (place, Style(17 * unit, theme.BAD if fault.halted else theme.WARNING, "bold")),
        (first, Style(15 * unit)),
        *((line, Style(13 * unit, face="mono")) for line in more[:TRACE_LINES]),
        *((line if len(line) <= 96 else "…" + line[-95:], Style(13 * unit, theme.MUTED, "mono")) for line in trace),
        (f"{advice} Click here to open it.", Style(13 * unit, theme.MUTED)),
    ]


class Toasts:
    """Messages that show for a few seconds."""

    def __init__(self) -> None:
        self._expiry: dict[str, float] = {}

    def add(self, message: str) -> None:
        self._expiry[message] = time.monotonic() + max(TOAST_SECONDS, min(len(message), 150) / READING_SPEED)

    def draw(self, cards: Cards) -> None:
        self._expiry = {message: end for message, end in self._expiry.items() if end > time.monotonic()}
        lines: list[Line] = []
        for message in list(self._expiry)[-3:]:
            lines += [(" ", Style(5 * cards.unit))] * bool(lines)
            lines += [(line, Style(14 * cards.unit)) for line in message.splitlines()[:4]]
        if lines:
            cards.show("toasts", lines, 440, theme.ACCENT, CORNER)
