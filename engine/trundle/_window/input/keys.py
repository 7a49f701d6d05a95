"""The one table of commands, for the key handler, the toolbar, the menu and the help. Keys are a US keyboard's."""

from enum import Enum

import pygame

from trundle._parts.actuators import ACTUATORS


class Command(Enum):
    FORWARD = ("Drive", "Forward", "Up, W", pygame.K_UP, pygame.K_w)
    BACK = ("Drive", "Back", "Down, S", pygame.K_DOWN, pygame.K_s)
    LEFT = ("Drive", "Turn left", "Left, A", pygame.K_LEFT, pygame.K_a)
    RIGHT = ("Drive", "Turn right", "Right, D", pygame.K_RIGHT, pygame.K_d)
    STRAFE_LEFT = ("Drive", "Sideways, left", "Q", pygame.K_q)
    STRAFE_RIGHT = ("Drive", "Sideways, right", "E", pygame.K_e)
    HURRY = ("Drive", "Twice as fast", "Left Shift", pygame.K_LSHIFT)
    MANUAL = ("Drive", "Keep manual control", "M", pygame.K_m)
    RACE = ("Drive", "Race", "5", pygame.K_5, pygame.K_KP5)
    NEXT_ROBOT = ("Drive", "Select the next robot", "Tab", pygame.K_TAB)

    PAUSE = ("Run", "Pause or play", "Space", pygame.K_SPACE)
    STEP = ("Run", "Step one tick", ".", pygame.K_PERIOD)
    STEP_BACK = ("Run", "Step back", ",", pygame.K_COMMA)
    RESUME = ("Run", "Resume from the past", "Enter", pygame.K_RETURN, pygame.K_KP_ENTER)
    RESET = ("Run", "Restart", "R", pygame.K_r)
    NEW_SEED = ("Run", "New seed", "N", pygame.K_n)
    REALISM = ("Run", "Realistic, ideal or as written", "2", pygame.K_2, pygame.K_KP2)
    SLOWER = ("Run", "Slower", "[, PgDn", pygame.K_LEFTBRACKET, pygame.K_PAGEDOWN)
    FASTER = ("Run", "Faster", "], PgUp", pygame.K_RIGHTBRACKET, pygame.K_PAGEUP)
    REAL_TIME = ("Run", "Real-time speed", "1", pygame.K_1, pygame.K_KP1)
    GALLERY = ("Run", "Back to the worlds", "Esc", pygame.K_ESCAPE)

    ZOOM_IN = ("View", "Zoom in", "+", pygame.K_PLUS, pygame.K_EQUALS, pygame.K_KP_PLUS)
    ZOOM_OUT = ("View", "Zoom out", "-", pygame.K_MINUS, pygame.K_KP_MINUS)
    FIT = ("View", "Fit the world", "0, Home", pygame.K_0, pygame.K_KP0, pygame.K_HOME)
    FOLLOW = ("View", "Follow the robot", "C", pygame.K_c)
    TRAIL = ("View", "Trail", "T", pygame.K_t)
    RAYS = ("View", "Sensor rays", "Y", pygame.K_y)
    DRAWINGS = ("View", "Script's drawings", "U", pygame.K_u)
    PREVIEW = ("View", "Preview", "P", pygame.K_p)
    PANEL = ("View", "Side panel", "I", pygame.K_i)
    GOAL = ("View", "What to do", "8", pygame.K_8, pygame.K_KP8)
    HINT = ("View", "A hint", "9", pygame.K_9, pygame.K_KP9)
    MENU = ("View", "Menu", "7", pygame.K_7, pygame.K_KP7)
    HELP = ("View", "All the keys", "H, F1", pygame.K_h, pygame.K_F1)

    WRITE = ("Make", "Write my own script", "3", pygame.K_3, pygame.K_KP3)
    CHOOSE = ("Make", "Choose the controller", "4", pygame.K_4, pygame.K_KP4)
    EDIT = ("Make", "Edit the world", "B", pygame.K_b)
    DELETE = ("Make", "Delete", "Del", pygame.K_DELETE, pygame.K_BACKSPACE)
    UNDO = ("Make", "Undo", "Ctrl+Z")
    REDO = ("Make", "Redo", "Ctrl+Y")
    SAVE = ("Make", "Save the world", "Ctrl+S")
    WRITE_BACK = ("Make", "Keep the sliders' values", "O", pygame.K_o)
    GIF = ("Make", "Start or stop a GIF", "G", pygame.K_g)
    CLIP = ("Make", "Save a clip", "6", pygame.K_6, pygame.K_KP6)
    PICTURE = ("Make", "Save a picture", "K", pygame.K_k)
    RECORD = ("Make", "Save a recording", "V", pygame.K_v)

    def __init__(self, group: str, description: str, key_names: str, *keys: int) -> None:
        self.group = group
        self.description = description
        self.key_names = key_names.split(", ")
        self.keys = keys


COMMANDS = {key: command for command in Command for key in command.keys}
# Pairs of opposite commands, in the order of the fields of Steer.
AXES = (
    (Command.FORWARD, Command.BACK),
    (Command.LEFT, Command.RIGHT),
    (Command.STRAFE_LEFT, Command.STRAFE_RIGHT),
)
# Each is a key that works an actuator, the actuator's kind, and its command. Two kinds may share a key.
ACTUATOR_KEYS = [(ord(key), kind, command) for kind, part in ACTUATORS.items() for key, command in part.keys.items()]
ACTUATOR_HELP = [(part.help, [key.upper() for key in part.keys]) for part in ACTUATORS.values() if part.keys]
# When two people drive, these keys are the second one's. Each stands for some of the first one's.
SECOND_PLAYER = {
    pygame.K_UP: "w",
    pygame.K_DOWN: "s",
    pygame.K_LEFT: "a",
    pygame.K_RIGHT: "d",
    pygame.K_RSHIFT: "zf",
    pygame.K_SLASH: "x",
    pygame.K_END: "x",
}
STEERING = {Command.HURRY, *(command for axis in AXES for command in axis)}
REPEATING = {Command.STEP, Command.STEP_BACK, Command.UNDO, Command.REDO, Command.ZOOM_IN, Command.ZOOM_OUT}
MOUSE_HELP = (
    ("Drive", "Select a robot", "Click"),
    ("View", "Pan", "Drag"),
    ("View", "Zoom at the pointer", "Wheel"),
    ("Make", "Move a robot or a thing", "Drag"),
    ("Make", "Turn it", "Right drag"),
)
WITH_CONTROL = {pygame.K_z: Command.UNDO, pygame.K_y: Command.REDO, pygame.K_s: Command.SAVE}


def command_for(key: int, modifiers: int) -> Command | None:
    """The command for a key press. Modifiers matter: Ctrl-S must not reverse the robot. On a Mac, Cmd acts as Ctrl."""
    if modifiers & (pygame.KMOD_CTRL | pygame.KMOD_GUI):
        return Command.REDO if key == pygame.K_z and modifiers & pygame.KMOD_SHIFT else WITH_CONTROL.get(key)
    return None if modifiers & pygame.KMOD_ALT else COMMANDS.get(key)


def drives(key: int, modifiers: int, has_two_players: bool) -> bool:
    if modifiers & (pygame.KMOD_CTRL | pygame.KMOD_GUI | pygame.KMOD_ALT):
        return False
    is_the_seconds = has_two_players and key in SECOND_PLAYER
    return is_the_seconds or any(key == own for own, _, _ in ACTUATOR_KEYS) or COMMANDS.get(key) in STEERING
