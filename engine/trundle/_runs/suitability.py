"""Which scripts can drive a robot, judged from their text, so that none of them is run."""

import ast
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from trundle._arduino.files import is_main_tab, is_sketch
from trundle._arduino.source_text import without_words
from trundle._arduino.wiring import Wiring
from trundle._core.inputs import ScriptSource
from trundle._files.bundled import bundled_names, bundled_path
from trundle._files.paths import files_under
from trundle._files.text import read_text
from trundle._runs.agent import Agent
from trundle._runs.controllers import is_controller, role_in
from trundle._scripts.syntax import nodes_in

# For each kind of part, the names that cannot be used without one.
_NEEDS = {
    "ir": "read_distances read_proximity_sensors",
    "encoders": r"read_wheel_encoders Navigator odometry\.update",
    "reflectance": "read_floor_sensors line_darkness analogRead",
    "servo": "set_servo",
    "roller": "set_roller",
    "gripper": "set_gripper",
    "kicker": "robot.kick",
    "radio": "robot.send",
}
_READ_BY_NAME = (
    "gyro",
    "compass",
    "color",
    "light",
    "ultrasonic",
    "bumper",
    "lidar",
    "free_wheel",
    "position_fix",
    "camera",
    "counter",
)


def bundled_scripts_for(agent: Agent) -> list[Path]:
    """Those for which it has every part, and whose facts its briefing has."""
    paths = (bundled_path("controllers", name) for name in bundled_names("controllers"))
    return [path for path in paths if suits(path, agent)]


def suits(script: Path, agent: Agent) -> bool:
    text, model = read_text(script), agent.entry.model
    parts = {sensor.kind for sensor in model.sensors} | {actuator.kind for actuator in model.actuators}
    if is_sketch(script):
        calls = set(re.findall(r"(\w+)\(", without_words(text)))
        return _parts_for(calls) <= parts and is_wired_for(text, model.wiring)
    calls, facts, optional = _uses_in(text)
    return (
        _parts_for(calls) <= parts | optional
        and facts <= vars(agent.briefing).keys() | optional
        and ("range_hits" not in calls or not (parts | optional).isdisjoint(("ir", "lidar")))
        and ("robot.steer" not in calls or model.linkage is not None)
    )


def _parts_for(calls: set[str]) -> set[str]:
    needed = {kind for kind, names in _NEEDS.items() if not calls.isdisjoint(names.split())}
    return needed | {kind for kind in _READ_BY_NAME if f"read_{kind}" in calls}


def _uses_in(text: str) -> tuple[set[str], set[str], set[str]]:
    """What a script calls, what it reads from its briefing, and the sensors and facts that it first looks for."""
    calls, facts, optional = set[str](), set[str](), set[str]()
    indexed: set[ast.AST] = set()
    for node in nodes_in(ScriptSource("", text)):
        match node:
            case ast.Subscript(value=value):
                indexed.add(value)
            case ast.Attribute(value=ast.Attribute(attr="briefing") | ast.Name(id="briefing"), attr=fact):
                facts.add(fact)
            case ast.Call(func=ast.Attribute(attr="sensors_of"), args=[ast.Constant(value=str(kind))]):
                if node not in indexed:
                    optional.add(kind)
            case ast.Call(func=ast.Name(id="hasattr" | "getattr"), args=[_, ast.Constant(value=str(fact)), *_]):
                optional.add(fact)
            case ast.Call(func=ast.Attribute(value=ast.Name(id="robot"), attr=name)):
                calls |= {name, f"robot.{name}"}
            case ast.Call(func=ast.Attribute(attr=name) | ast.Name(id=name)):
                calls.add(name)
    return calls, facts, optional


def is_wired_for(sketch: str, wiring: Wiring | None) -> bool:
    """A sketch for a motor shield cannot drive motors that are on pins, nor the other way round."""
    has_shield = wiring is not None and any(motor.port for side in wiring.motors for motor in side)
    return wiring is not None and has_shield == bool(re.search("MotorShield|AFMotor", sketch))


def scripts_in(folders: Iterable[Path]) -> list[Path]:
    """The user's own controllers, with the newest first. Referees and other modules are left out."""
    found: dict[Path, float] = {}
    for folder in folders:
        with suppress(OSError):
            for file in (file for file in files_under(folder, depth=2) if is_controller(file)):
                if (file.parent / "__init__.py").exists() and file.parent != folder:
                    continue
                if is_main_tab(file) if is_sketch(file) else role_in(file) == "controller":
                    found[file.resolve()] = file.stat().st_mtime
    return sorted(found, key=found.__getitem__, reverse=True)
