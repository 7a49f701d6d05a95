"""The band above the world that says what to do: the goal, how it is judged, the keys, and any hints."""

import ast
from collections.abc import Callable, Sequence
from functools import lru_cache, partial

import pygame

from trundle._core.inputs import ScriptSource
from trundle._formats.robots.model import Model
from trundle._parts.actuators import ACTUATORS
from trundle._render import text, theme
from trundle._render.text import Style
from trundle._scripts.syntax import tree_of
from trundle._window.display import is_hovered
from trundle._window.input.layout import name_of
from trundle._window.widgets.basic import Line, chip, plate
from trundle._window.widgets.icons import icon

_MOST_ROWS = 3  # of one paragraph
_HINT_LABELS = ("Hint", "Next hint", "Hide the hint")


def rules_in(referee: ScriptSource | None) -> str:
    """The first paragraph of its docstring. Nothing is run."""
    return _first_paragraph(referee.text) if referee else ""


@lru_cache(maxsize=8)
def _first_paragraph(code: str) -> str:
    docstring = ast.get_docstring(tree) if (tree := tree_of(code)) else None
    return " ".join((docstring or "").partition("\n\n")[0].split())


def keys_for(model: Model) -> list[str]:
    """What drives this robot, and works its parts."""
    parts = [ACTUATORS[kind] for kind in dict.fromkeys(table.kind for table in model.actuators)]
    keys = [("Drive", "WASD"), *[("Sideways", "QE")] * model.can_strafe, *((p.help, p.keys) for p in parts if p.keys)]
    named = ((what, " ".join(name_of(key.upper()) for key in letters)) for what, letters in keys)
    return [f"{what}: {'arrows or ' * (what == 'Drive')}{letters}" for what, letters in named]


class Brief:
    def __init__(self) -> None:
        self.is_open = True
        self.area = pygame.Rect()
        self.controls: dict[str, tuple[pygame.Rect, Callable[[], None]]] = {}
        self.hint: int | None = None  # the one that is showing
        self._keys = ""
        self._rows: list[Line] = []
        self._actions: dict[str, Callable[[], None]] = {}

    def toggle(self) -> None:
        self.is_open = not self.is_open

    def next_hint(self, count: int) -> None:
        """After the last of so many, none shows."""
        shown = self.hint if self.is_open else None
        self.is_open, following = True, 0 if shown is None else shown + 1
        self.hint = following if following < count else None

    def handle(self, event: pygame.Event) -> bool:
        if event.type != pygame.MOUSEBUTTONDOWN or not self.area.collidepoint(event.pos):
            return False
        for rect, action in self.controls.values():
            if event.button == pygame.BUTTON_LEFT and rect.collidepoint(event.pos):
                action()
        return True

    def measure(
        self,
        paragraphs: Sequence[str],
        keys: str,
        hints: Sequence[str],
        actions: dict[str, Callable[[], None]],
        width: float,
        unit: float,
    ) -> int:
        """Takes what to say: the goal and the rules, and then the keys. Returns the height that this needs."""
        self._keys, self._actions = keys, dict(actions)
        goal, *rules = paragraphs
        lines = [
            (goal, Style(15 * unit)),
            *((words, Style(13 * unit, theme.mix(theme.TEXT, theme.MUTED, 0.5))) for words in rules),
        ]
        if self.hint is not None and self.hint < len(hints):
            first, *more = hints[self.hint].strip("\n").splitlines()[:6]
            style = Style(14 * unit, theme.WARNING)
            lines += [(f"Hint {self.hint + 1} of {len(hints)}: {first}", style)]
            lines += [(line, Style(13 * unit, theme.WARNING, "mono")) for line in more]
        if hints:
            label = _HINT_LABELS[0 if self.hint is None else 1 if self.hint + 1 < len(hints) else 2]
            self._actions[label] = partial(self.next_hint, len(hints))
        room = width - 62 * unit
        self._rows = [(row, style) for words, style in lines for row in text.wrap(words, style, room, _MOST_ROWS)]
        if not self.is_open or not (self._rows or keys):
            return 0
        return round(sum(style.line_height for _, style in self._rows) + (14 + 28 * bool(keys or self._actions)) * unit)

    def draw(self, window: pygame.Surface, area: pygame.Rect, unit: float) -> None:
        self.area, self.controls = area, {}
        if not area.h:
            return
        window.fill(theme.PANEL, area)
        x, y = area.x + 16 * unit, area.y + 7 * unit
        for words, style in self._rows:
            y += text.write(window, words, style, area.w - 62 * unit, topleft=(x, y)).h
        y, right = area.bottom - 20 * unit, area.right - 12 * unit
        for label, action in reversed(self._actions.items()):
            rect = chip(window, label, unit, label not in _HINT_LABELS, midright=(right, y))
            self.controls[label], right = (rect, action), rect.left - 6 * unit
        text.write(window, self._keys, Style(12 * unit, theme.MUTED), right - x, midleft=(x, y))
        close = pygame.Rect(0, 0, 28 * unit, 28 * unit).move_to(topright=(area.right - 8 * unit, area.y + 5 * unit))
        if is_hovered(close):
            plate(window, close, theme.HOVER, 6 * unit)
        cross = icon("close", round(14 * unit), theme.MUTED)
        window.blit(cross, cross.get_rect(center=close.center))
        self.controls["close"] = (close, self.toggle)
