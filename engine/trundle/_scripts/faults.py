"""From an exception to a message that names the script's file, its line and the fix."""

import ast
import re
import traceback
from collections.abc import Callable, Iterable
from pathlib import PurePath
from types import CodeType

from trundle._core.errors import InputError, MisuseError, closest, suggest
from trundle._core.frame import Fault
from trundle._core.inputs import ScriptSource
from trundle._files.text import encoding_advice
from trundle._scripts.checks import words
from trundle._scripts.game import Game
from trundle._scripts.hooks import HOW_TO_START, HookError
from trundle._scripts.layout import Layout
from trundle._scripts.pieces import Piece, Player
from trundle._scripts.robot import Robot
from trundle._scripts.runtime.modules import HIDDEN
from trundle._scripts.runtime.watchdog import Overrun
from trundle._scripts.syntax import tree_of

_MOST_FRAMES = 12
_NO_ASYNCIO = "Trundle does not use asyncio. To let time pass, write await robot.wait(seconds)."
_LOOPS_MUST_WAIT = "A loop in run needs an await, such as await robot.tick(), and step must return."
_MOVE_INTO_RUN = "Move this into async def run(robot)."
_NO_TIME = "That call takes no time, so remove the await."
_USE_MEMORY = "To keep a value from tick to tick, make it a field of memory."
_NO_BRACKETS = "A call has no brackets here. Write them after its name, as in robot.read_distances()."
_NOUNS = {"Game": "the game", "Piece": "a thing", "Player": "a robot in a game", "Layout": "the world in build()"}
_NOT_IN_GAME = rf"'({'|'.join(_NOUNS)})' object has no attribute '(\w+)'"
_HINTS = {
    "outside async function": f"Only an async def can await. {_MOVE_INTO_RUN}",
    "'await' outside function": _MOVE_INTO_RUN,
    "used in 'await' expression": _NO_TIME,
    "can't be awaited": _NO_TIME,
    "'method' object is not": _NO_BRACKETS,
    "'method' and '": _NO_BRACKETS,
    "' and 'method'": _NO_BRACKETS,
    "Robot.__init__()": "Write robot = Robot(). The world's file says which motors and sensors it has.",
    "has no attribute 'sleep_ms'": "Write time.sleep(0.5) for 500 milliseconds.",
    "no running event loop": _NO_ASYNCIO,
    "invalid character": "Type it again: word processors replace quotes and dashes with ones that Python refuses.",
    "use of tabs and spaces": "Indent every line with four spaces, and no tabs.",
    "cannot access local variable": _USE_MEMORY,
    "' is read-only": "That is a method. Call it with brackets, as in robot.drive(0.2).",
    "'float' object is not callable": "That is a number already, so leave out the brackets, as in robot.time.",
    "'float' object cannot be interpreted as an integer": "Make it a whole number, as in range(round(COUNT)).",
    "Layout.add() takes": 'Give each key by its name, as in world.add("patch", circle=0.1).',
    "drive() got an unexpected": "It takes speed and turn_rate. For each side's own, use set_motor_power(left, right).",
    "missing 1 required positional argument: 'speed'": "Write robot.drive(0.2), with a small r and a speed in m/s.",
    "'Robot' object is not subscriptable": "Only a referee can look things up. Name that in the world's [task].",
    "coroutine ignored GeneratorExit": "No time passes once the run has ended, so a finally cannot await.",
}
_OWN_VALUE = (
    "To keep a value of your own, put a variable called memory at the top of the script, not on the robot: "
    'write memory = {"count": 0} there, and memory["count"] += 1 in step or run.'
)
# The advice above is for `run` and `step`. This is what each piece of it becomes for a plain script.
_NO_AWAIT = "A script that makes its own Robot() needs no async and no await. Remove them."
_IN_A_PLAIN_SCRIPT = {
    _LOOPS_MUST_WAIT: "Put time.sleep(0.05) inside the loop.",
    f"Only an async def can await. {_MOVE_INTO_RUN}": _NO_AWAIT,
    _MOVE_INTO_RUN: _NO_AWAIT,
    _NO_TIME: _NO_AWAIT,
    "Write await before it, inside an async def such as run.": _NO_AWAIT,
    _USE_MEMORY: "To change a variable from outside the function, start the function with a line such as: global count",
    _OWN_VALUE: "To keep a value of your own, use an ordinary variable, as in count = 0.",
    "await robot.wait(seconds), inside async def run(robot)": "time.sleep(seconds)",
    "await robot.wait(seconds)": "time.sleep(seconds)",
}
_LIST_AS_NUMBER = (
    r"(instances of|operand type\(s\) for \S+) ('(list|tuple)' and '(float|int)'|'(float|int)' and '(list|tuple)')"
)
_WAITS_FOR_A_THREAD = r"\b(?!robot\.|game\.)\w[\w.]*\.(join|wait|get|acquire|result|pause)\((?=\s*\d*\.?\d*\s*\))"
_LISTS = r"read_(distances|proximity_sensors|floor_sensors|lidar|wheel_encoders)\(\)"
# What other robot libraries call their methods, and what does that job here.
_EQUIVALENTS = {
    "back|reverse": "robot.drive(-0.2), with a negative speed in m/s",
    "dist|prox|range|sonar|ultra": "robot.read_distances()",
    "encoder": "robot.read_wheel_encoders()",
    "line|reflect|light|floor": "robot.read_floor_sensors()",
    "motor|wheel|power|pwm|tank": "robot.drive(speed, turn_rate), or robot.set_motor_power(left, right)",
    "left|right|turn|spin|rotate|steer": "robot.drive(0.0, 1.0), with the turn rate in rad/s, left positive",
    "forward|^fd$|move|^go|straight|speed|velocity|ahead|^run": "robot.drive(0.2), with the speed in m/s",
    "sleep|delay|pause": "await robot.wait(seconds), inside async def run(robot)",
    "brake|halt|^off$": "robot.stop()",
    "pos|^[xy]$|heading|angle|locat": "Odometry from trundle.control: a robot is not told where it is",
}
_OTHER_LIBRARIES = (
    "controller",
    "gpiozero",
    "pybricks",
    "ev3dev2",
    "microbit",
    "machine",
    "RPi",
    "sr",
    "jetbot",
    "rospy",
)


