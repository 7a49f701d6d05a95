"""Which scripts can drive a robot, judged from their text, so that none of them is run."""

import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from trundle._arduino.files import is_main_tab, is_sketch
from trundle._arduino.wiring import Wiring
from trundle._files.bundled import bundled_names, bundled_path
from trundle._files.paths import files_under
from trundle._files.text import read_text
from trundle._runs.agent import Agent
from trundle._runs.controllers import is_controller, role_in

# For each kind of part, the names that cannot be used without one.
_NEEDS = {
    "ir": "read_distances|read_proximity_sensors",
    "encoders": r"read_wheel_encoders|Navigator|odometry\.update",
    "reflectance": "read_floor_sensors|line_darkness|analogRead",
    "servo": "set_servo",
    "roller": "set_roller",
    "gripper": "set_gripper",
    "kicker": r"robot\.kick",
    "radio": r"robot\.send",
}
_READS = re.compile(r"\.read_(gyro|compass|color|ultrasonic|bumper|lidar|free_wheel|position_fix|camera|counter)\(")
_ASKS_FOR = re.compile(r'sensors_of\("(\w+)"\)(?!\[)')  # a script that looks for a sensor can do without it
_FACTS = re.compile(r"briefing\.(\w+)")


def bundled_scripts_for(agent: Agent) -> list[Path]:
    """Those for which it has every part, and whose facts its briefing has."""
    paths = (bundled_path("controllers", name) for name in bundled_names("controllers"))
    return [path for path in paths if suits(path, agent)]


def suits(script: Path, agent: Agent) -> bool:
    text, model = read_text(script), agent.entry.model
    needed = {kind for kind, names in _NEEDS.items() if re.search(rf"\b({names})\(", text)} | {*_READS.findall(text)}
    optional = {*_ASKS_FOR.findall(text)}
    parts = {sensor.kind for sensor in model.sensors} | {actuator.kind for actuator in model.actuators} | optional
    facts = {fact for fact in _FACTS.findall(text) if f'briefing, "{fact}"' not in text}  # as hasattr makes optional
    return (
        needed <= parts
        and ("range_hits(" not in text or not parts.isdisjoint(("ir", "lidar")))
        and all(hasattr(agent.briefing, fact) for fact in facts)
        and (model.linkage is not None or "robot.steer(" not in text)
        and (not is_sketch(script) or is_wired_for(text, model.wiring))
    )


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
