"""What a race shows: the ghost, the countdown and the result."""

from trundle._core.frame import Frame, Scenery
from trundle._render import bodies, text, theme
from trundle._render.canvas import Canvas
from trundle._render.text import Style
from trundle._window.input.layout import name_of
from trundle._window.race.race import Race
from trundle._window.widgets.basic import Line, rounded
from trundle._window.widgets.brief import keys_for
from trundle._window.widgets.cards import HIGH, Cards
from trundle._window.widgets.panel import PanelRows

_TWO_PLAYERS = ("{W} {A} {S} {D}, with {Z} {X} {F}", "the arrows, with right Shift and End")


def draw_ghost(canvas: Canvas, race: Race, scenery: Scenery, time: float) -> None:
    if pose := race.ghost_at(time):
        look = scenery.robots[race.robots[0]]
        bodies.draw_ghost(canvas, look, pose, theme.GHOST)
        above = bodies.robot_radius(look) + canvas.metres(14 * canvas.weight)
        canvas.label(race.ghost_script or "your best", (pose.x, pose.y + above), theme.darker(theme.GHOST), 12)


def draw_countdown(cards: Cards, race: Race, scenery: Scenery) -> None:
    if not race.beat:
        return
    unit, color = cards.unit, theme.WARNING if race.countdown > 0 else theme.GOOD
    badge = rounded((round(120 * unit), round(84 * unit)), theme.PANEL, round(18 * unit)).copy()
    text.write(badge, race.beat, Style(52 * unit, color, "bold"), center=badge.get_rect().center)
    cards.place("countdown", badge, HIGH)
    if race.countdown > 0:
        cards.show("controls", [(words, Style(14 * unit)) for words in _controls(race, scenery)], 460)


def draw_result(cards: Cards, race: Race, frame: Frame) -> None:
    if not frame.verdict:
        return
    unit = cards.unit
    color, title = theme.OUTCOMES[frame.verdict.outcome], f"{frame.verdict.outcome.capitalize()} at {frame.time:.1f} s"
    notes = [frame.verdict.reason.partition(" (helped")[0]]
    if race.is_duel:
        title = notes.pop().capitalize()
    elif race.attempt:
        title = f"{'A new best' if race.is_record else 'Finished'}: {race.attempt.words}"
        notes += [f"It does not count as a best, because {race.practice}."] * bool(race.practice)
    elif frame.verdict.outcome == "success":
        color, title = theme.BAD, "Beaten"
    if race.best:
        notes.append(f"Your best {'was' if race.is_record else 'is'} {race.best.words}")
    lines: list[Line] = [
        (title, Style(22 * unit, color, "bold")),
        *((note, Style(15 * unit)) for note in (*notes, race.ghost_result)),
        (f"{name_of('R')} races again, {name_of('N')} tries a new seed", Style(13 * unit, theme.MUTED)),
    ]
    cards.show("verdict", lines, 520, color)


def draw_section(rows: PanelRows, race: Race, scenery: Scenery) -> None:
    best = race.attempt if race.is_record else race.best
    if not race.is_duel:
        rows.lines(f"Your best: {best.words if best else 'none yet, on this seed'}", Style(14 * rows.unit, face="bold"))
    for words in (race.ghost_result, *_controls(race, scenery)):
        rows.note(words)


def _controls(race: Race, scenery: Scenery) -> list[str]:
    if not race.is_duel:
        finish = ["Enter ends the race, when you have done"] * race.can_finish
        return [*keys_for(race.model), "Left Shift hurries. A gamepad works too.", *finish]
    names, players = {key: name_of(key) for key in "WASDZXF"}, zip(race.robots, _TWO_PLAYERS, strict=True)
    return [f"{scenery.robots[robot].name}: {keys.format(**names)}" for robot, keys in players]