def foreign_await() -> MisuseError:
    return MisuseError(_NO_ASYNCIO)


def describe(
    error: BaseException,
    source: ScriptSource,
    timeout: float,
    current_line: Callable[[CodeType, int], int],
    is_plain: bool,
) -> Fault:
    """`current_line` says where a line of code that was compiled before the last reload stands now."""
    if isinstance(error, HookError | TypeError | AttributeError) and (at := _robot_without_brackets(source)):
        return fault_at(
            [(source.file, at, "")], "Robot has no brackets here, so no robot is made. Write Robot().", source
        )
    if isinstance(error, HookError):
        return fault_at([(source.file, error.line, "")], str(error), source)
    files = {part.file for part in (source, *source.helpers.values())}
    places = [
        (frame.f_code.co_filename, current_line(frame.f_code, line), frame.f_code.co_name)
        for frame, line in traceback.walk_tb(error.__traceback__)
        if frame.f_code.co_filename in files and line is not None
    ]
    if isinstance(error, SyntaxError) and error.filename in files:
        places.append((error.filename or source.file, error.lineno or 1, ""))
    fault = fault_at(places, "", source)
    line = fault.trace[-1] if places else ""
    message = _message(error, timeout, line, bool(places) and places[0][2] == "<module>" and not is_plain)
    for usual, plain in _IN_A_PLAIN_SCRIPT.items() if is_plain else ():
        message = message.replace(usual, plain)
    at = fault.line if places or not isinstance(error, MisuseError) else None
    return Fault(fault.file, at, words(message), fault.trace)


