"""The script that a user starts from in a world: picked by the task, and fitted to the robot's parts."""

import ast
import json
import re

from trundle._files.bundled import bundled_path, is_lesson
from trundle._files.text import read_text
from trundle._formats.tracks.track import Tape
from trundle._formats.world import World
from trundle._things.patch import Patch

# The first starter whose needs are all met is used. A need is one of the words that `_features` gives.
# A referee is known by what it tells the robots, so that an edited copy of it still gets the same starter.
_STARTERS = (
    ("goal_car", "goal car"),
    ("goal_rush", "task:goal_rush position_fix"),
    ("goal", "goal"),
    ("tiles", "task:visit_targets encoders pivots"),
    ("balls", "balls camera roller encoders pivots"),
    ("game_player", "told:puck told:ring pivots"),
    ("sumo", "told:fighting ranging reflectance pivots"),
    ("maze", "told:cell_size told:goal_cells ranging pivots"),
    ("soccer", "told:ball_color told:rival_goal_color camera pivots"),
    ("sorting", "told:lane told:homes told:home_colors camera color ultrasonic gripper encoders pivots"),
    ("circuit", "road lidar"),
    ("light", "two_eyes"),
    ("line", "markings straddles"),
    ("line_edge", "markings reflectance"),
    ("swarm", "no_task crowd ranging pivots"),
    ("wander", "ranging"),
    ("wander", "bumper"),
    ("line", "straddles"),
    ("square", ""),
)

# The starters are written for the usual parts. These edits, each a pattern and its replacement, fit them to others.
_HITS = r"( +)hits = range_hits\(robot, Pose\(\)\)(.*)"
_BY_SONAR = {
    _HITS: r"""\1hits = []\2
\1for sonar in robot.spec.sensors_of("ultrasonic"):
\1    echo = robot.read_ultrasonic(sonar.name)
\1    if echo < sonar.range:
\1        hits.append(sonar.pose.to_world((echo, 0.0)))"""
}
_BY_BUMPER = {
    _HITS: r"\1hits = [(robot.spec.radius, 0.0)] if robot.read_bumper() else []  # a bump counts as a point just ahead"
}
_BY_FIX = {
    r"\nmemory = Odometry\(\).*\n": "",
    r"pose = memory\.update\(robot\)": """fix = robot.read_position_fix()  # None until the first one comes
    pose = Pose(fix.x, fix.y, fix.heading) if fix else robot.briefing.start""",
}
_BY_COMMANDS = {
    r"pose = memory\.update\(robot\)\n.*": """pose = memory.pose  # measured from the start, so the goal must be too
    angle = pose.bearing_to(robot.briefing.start.to_local(robot.briefing.goal))""",
    r"robot\.drive\(speed, turn\)": r"""\g<0>
    memory.advance(speed * robot.dt, turn * robot.dt)  # with no encoders, trust that it drove as it was told""",
}
_BY_GYRO = {r"turn \* robot\.dt\).*": "robot.read_gyro() * robot.dt)  # with no encoders, trust the speed"}
_IN_REVERSE = {r"robot\.drive\(0\.0, 2\.0\).*": "robot.drive(-SPEED, 2.0)  # a car turns only as it rolls"}
_NO_KICK = {r" +if .*robot\.read_kicker\(\):\n.*\n": ""}


def starter_for(world: World, robot: int, play: str, opens: str | None = None) -> str:
    """`play` is what follows `trundle play` to run it. `opens` is the world for Python's own run, if it needs one."""
    if is_lesson(world.path) and (own := world.path.with_suffix(".py")).is_file():
        text = read_text(own)
        return text if opens else re.sub(r"Robot\(world=.*\)", "Robot()", text)
    features = _features(world, robot)
    name = next(name for name, needs in _STARTERS if features.issuperset(needs.split()))
    text = read_text(bundled_path("starters", name))
    for pattern, replacement in _edits(features).items():
        text = re.sub(pattern, replacement, text)
    if opens is not None:
        text = text.replace("Robot()", f"Robot(world={json.dumps(opens, ensure_ascii=False)})")
    return name_world(_without_unused_imports(text), play)


def name_world(text: str, play: str) -> str:
    """Fills in the command in a starter's docstring, which a backslash or three quotes would break."""
    return text.replace("WORLD_FILE", play.replace("\\", "/").replace('"""', ""))


def _features(world: World, robot: int) -> set[str]:
    """The kinds of the robot's parts, the task, what a referee tells, and the words below."""
    model, task = world.robots[robot].model, world.task and world.task.kind
    parts = {sensor.kind for sensor in model.sensors} | {actuator.kind for actuator in model.actuators}
    across = [model.mount_of(sensor).y for sensor in model.sensors if sensor.kind == "reflectance"]
    is_road = isinstance(world.track, Tape) and world.track.road is not None
    words = {
        "goal": task in ("reach_goal", "goal_rush"),
        "balls": task in ("collect_balls", "ball_duel"),
        "no_task": task is None,
        "crowd": len(world.copies_of(robot)) > 1,
        "markings": world.mat is not None or _has_tape(world) or (world.track is not None and not is_road),
        "two_eyes": {"left", "right"} <= {sensor.name for sensor in model.sensors if sensor.kind == "light"},
        "road": is_road,
        "car": model.linkage is not None,
        "pivots": model.linkage is None,
        "ranging": not parts.isdisjoint(("ir", "lidar", "ultrasonic")),
        "straddles": min(across, default=0) < 0 < max(across, default=0),  # a floor sensor on each side of a line
    }
    return parts | {f"task:{task}"} | _told(world) | {word for word, holds in words.items() if holds}


def _has_tape(world: World) -> bool:
    """Whether a patch is a line, in its file or in what its referee lays out."""
    patches = (call for call in _referees_calls(world, "add") if call.args and ast.unparse(call.args[0]) == "'patch'")
    is_laid = any(keyword.arg == "line" for call in patches for keyword in call.keywords)
    return is_laid or any(patch.line for patch in world.things_of(Patch))


def _told(world: World) -> set[str]:
    return {f"told:{keyword.arg}" for call in _referees_calls(world, "tell") for keyword in call.keywords}


def _referees_calls(world: World, method: str) -> list[ast.Call]:
    """Found without running it."""
    try:
        tree = ast.parse(read_text(world.referee) if world.referee else "")
    except (SyntaxError, ValueError):  # the run reports it
        return []
    calls = (node for node in ast.walk(tree) if isinstance(node, ast.Call))
    return [call for call in calls if isinstance(call.func, ast.Attribute) and call.func.attr == method]


def _edits(features: set[str]) -> dict[str, str]:
    edits: dict[str, str] = {}
    if features.isdisjoint(("ir", "lidar")):
        edits |= _BY_SONAR if "ultrasonic" in features else _BY_BUMPER if "bumper" in features else {}
    if "encoders" not in features:
        edits |= _BY_FIX if "position_fix" in features else _BY_COMMANDS | (_BY_GYRO if "gyro" in features else {})
    if "car" in features:
        edits |= _IN_REVERSE
    if "kicker" not in features:
        edits |= _NO_KICK
    return edits


def _without_unused_imports(text: str) -> str:
    used = {node.id for node in ast.walk(ast.parse(text)) if isinstance(node, ast.Name)}

    def pruned(line: re.Match[str]) -> str:
        names = [name for name in line[2].split(", ") if name in used]
        return f"{line[1]}{', '.join(names)}\n" if names else ""

    return re.sub(r"^(from \S+ import )(.*)\n", pruned, text, flags=re.MULTILINE)
