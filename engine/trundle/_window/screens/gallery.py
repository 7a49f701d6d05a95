"""The screen that offers the bundled worlds, each with a picture rendered from the world itself."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import pygame

from trundle._core.errors import InputError
from trundle._core.frame import Frame, Scenery
from trundle._files.bundled import bundled_names
from trundle._render import text, theme
from trundle._render.scene import snapshot
from trundle._render.text import Style
from trundle._runs.setup import RunSetup
from trundle._window.widgets.basic import plate, rounded, unit_for
from trundle._window.widgets.hud import Toasts

TAGLINE = "Save the script, and see what the robot does."
HINT = "Click a world, or use the arrows and Enter"
TITLE_HEIGHT, LINE_HEIGHT, GAP, MIN_WIDTH, MAX_WIDTH = 46, 18, 20, 215, 520  # of a card, at a unit of 1
MOST_LINES, FEWEST_LINES = 5, 2  # of a description
FLATTEST, TALLEST = 0.6, 0.8  # a picture's height over its width
FIRST = ("obstacles", "sandbox", "line")  # the easiest to begin with


@dataclass
class WorldCard:
    name: str
    title: str = ""
    description: str = ""
    opening: tuple[Scenery, Frame] | None = None
    picture: pygame.Surface | None = None

    def load(self) -> None:
        try:
            simulation = RunSetup(self.name).start(is_dry=True)
        except InputError as error:
            self.title, self.description = self.name, str(error)
            return
        scenery = simulation.scenery
        self.title, self.description = scenery.title or self.name, scenery.description
        self.opening = (scenery, simulation.frame())


def lines_that_fit(count: int, area: pygame.Rect, unit: float) -> int:
    """Descriptions are cut short if that lets all the cards show at once."""
    fitting = (
        n
        for n in range(MOST_LINES, FEWEST_LINES - 1, -1)
        if arrange(count, area, unit, n)[-1].bottom <= area.bottom + 1
    )
    return next(fitting, MOST_LINES)


def arrange(count: int, area: pygame.Rect, unit: float, lines: int = MOST_LINES) -> list[pygame.Rect]:
    """Lays out the largest cards that fit in `area`. If none fit, small cards continue below it."""
    gap, words = GAP * unit, (TITLE_HEIGHT + lines * LINE_HEIGHT) * unit

    def widest(columns: int) -> float:
        return min((area.w + gap) / columns - gap, MAX_WIDTH * unit)

    def headroom(columns: int) -> float:
        return (area.h + gap) / math.ceil(count / columns) - gap - words

    def fitting(columns: int) -> float:
        return min(widest(columns), headroom(columns) / FLATTEST)

    if not count:
        return []
    columns = max(range(1, count + 1), key=fitting)
    width = fitting(columns)
    if width < MIN_WIDTH * unit * 0.9:
        columns = max(int((area.w + gap) // (MIN_WIDTH * unit + gap)), 1)
        width = widest(columns)
    height = min(max(headroom(columns), width * FLATTEST), width * TALLEST) + words
    left = area.centerx - (min(columns, count) * (width + gap) - gap) / 2
    top = area.y + max(area.h - (math.ceil(count / columns) * (height + gap) - gap), 0) * 0.4
    return [
        pygame.Rect(left + index % columns * (width + gap), top + index // columns * (height + gap), width, height)
        for index in range(count)
    ]


class Gallery:
    caption = "Trundle"

    def __init__(self, choose: Callable[[RunSetup], None], leave: Callable[[], None]) -> None:
        names = [*FIRST, *(name for name in bundled_names("worlds") if name not in FIRST)]
        self.worlds = [WorldCard(name) for name in names]
        self.cards: list[pygame.Rect] = []
        self.chosen = 0
        self._choose = choose
        self._leave = leave
        self._toasts = Toasts()
        self._area = pygame.Rect()
        self._scroll = 0.0

    def handle(self, event: pygame.Event) -> None:
        if not self.cards:
            return
        if event.type == pygame.MOUSEWHEEL:
            self._scroll -= event.precise_y * 60
        elif event.type in (pygame.MOUSEMOTION, pygame.MOUSEBUTTONDOWN):
            under = pygame.Rect(event.pos, (1, 1)).collidelist(self.cards)
            if under >= 0 and event.pos[1] > self._area.y:
                self.chosen = under
                if event.type == pygame.MOUSEBUTTONDOWN and event.button == pygame.BUTTON_LEFT:
                    self._open()
        elif event.type == pygame.KEYDOWN:
            self._press(event.key)

    def update(self, elapsed: float) -> None:
        # Load one world per frame, so that the window opens at once.
        if waiting := next((world for world in self.worlds if not world.title), None):
            waiting.load()

    def draw(self, window: pygame.Surface) -> None:
        unit = unit_for(window.size)
        margin, header = round(28 * unit), round(96 * unit)
        self._area = pygame.Rect(margin, header, window.width - 2 * margin, window.height - header - margin)
        lines = lines_that_fit(len(self.worlds), self._area, unit)
        cards = arrange(len(self.worlds), self._area, unit, lines)
        overflow = max((card.bottom - self._area.bottom for card in cards), default=0)
        self._scroll = max(min(self._scroll, overflow), 0)
        self.cards = [card.move(0, -self._scroll) for card in cards]
        window.fill(theme.CHROME)
        for index, (world, card) in enumerate(zip(self.worlds, self.cards, strict=True)):
            if card.colliderect(window.get_rect()):
                _draw_card(window, card, world, index == self.chosen, unit, lines)
        if overflow > 1:
            share = self._area.h / (self._area.h + overflow)
            thumb = pygame.Rect(window.width - margin / 2, header + self._scroll * share, 5, self._area.h * share)
            plate(window, thumb, theme.MUTED, 2)
        window.fill(theme.CHROME, (0, 0, window.width, header - 6 * unit))
        y = header / 2
        left = text.write(window, "Trundle", Style(36 * unit, face="bold"), midleft=(margin, y)).right
        y += 7 * unit
        left = text.write(window, TAGLINE, Style(17 * unit, theme.ACCENT), midleft=(left + margin * 0.7, y)).right
        right = window.width - margin
        text.write(window, HINT, Style(14 * unit, theme.MUTED), right - left - margin, midright=(right, y))
        self._toasts.draw(window, unit)

    def _press(self, key: int) -> None:
        columns = sum(card.y == self.cards[0].y for card in self.cards)
        moves = {pygame.K_LEFT: -1, pygame.K_RIGHT: 1, pygame.K_UP: -columns, pygame.K_DOWN: columns}
        if key in moves:
            self.chosen = min(max(self.chosen + moves[key], 0), len(self.cards) - 1)
            card = self.cards[self.chosen]
            self._scroll += max(card.bottom - self._area.bottom, 0) + min(card.top - self._area.top, 0)
        elif key in (pygame.K_RETURN, pygame.K_KP_ENTER):
            self._open()
        elif key == pygame.K_ESCAPE:
            self._leave()

    def _open(self) -> None:
        try:
            self._choose(RunSetup(self.worlds[self.chosen].name))
        except InputError as error:
            self._toasts.add(str(error))


def _draw_card(
    window: pygame.Surface, card: pygame.Rect, world: WorldCard, chosen: bool, unit: float, lines: int
) -> None:
    radius, pad = round(12 * unit), round(8 * unit)
    if chosen:
        plate(window, card.inflate(6, 6), theme.ACCENT, radius + 3)
    plate(window, card, theme.PANEL, radius)
    size = (card.w - 2 * pad, round(card.h - (TITLE_HEIGHT + lines * LINE_HEIGHT) * unit) - pad)
    if world.opening and (world.picture is None or world.picture.size != size):
        world.picture = rounded(size, theme.WHITE, radius // 2).copy()
        world.picture.blit(snapshot(*world.opening, size), (0, 0), None, pygame.BLEND_RGB_MULT)
    if world.picture:
        window.blit(world.picture, (card.x + pad, card.y + pad))
    x, width, roomy = card.x + 1.6 * pad, card.w - 3.2 * pad, card.w > 380 * unit
    title = Style((21 if roomy else 17) * unit, face="bold")
    y = text.write(window, world.title, title, width, topleft=(x, card.y + size[1] + 2 * pad)).bottom
    style = Style((14 if roomy else 13) * unit, theme.MUTED)
    for line in text.wrap(world.description, style, width, lines):
        y = text.write(window, line, style, width, topleft=(x, y)).bottom