def _robot_without_brackets(source: ScriptSource) -> int | None:
    """The line of a `robot = Robot`."""
    for node in tree.body if (tree := tree_of(source.text)) else ():
        match node:
            case ast.Assign(targets=[ast.Name(id=name)], value=ast.Name(id="Robot") | ast.Attribute(attr="Robot")):
                if name.islower():
                    return node.lineno
    return None


def fault_at(places: list[tuple[str, int, str]], message: str, source: ScriptSource) -> Fault:
    """`places` are the file, line and function of each of the script's own frames, outermost first."""
    texts = {part.file: part.text.split("\n") for part in (source, *source.helpers.values())}
    trace = []
    for file, line, function in places[-_MOST_FRAMES:]:
        trace.append(f"{PurePath(file).name}:{line}" + (f", in {function}" if function else ""))
        trace += [f"    {text.strip()}" for text in texts.get(file, [])[line - 1 : line]]
    file, line, _ = places[-1] if places else (source.file, 1, "")
    return Fault(file, line, words(message), tuple(trace))


def _message(error: BaseException, timeout: float, line: str, is_loading: bool) -> str:
    if isinstance(error, Overrun) and (call := re.search(_WAITS_FOR_A_THREAD, line)):
        advice = (
            "Nothing moves meanwhile. Do the work in the script's own loop, and wait with await robot.wait(seconds)."
        )
        return f"{call[0]}) has waited for {timeout:g} s on the computer's clock. {advice}"
    if isinstance(error, Overrun) and is_loading:
        return f"this looks like an endless loop: the top of the script ran for {timeout:g} s. {HOW_TO_START}"
    if isinstance(error, SyntaxError) and (advice := encoding_advice(line)):
        return f"the script {advice}"
    if isinstance(error, Overrun):
        return (
            f"this looks like an endless loop: the script ran for {timeout:g} s without letting the robot move. "
            f"{_LOOPS_MUST_WAIT} If the script is only slow, raise --script-timeout."
        )
    if isinstance(error, SystemExit):
        return "the script called exit(). To end the run, call robot.finish()."
    if isinstance(error, MisuseError | InputError):
        return str(error)
    try:
        text = str(error.msg if isinstance(error, SyntaxError) else error)
    except Exception:  # the script's own exception class may be at fault too
        text = ""
    message = f"{type(error).__name__}: {text}" if text else type(error).__name__
    message = message.replace(HIDDEN, "")
    if isinstance(error, NameError) and (statement := _import_for(error.name or "")):
        return f"{message}. Add this at the top of the script: {statement}"
    if isinstance(error, NameError) and error.name == "robot" and is_loading:
        return f"{message}. {HOW_TO_START}"
    if isinstance(error, NameError) and error.name in ("true", "false", "none"):
        return f"{message}. Python writes it with a capital: {error.name.title()}"
    if isinstance(error, ModuleNotFoundError) and error.name in _OTHER_LIBRARIES:
        return f"{message}. That library is for another kind of robot. {HOW_TO_START}"
    if isinstance(error, AttributeError | ImportError) and (hidden := re.search(rf"'{HIDDEN}(\w+)'", text)):
        return f"{message}. Your own {hidden[1]}.py hides Python's. Rename it."
    if isinstance(error, TypeError) and re.search(_LIST_AS_NUMBER, text):
        if call := re.search(rf"[\w.]*{_LISTS}", line):
            advice = f"Pick one, as in {call[0]}[0], or take the smallest, as in min({call[0]})."
            return f"{message}. {call[0]} gives several numbers, one for each sensor. {advice}"
        advice = "Pick one, as in distances[0], or take the smallest, as in min(distances)."
        return f"{message}. One side is a list of several numbers. {advice}"
    if isinstance(error, AttributeError) and re.search(
        r"has no attribute '_(pace|connection|driven|spec|briefing)'", text
    ):
        return "this robot is not connected. Make super().__init__() the first line of your class's __init__."
    if isinstance(error, AttributeError) and (missing := re.match(r"'Robot' object has no attribute '(\w+)'", text)):
        return f"AttributeError: the robot has no '{missing[1]}'. {_robot_advice(missing[1], line)}"
    if isinstance(error, AttributeError) and text.startswith("'Game' object has no attribute 'points'"):
        return "AttributeError: points belong to a robot, not to the game. Write game.robots[0].points = 10."
    if isinstance(error, AttributeError) and (missing := re.match(_NOT_IN_GAME, text)):
        owner = {"Game": Game, "Piece": Piece, "Player": Player, "Layout": Layout}[missing[1]]
        return f"AttributeError: {_NOUNS[missing[1]]} has no '{missing[2]}'. {_game_advice(owner, missing[2], line)}"
    if isinstance(error, AttributeError) and re.match(r"property '\w+' of '(Piece|Player)' object has no setter", text):
        return f"{message}. To change where it is or how it moves, call its move_to() or set_velocity()."
    if hint := next((hint for phrase, hint in _HINTS.items() if phrase in text), None):
        return f"{message.rstrip('.')}. {hint}"
    if isinstance(error, AttributeError | NameError) and (match := closest(error.name or "", _names_near(error))):
        return f"{message.rstrip('.')}. Did you mean '{match}'?"
    return message


