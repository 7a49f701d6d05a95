"""Finds places over the world for cards, so that they hide neither the robot nor each other."""

from collections.abc import Sequence

import pygame

from trundle._render.theme import Color
from trundle._window.widgets.basic import Line, card_picture

LOW = ("midbottom", "midtop", "bottomright", "topright", "bottomleft", "topleft")
HIGH = ("midtop", "midbottom", "topright", "topleft", "bottomright", "bottomleft")
CORNER = ("topright", "topleft", "bottomright", "bottomleft")


class Cards:
    def __init__(self) -> None:
        self.view, self.unit = pygame.Surface((1, 1)), 1.0
        self.shown: dict[str, pygame.Rect] = {}  # in the window's pixels
        self._spots: dict[str, str] = {}
        self._robot = pygame.Rect()

    def begin(self, view: pygame.Surface, unit: float, robot: pygame.Rect) -> None:
        """Called for each picture. `robot` is where that is in the view."""
        self._spots = {name: spot for name, spot in self._spots.items() if name in self.shown}
        self.view, self.unit, self._robot, self.shown = view, unit, robot.move(view.get_abs_offset()), {}

    def show(
        self, name: str, lines: Sequence[Line], width: float, stripe: Color | None = None, spots: Sequence[str] = LOW
    ) -> None:
        room = min(width * self.unit, self.view.width - 24 * self.unit)
        self.place(name, card_picture(lines, self.unit, room, stripe), spots)

    def place(self, name: str, picture: pygame.Surface, spots: Sequence[str]) -> None:
        """It stays where it was for as long as that is clear."""
        whole = self.view.get_rect(topleft=self.view.get_abs_offset())
        area = whole.inflate(-20 * self.unit, -20 * self.unit)
        rects = {spot: picture.get_rect(**{spot: getattr(area, spot)}) for spot in spots}
        for other, rect in self.shown.items():
            gaps = rect.inflate(0, 16 * self.unit)
            rects |= {
                f"above {other}": picture.get_rect(midbottom=gaps.midtop),
                f"below {other}": picture.get_rect(midtop=gaps.midbottom),
            }
        rects = {spot: rect.clamp(whole) for spot, rect in rects.items()}
        earlier = self._spots.get(name)
        self._spots[name] = spot = min(rects, key=lambda spot: (self._harm(rects[spot]), spot != earlier))
        self.shown[name] = rects[spot]
        self.view.blit(picture, rects[spot].move(-whole.x, -whole.y))

    def is_at(self, name: str, pointer: tuple[int, int]) -> bool:
        return name in self.shown and self.shown[name].collidepoint(pointer)

    def _harm(self, rect: pygame.Rect) -> float:
        covered = [rect.clip(other) for other in (self._robot, *self.shown.values())]
        return 10 * covered[0].w * covered[0].h + sum(part.w * part.h for part in covered[1:])
