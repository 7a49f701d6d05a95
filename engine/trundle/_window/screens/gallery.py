"""The screen that offers worlds and recordings, each with a picture rendered from the thing itself."""

import math
from collections.abc import Callable, Sequence
from pathlib import Path

import pygame

from trundle._render import text, theme
from trundle._render.scene import snapshot
from trundle._render.text import Style
from trundle._window.display import unit_for
from trundle._window.lessons import has_passed
from trundle._window.library import Card, bundled_groups, course_cards, own_cards
from trundle._window.widgets.basic import chip, plate, rounded
from trundle._window.widgets.cards import Cards
from trundle._window.widgets.hud import Toasts
from trundle._window.widgets.icons import icon

TAGLINE = "Save the script, and see what the robot does."
HINT = "Click a world, or drop a file here"
HEADING, GAP, MIN_WIDTH, MIN_HEIGHT = 30, 12, 160, 140  # at a unit of 1
MOST_COLUMNS = 6
TALLEST = 1.1  # a card's height over its width
RESCAN = 1.5  # seconds between looks at the folder


def arrange(counts: Sequence[int], area: pygame.Rect, unit: float) -> list[list[pygame.Rect]]:
    """The cards of each group, with room for a heading above it. If they do not fit, they continue below `area`."""
    gap, heading = GAP * unit, HEADING * unit
    columns = min(max(int((area.w + gap) // (MIN_WIDTH * unit + gap)), 1), MOST_COLUMNS)
    width = (area.w + gap) / columns - gap
    rows = [math.ceil(count / columns) for count in counts]
    height = (area.h + gap - heading * len(counts)) / max(sum(rows), 1) - gap
    height = max(min(height, width * TALLEST), MIN_HEIGHT * unit)
    groups, top = [], float(area.y)
    for count, lines in zip(counts, rows, strict=True):
        top += heading
        corners = ((area.x + n % columns * (width + gap), top + n // columns * (height + gap)) for n in range(count))
        groups.append([pygame.Rect(corner, (width, height)) for corner in corners])
        top += lines * (height + gap)
    return groups


class Gallery:
    caption = "Trundle"

    def __init__(self, open_file: Callable[[Path], None], leave: Callable[[], None]) -> None:
        self.toasts = Toasts()
        self.places: list[pygame.Rect] = []  # of each of `cards`
        self.chosen = 0
        self._bundled, self._own, self._courses = bundled_groups(), list[Card](), dict[str, list[Card]]()
        self._folders: list[Path] = []  # that have been dropped
        self._cards = Cards()
        self._scan()
        self._choose_next()
        self._open_file, self._leave = open_file, leave
        self._area = pygame.Rect()
        self._scroll = self._since_scan = 0.0

    @property
    def groups(self) -> dict[str, list[Card]]:
        return self._courses | ({"Yours, in this folder": self._own} if self._own else {}) | self._bundled

    @property
    def cards(self) -> list[Card]:
        return [card for group in self.groups.values() for card in group]

    def rescan(self) -> None:
        chosen, self._since_scan = self.cards[self.chosen].path, 0.0
        self._scan()
        self.chosen = next((index for index, card in enumerate(self.cards) if card.path == chosen), 0)

    def come_back(self) -> None:
        """From a world, which the user may have passed."""
        self.rescan()
        passed = [card for card in self.cards if not card.is_passed and not card.is_recording and has_passed(card.path)]
        for card in passed:
            card.is_passed = True
        if passed:
            self._choose_next(passed[-1])

    def add_folder(self, folder: Path) -> None:
        self._folders.insert(0, folder)
        self._scan()
        self.chosen, self._scroll = 0, 0.0

    def _scan(self) -> None:
        self._courses = course_cards(self._folders, [card for group in self._courses.values() for card in group])
        in_courses = {card.path for group in self._courses.values() for card in group}
        self._own = [card for card in own_cards(self._own) if card.path not in in_courses]

    def _choose_next(self, after: Card | None = None) -> None:
        """The first lesson that is not passed, in that card's group, or else in the first group."""
        group = next(group for group in self.groups.values() if after is None or after in group)
        for card in group:
            card.is_passed = (card.is_lesson and has_passed(card.path)) or card.is_passed
        if coming := _next_in(group):
            self.chosen = self.cards.index(coming)

    def handle(self, event: pygame.Event) -> None:
        if len(self.places) != len(self.cards):
            return  # they are yet to be drawn
        if event.type == pygame.MOUSEWHEEL:
            self._scroll -= event.precise_y * self.places[0].h / 2
        elif event.type in (pygame.MOUSEMOTION, pygame.MOUSEBUTTONDOWN):
            under = pygame.Rect(event.pos, (1, 1)).collidelist(self.places)
            if under >= 0 and self._area.collidepoint(event.pos):
                self.chosen = under
                if event.type == pygame.MOUSEBUTTONDOWN and event.button == pygame.BUTTON_LEFT:
                    self._open_file(self.cards[under].path)
        elif event.type == pygame.KEYDOWN:
            self._press(event.key)

    def update(self, elapsed: float) -> None:
        self._since_scan += elapsed
        # One card is loaded in each frame, so that the window opens at once.
        if waiting := next((card for card in self.cards if not card.title), None):
            waiting.load()
        elif self._since_scan > RESCAN:
            self.rescan()

    def draw(self, window: pygame.Surface) -> None:
        unit, groups = unit_for(window.size), self.groups
        margin, header, footer = round(20 * unit), round(56 * unit), round(38 * unit)
        self._area = area = pygame.Rect(margin, header, window.width - 2 * margin, window.height - header - footer)
        layout = arrange([len(group) for group in groups.values()], area, unit)
        overflow = layout[-1][-1].bottom - area.bottom
        self._scroll = max(min(self._scroll, overflow), 0)
        self.places = [place.move(0, -self._scroll) for group in layout for place in group]
        window.fill(theme.CHROME)
        coming = [_next_in(group) for group in groups.values()]
        for (title, group), (first, *_) in zip(groups.items(), layout, strict=True):
            if group[0].is_lesson:
                title += f"    {sum(card.is_passed for card in group)} of {len(group)} passed"
            corner = (first.x + 2, first.y - self._scroll - 6 * unit)
            text.write(window, title, Style(14 * unit, theme.MUTED, "bold"), area.w, bottomleft=corner)
        for index, (card, place) in enumerate(zip(self.cards, self.places, strict=True)):
            if place.colliderect(window.get_rect()):
                _draw_card(window, place, card, index == self.chosen, unit)
                _draw_badge(window, place, card, any(card is each for each in coming), unit)
        if overflow > 1:
            share = area.h / (area.h + overflow)
            thumb = pygame.Rect(window.width - margin * 0.6, header + self._scroll * share, 5 * unit, area.h * share)
            plate(window, thumb, theme.MUTED, 2)
        window.fill(theme.CHROME, (0, 0, window.width, header))
        window.fill(theme.CHROME, (0, area.bottom + 5 * unit, window.width, footer))
        about = f"{self.cards[self.chosen].path.name}: {self.cards[self.chosen].description}"
        text.write(window, about, Style(13 * unit), area.w, midleft=(margin, window.height - footer / 2 + 2 * unit))
        y = header * 0.55
        left = text.write(window, "Trundle", Style(32 * unit, face="bold"), midleft=(margin, y)).right
        y += 6 * unit
        left = text.write(window, TAGLINE, Style(16 * unit, theme.ACCENT), midleft=(left + margin, y)).right
        right = window.width - margin
        text.write(window, HINT, Style(14 * unit, theme.MUTED), right - left - margin, midright=(right, y))
        self._cards.begin(window, unit, pygame.Rect())
        self.toasts.draw(self._cards)

    def _press(self, key: int) -> None:
        here = self.places[self.chosen]
        if key in (pygame.K_LEFT, pygame.K_RIGHT):
            self._choose(min(max(self.chosen + (1 if key == pygame.K_RIGHT else -1), 0), len(self.places) - 1))
        elif key in (pygame.K_UP, pygame.K_DOWN):
            sign = 1 if key == pygame.K_DOWN else -1
            gaps = [((place.y - here.y) * sign, abs(place.x - here.x), n) for n, place in enumerate(self.places)]
            self._choose(min((gap for gap in gaps if gap[0] > 0), default=(0, 0, self.chosen))[2])
        elif key in (pygame.K_RETURN, pygame.K_KP_ENTER):
            self._open_file(self.cards[self.chosen].path)
        elif key == pygame.K_ESCAPE:
            self._leave()

    def _choose(self, index: int) -> None:
        self.chosen, place = index, self.places[index]
        self._scroll += max(place.bottom - self._area.bottom, 0) + min(place.top - place.h / 3 - self._area.top, 0)


def _next_in(group: list[Card]) -> Card | None:
    return next((card for card in group if card.is_lesson and not card.is_passed), None)


def _draw_badge(window: pygame.Surface, place: pygame.Rect, card: Card, is_next: bool, unit: float) -> None:
    corner = (place.right - 11 * unit, place.y + 11 * unit)
    if card.is_passed:
        centre = (corner[0] - 13 * unit, corner[1] + 13 * unit)
        pygame.draw.aacircle(window, theme.GOOD, centre, 13 * unit)
        tick = icon("tick", round(16 * unit), theme.CHROME)
        window.blit(tick, tick.get_rect(center=centre))
    elif is_next:
        chip(window, "Next", unit, True, topright=corner)


def _draw_card(window: pygame.Surface, place: pygame.Rect, card: Card, is_chosen: bool, unit: float) -> None:
    radius, pad = round(10 * unit), round(6 * unit)
    if is_chosen:
        plate(window, place.inflate(5 * unit, 5 * unit), theme.ACCENT, radius + 2 * unit)
    plate(window, place, theme.PANEL, radius)
    pitch = round(15 * unit)
    lines = min(max(int((place.h - place.w * 0.55 - 34 * unit) // pitch), 0), 3)  # the picture comes first
    frame = pygame.Rect(place.x + pad, place.y + pad, place.w - 2 * pad, place.h - 34 * unit - lines * pitch)
    if card.opening and (card.picture is None or card.picture.size != frame.size):
        card.picture = rounded(frame.size, theme.WHITE, radius // 2).copy()
        card.picture.blit(snapshot(*card.opening, frame.size, 0.6 * unit), (0, 0), None, pygame.BLEND_RGB_MULT)
    if card.picture:
        window.blit(card.picture, frame)
    if card.is_recording and card.picture:
        pygame.draw.aacircle(window, theme.PANEL, frame.center, 16 * unit)
        arrow = icon("play", round(16 * unit), theme.TEXT)
        window.blit(arrow, arrow.get_rect(center=frame.center))
    x, width = place.x + 1.4 * pad, place.w - 2.8 * pad
    y = frame.top if card.is_broken else frame.bottom + 3 * unit
    title = Style(15 * unit, theme.BAD if card.is_broken else theme.TEXT, "bold")
    y = text.write(window, card.title, title, width, topleft=(x, y)).bottom
    style, room = Style(12 * unit, theme.MUTED), int((place.bottom - y) // pitch) if card.is_broken else lines
    for number, line in enumerate(text.wrap(card.description, style, width, room)[:room]):
        text.write(window, line, style, width, topleft=(x, y - 2 * unit + number * pitch))
