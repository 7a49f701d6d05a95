"""Makes every keyboard look like a US one to the rest of the window, and names the user's own keys.

Driving keys go by their place, and commands by their letter. A letter that means nothing here, such as a Russian one,
goes by its place too. On a layout such as Dvorak, whose driving places hold commands, driving goes by letter.
"""

import itertools
import string
import unicodedata
from functools import cache

import pygame

from trundle._window.input.keys import ACTUATOR_KEYS, COMMANDS, STEERING

# SDL numbers the places in this order, from KSCAN_A and from KSCAN_MINUS.
_US_KEYS = {
    **dict(zip(itertools.count(pygame.KSCAN_A), map(ord, string.ascii_lowercase + "1234567890"))),
    **dict(zip(itertools.count(pygame.KSCAN_MINUS), map(ord, "-=[]\\#;'`,./"))),
}
_DRIVING = {key for key, command in COMMANDS.items() if command in STEERING} | {key for key, _, _ in ACTUATOR_KEYS}
_DRIVING_PLACES = {place for place, key in _US_KEYS.items() if key in _DRIVING}
_OTHER_COMMANDS = COMMANDS.keys() - _DRIVING
_ALPHABETS = (range(0x21, 0x7F), range(0xA1, 0x700), range(0x900, 0xF00), range(0x10A0, 0x1100))


class Keyboard:
    def __init__(self) -> None:
        self._down: dict[int, int] = {}  # by place, since the layout may change before a key is let go

    def translate(self, event: pygame.Event) -> pygame.Event:
        if event.type in (pygame.KEYMAPCHANGED, pygame.WINDOWFOCUSGAINED):
            _layout.cache_clear()
            name_of.cache_clear()
        elif event.type == pygame.KEYDOWN and (place := event.dict.get("scancode")):
            is_shortcut = event.mod & (pygame.KMOD_CTRL | pygame.KMOD_GUI) and pygame.K_a <= event.key <= pygame.K_z
            self._down[place] = event.key if is_shortcut else _meaning(event.key, place)
            return pygame.Event(event.type, {**event.dict, "key": self._down[place]})
        elif event.type == pygame.KEYUP and event.dict.get("scancode") in self._down:
            return pygame.Event(event.type, {**event.dict, "key": self._down.pop(event.scancode)})
        return event


@cache
def name_of(usual: str) -> str:
    """What is printed on the user's key that does the work of this one of a US keyboard."""
    if len(usual) != 1:
        return usual
    wanted = ord(usual.lower())
    keys = [key for place, key in _layout().items() if _meaning(key, place) == wanted]
    if not keys or wanted in keys:
        return usual
    own = chr(keys[0])
    return own if own in "ςßµ" else own.upper()  # the capitals of these are on other keys


def _meaning(key: int, place: int) -> int:
    if key in _OTHER_COMMANDS or place not in _US_KEYS:
        return key
    if place in _DRIVING_PLACES and _drives_by_place():
        return _US_KEYS[place]
    is_taken = place in _DRIVING_PLACES and chr(_US_KEYS[place]) in map(chr, _layout().values())
    return key if key in _DRIVING or is_taken or pygame.K_a <= key <= pygame.K_z else _US_KEYS[place]


def _drives_by_place() -> bool:
    return _OTHER_COMMANDS.isdisjoint(map(_layout().get, _DRIVING_PLACES))


@cache
def _layout() -> dict[int, int]:
    """The character at each place. pygame tells only the other way round, through the type of `get_pressed`."""
    if not pygame.display.get_init():
        return _US_KEYS
    place_of = pygame.key.ScancodeWrapper(range(512))  # type: ignore[arg-type]
    keys = (key for key in itertools.chain(*_ALPHABETS) if unicodedata.category(chr(key))[0] in "LNPS")
    return {place: key for key in keys if (place := int(place_of[key])) in _US_KEYS}
