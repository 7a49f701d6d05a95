"""Robots that wander among boxes and each other, in Trundle and in Enki.

python benchmarks/speed/wander.py [PYTHON_WITH_ENKI]

Enki is no dependency of Trundle. On Debian, install python3-enki2 and name /usr/bin/python3.
The robots stand on a square grid 0.35 m apart inside walls, with a 15 cm box on one place in six. Each reads its IR
sensors at 20 Hz, and turns away from what is near. Enki's robots are Thymios, its nearest to a Khepera III in size.
"""

import itertools
import json
import math
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from random import Random

from speed import median_ratio
from trundle._runs.setup import RunSetup

PITCH, BOX = 0.35, 0.15
WANDERER = """
def step(robot):
    d = robot.read_distances()
    if min(d[2:6]) < 0.06:
        robot.drive(0.0, 3.0)
    else:
        robot.drive(0.15, 8 * (d[2] + d[3] - d[4] - d[5]))
"""
ENKI = """
import json, sys, time, pyenki
side, robots, boxes, ticks = json.load(sys.stdin)
class Wanderer(pyenki.Thymio2):
    def controlStep(self, dt):
        d = self.proximitySensorDistances
        if min(d[:5]) < 6:
            self.leftSpeed, self.rightSpeed = -13.0, 13.0
        else:
            turn = 0.35 * (d[0] + d[1] - d[3] - d[4])
            self.leftSpeed, self.rightSpeed = 15 - turn, 15 + turn
world, things = pyenki.World(100 * side, 100 * side), []
for place in robots + boxes:
    things.append(thing := Wanderer() if place in robots else pyenki.RectangularObject(15, 15, 10, -1))
    thing.pos, thing.angle = (100 * (place[0] + side / 2), 100 * (place[1] + side / 2)), place[2]
    world.addObject(thing)
start, started = things[0].pos, time.perf_counter()
for _ in range(ticks):
    world.step(0.05, 5)
print(ticks / 20 / (time.perf_counter() - started))
assert things[0].pos != start
"""
VARIANTS = {
    "noise": ("override.ir.noise = 0.002\n", ""),
    "a patch": ("", "[[patch]]\ncircle = 1.0\nfriction = 0.4\n"),
    "motors that stall": ("override.motor.max_torque = 0.03\n", ""),
    "mecanum wheels": ("", ""),
}
MECANUM = [(x, y, -45 if x * y > 0 else 45) for x in (0.03, -0.03) for y in (0.044, -0.044)]


def layout(count):
    """The arena's side, and the poses of the robots and of the boxes."""
    across, random = math.ceil(math.sqrt(count * 6 / 5 + 1)), Random(0)
    steps = [(n - (across - 1) / 2) * PITCH for n in range(across)]
    places = [(x, y, random.uniform(-math.pi, math.pi)) for x, y in itertools.product(steps, steps)]
    robots = [place for number, place in enumerate(places) if number % 6 != 1][:count]
    return across * PITCH, robots, [(x, y, 0.0) for x, y, _ in places[1::6]]


def ticks_for(count):
    return max(20_000 // count, 200) if count > 1 else 8000


def start(folder, count, variant=""):
    side, robots, boxes = layout(count)
    keys, text = VARIANTS.get(variant, ("", ""))
    model = RunSetup("obstacles").pack()[1].files[-1].read_text()
    if variant == "mecanum wheels":
        wheels = ", ".join(f"{{ at = [{x}, {y}], radius = 0.021, roller_deg = {slant} }}" for x, y, slant in MECANUM)
        model = f"{model[: model.index('wheel = [')]}wheel = [{wheels}]\n{model[model.index('sensor = [') :]}"
    (folder / "model.toml").write_text(model)
    (folder / "bot.py").write_text(WANDERER)
    text += f"[arena]\nsize = [{side}, {side}]\n"
    text += "".join(f"[[obstacle]]\nbox = [{BOX}, {BOX}]\nat = [{x}, {y}]\n" for x, y, _ in boxes)
    for x, y, heading in robots:
        text += f'[[robot]]\nmodel = "model.toml"\ncontroller = "bot.py"\nat = [{x}, {y}]\n'
        text += f"heading_deg = {math.degrees(heading)}\n{keys}"
    (folder / "world.toml").write_text(text)
    return RunSetup(str(folder / "world.toml")).start()


def trundle_speed(folder, count, variant=""):
    simulation, ticks = start(folder, count, variant), ticks_for(count)
    started = time.perf_counter()
    for _ in range(ticks):
        simulation.step()
        assert not simulation.is_over
    elapsed = time.perf_counter() - started
    assert sum(robot.distance for robot in simulation.result().robots) > 0.02 * count * ticks / 20
    return ticks / 20 / elapsed


def enki_speed(python, count):
    scene = json.dumps([*layout(count), ticks_for(count) // (1 + 4 * (count > 500))])
    return float(subprocess.check_output([python, "-c", ENKI], input=scene, text=True))


def peak_memory(folder):
    """Megabytes for a whole `trundle run` of 100 robots with noisy sensors."""
    start(folder, 100, "noise")
    code = (
        "import trundle; trundle.load('world.toml', time_limit=20).run();"
        "print([line for line in open('/proc/self/status') if 'VmHWM' in line][0].split()[1])"
    )
    return int(subprocess.check_output([sys.executable, "-c", code], cwd=folder)) / 1000


def main(folder):
    for count in (1, 10, 100, 1000) if sys.argv[1:] else ():
        ours, theirs, ratio = median_ratio(
            lambda n=count: trundle_speed(folder, n), lambda n=count: enki_speed(sys.argv[1], n)
        )
        print(
            f"{count} robots: Trundle {ours:.1f} and Enki {theirs:.1f} times real time; ratio {ratio:.2f}", flush=True
        )
    ratio = median_ratio(lambda: trundle_speed(folder, 100), lambda: trundle_speed(folder, 1000))[2]
    print(f"1,000 robots cost {ratio:.1f} times as much as 100")
    for name in VARIANTS:
        ratio = median_ratio(lambda: trundle_speed(folder, 100), lambda v=name: trundle_speed(folder, 100, v))[2]
        print(f"100 robots with {name} cost {ratio:.2f} times as much")
    if sys.platform == "linux":
        print(f"100 robots with noise need {peak_memory(folder):.0f} MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