def _robot_advice(name: str, line: str) -> str:
    known = [name for name in dir(Robot) if not name.startswith("_")]
    if match := closest(name, known, 0.8):
        return f"Did you mean '{match}'?"
    if name in ("succeed", "fail", "win", "robots", "things", "metrics", "score"):
        return "That is a referee's, which a world names in its [task]. A robot's script cannot judge the game."
    if name in ("speed", "velocity", "turn_rate"):
        return f"To move, call robot.drive(speed, turn_rate). {_OWN_VALUE}"
    if name == "memory" or re.search(rf"\.{name}\s*[-+*/]?=(?!=)", line):
        return _OWN_VALUE
    plain = re.sub(r"(?<!^)(?=[A-Z])", "_", name).lower()
    if call := next((call for pattern, call in _EQUIVALENTS.items() if re.search(pattern, plain)), None):
        return f"Use {call}."
    return suggest(name, known) if re.search(rf"\.{name}\s*\(", line) or closest(name, known) else _OWN_VALUE


def _game_advice(owner: type, name: str, line: str) -> str:
    known = [name for name in dir(owner) if not name.startswith("_")]
    if owner is Layout:
        return "There is no game yet: use that in run or step." if name in dir(Game) else suggest(name, known)
    if name in ("x", "y", "heading"):
        return f"Use its pose.{name}."
    if name in ("score", "mark", "marks", "grade") and "points" in known:
        return "To give it points, write: robot.points += 1"
    if not closest(name, known, 0.8) and (name == "memory" or re.search(rf"\.{name}\s*[-+*/]?=(?!=)", line)):
        return _OWN_VALUE.replace(", not on the robot", "")
    if owner is not Piece and name in dir(Robot):
        return "That is a controller's. A referee sees the game: is this script named in the wrong place?"
    return suggest(name, known)


def _import_for(name: str) -> str | None:
    if name == "sleep":
        return "from time import sleep"
    if name in ("math", "random", "time", "itertools", "statistics"):
        return f"import {name}"
    homes = {"dataclass": "dataclasses", "field": "dataclasses", "Enum": "enum", "Robot": "trundle", "param": "trundle"}
    homes |= dict.fromkeys(("Game", "Layout", "Piece", "Player", "Pose"), "trundle")
    homes |= dict.fromkeys(("PID", "Odometry", "Navigator", "StateMachine", "clamp", "wrap_angle"), "trundle.control")
    return f"from {homes[name]} import {name}" if name in homes else None


def _names_near(error: AttributeError | NameError) -> Iterable[str]:
    if isinstance(error, AttributeError):
        names = dir(error.obj)
    else:
        frame = list(traceback.walk_tb(error.__traceback__))[-1][0]
        names = [*frame.f_locals, *frame.f_globals]
    return [name for name in names if not name.startswith("_") and name != error.name]
