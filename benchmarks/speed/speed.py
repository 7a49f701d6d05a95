"""The same scenes in Trundle and in IR-SIM: python benchmarks/speed/speed.py [PYTHON_WITH_IR_SIM]

IR-SIM is no dependency of Trundle. Install `ir-sim` in an environment of its own, and name that environment's Python.
Each scene has 30 boxes and control at 20 Hz. Every robot circles beside a box, and reads every sensor on every tick.
"""

import json
import math
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from trundle._runs.setup import RunSetup

SPEED, TURN_RATE = 0.2, 2.0
BOX = 0.5
ROUNDS = 5
SCENES = {"(a) 9 rays": (1, False), "(b) 360 beams": (1, True), "(c) 100 robots": (100, False)}
IR_SIM = """
import sys, time, irsim, numpy as np
env = irsim.make(sys.argv[1], display=False, disable_all_plot=True, log_level="CRITICAL")
robots, ticks = env.robot_list, int(sys.argv[2])
actions, ids = [np.array([[{speed}], [{turn_rate}]])] * len(robots), list(range(len(robots)))
env.step(actions, ids)
started = time.perf_counter()
for _ in range(ticks):
    env.step(actions, ids)
    for robot in robots:
        robot.get_lidar_scan()
assert not any(robot.collision for robot in robots) and abs(robots[-1].velocity[1, 0]) > 0
print(ticks / 20 / (time.perf_counter() - started))
"""


def boxes(count: int = 30) -> list[tuple[float, float]]:
    """The first 30 stand in a grid. Any more are far away."""
    near = [(2.0 * (n % 6) - 4, 2.0 * (n // 6) - 4) for n in range(30)]
    return near + [(50.0 + 2 * (n % 20), 2.0 * (n // 20)) for n in range(count - 30)]


def starts(count: int) -> list[tuple[float, float, float]]:
    """On each side of a box, circling so that its rays meet the box for a part of each turn."""
    nearest_first = sorted(boxes(), key=lambda box: math.hypot(*box))
    sides = [n * math.pi / 2 for n in range(4)]
    poses = [(x + 0.36 * math.cos(a), y + 0.36 * math.sin(a), a - math.pi / 2) for x, y in nearest_first for a in sides]
    return poses[:count]


def trundle_speed(folder: Path, robots: int, lidar: bool, box_count: int = 30) -> float:
    reading = "read_lidar" if lidar else "read_distances"
    (folder / "bot.py").write_text(f"def step(robot):\n    robot.{reading}()\n    robot.drive({SPEED}, {TURN_RATE})\n")
    text = "".join(f"[[obstacle]]\nbox = [{BOX}, {BOX}]\nat = [{x}, {y}]\n" for x, y in boxes(box_count))
    for x, y, heading in starts(robots):
        text += f'[[robot]]\nmodel = "khepera3"\ncontroller = "bot.py"\nat = [{x}, {y}]\n'
        text += f"heading_deg = {math.degrees(heading)}\n" + 'sensor = [{ kind = "lidar" }]\n' * lidar
    (folder / "world.toml").write_text(text)
    simulation, ticks = RunSetup(str(folder / "world.toml")).start(), max(4000 // robots, 126)
    started = time.perf_counter()
    for _ in range(ticks):
        simulation.step()
    elapsed = time.perf_counter() - started
    assert not simulation.is_over and not any(robot.collisions for robot in simulation.result().robots)
    return ticks / 20 / elapsed


def ir_sim_speed(python: str, folder: Path, robots: int, lidar: bool) -> float:
    sensor = {"name": "lidar2d", "number": 360 if lidar else 9, "range_max": 5 if lidar else 0.27, "angle_range": 6.28}
    body = {"kinematics": {"name": "diff"}, "shape": {"name": "circle", "radius": 0.07}, "vel_max": [1, 3]}
    box = {"name": "rectangle", "length": BOX, "width": BOX}
    world = {
        "world": {"width": 14, "height": 14, "offset": [-6, -6], "step_time": 0.05},
        "robot": [{**body, "state": pose, "goal": [99, 99, 0], "sensors": [sensor]} for pose in starts(robots)],
        "obstacle": [{"shape": box, "state": [x, y, 0]} for x, y in boxes()],
    }
    (folder / "world.yaml").write_text(json.dumps(world))
    code = IR_SIM.format(speed=SPEED, turn_rate=TURN_RATE)
    output = subprocess.check_output([python, "-c", code, "world.yaml", str(max(630 // robots, 63))], cwd=folder)
    return float(output.split()[-1])


def start_up() -> float:
    started = time.perf_counter()
    subprocess.run([sys.executable, "-m", "trundle", "run", "obstacles", "--time", "0.05"], capture_output=True)
    return time.perf_counter() - started


def median_ratio(first, second) -> tuple[float, float, float]:
    """Measured in turns, so that the machine's moods fall on both."""
    pairs = [(first(), second()) for _ in range(ROUNDS)]
    return *map(statistics.median, zip(*pairs, strict=True)), statistics.median(a / b for a, b in pairs)


def main(folder: Path) -> None:
    for name, scene in SCENES.items():
        if sys.argv[1:]:
            ours, theirs, ratio = median_ratio(
                lambda scene=scene: trundle_speed(folder, *scene),
                lambda scene=scene: ir_sim_speed(sys.argv[1], folder, *scene),
            )
            print(f"{name}: Trundle {ours:.1f} and IR-SIM {theirs:.1f} times real time; ratio {ratio:.1f}")
        else:
            print(f"{name}: Trundle {trundle_speed(folder, *scene):.1f} times real time")
    for few in (1, 10):
        ratio = median_ratio(
            lambda n=few: trundle_speed(folder, n, False), lambda n=few: trundle_speed(folder, 10 * n, False)
        )[2]
        print(f"{10 * few} robots cost {ratio:.1f} times as much as {few}")
    ratio = median_ratio(lambda: trundle_speed(folder, 1, True), lambda: trundle_speed(folder, 1, True, 330))[2]
    print(f"300 distant boxes more cost {ratio:.2f} times as much, with the lidar")
    print(f"trundle run starts and ends in {statistics.median(start_up() for _ in range(9)):.2f} s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
