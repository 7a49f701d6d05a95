"""What a plain script costs beside its `step` twin, how fast a loop that only polls runs, and memory over reloads."""

import gc
import operator
import statistics
import tempfile
import time
import tracemalloc
from functools import partial
from pathlib import Path

from trundle._core.inputs import Revise, ScriptSource
from trundle._runs.setup import RunSetup

PLAIN = "import time\nfrom trundle import Robot\nrobot = Robot()\n"
PID_LINE = """
from trundle import Robot, param
from trundle.control import PID, is_leaving_corner, line_darkness

POWER = param(0.15, 0.06, 0.8)
KP = param(0.3, 0.0, 1.5)
KD = param(0.005, 0.0, 0.05)

robot = Robot()
memory = PID()
sides = [sensor.y for sensor in robot.spec.floor_sensors]

while is_leaving_corner(robot):
    robot.set_motor_power(POWER, POWER)
    robot.tick()

while True:
    widest = max(map(abs, sides))
    error = 0.0
    for dark, side in zip(line_darkness(robot), sides, strict=True):
        error += dark * side / widest
    turn = memory.update(error, robot.dt, KP, 0.0, KD, limit=1.0)
    robot.set_motor_power(POWER - turn, POWER + turn)
    robot.plot("error", error)
    robot.plot("turn", turn)
    robot.tick()
"""
AVOID = """
    if min(robot.read_distances()[2:6]) < 0.08:
        robot.drive(0.0, 2.0)
    else:
        robot.drive(0.2)
"""
# For each world, the plain script and its twin, as text or by its bundled name.
TWINS = [
    ("line", PID_LINE, "pid_line"),
    ("sandbox", f"{PLAIN}while True:{AVOID}    robot.tick()", f"def step(robot):{AVOID}"),
    ("sandbox", f"{PLAIN}while True:{AVOID}    time.sleep(0.05)", f"def step(robot):{AVOID}"),
]
POLLS = {
    "sandbox": "min(robot.read_distances()) >= 0",
    "line": "robot.read_floor_sensors()[0] >= 0",
    "line-contest": "robot.read_floor_sensors()[0] >= 0",
    "kit-car": "robot.read_ultrasonic() >= 0",
    "circuit": "robot.read_lidar()[0] >= 0",
}


def start(folder, world, script):
    if "\n" in script:
        (folder / "bot.py").write_text(script)
    return RunSetup(world, str(folder / "bot.py") if "\n" in script else script, time_limit=40).start()


def costs(folder, world, *scripts):
    """Real seconds for each simulated one. The runs take short turns, so that the machine's moods fall on all."""
    simulations, spent = [start(folder, world, script) for script in scripts], [0.0] * len(scripts)
    while not any(simulation.is_over for simulation in simulations):
        for index, simulation in enumerate(simulations):
            started = time.perf_counter()
            for _ in range(50):
                simulation.step()
            spent[index] += time.perf_counter() - started
    assert all(simulation.result().outcome != "error" and simulation.time > 1 for simulation in simulations)
    return [seconds / simulation.time for seconds, simulation in zip(spent, simulations, strict=True)]


def growth(folder, reloads=1000):
    """Kilobytes gained in the first reloads, while caches fill, and in as many more. The journal is left out."""
    text = PLAIN + "memory = [0]\ntable = list(range(2000))\nclass Own: pass\nwhile True:\n    time.sleep({})\n"
    simulation, sizes = start(folder, "sandbox", text.format(1)), []
    simulation.time_limit = None
    tracemalloc.start()
    for number in range(2 * reloads + 1):
        if number % reloads == 0:
            simulation.journal.clear()
            gc.collect()
            sizes.append(tracemalloc.get_traced_memory()[0] / 1000)
        simulation.apply(Revise(0, ScriptSource(str(folder / "bot.py"), text.format(1 + number / 1e4))))
        simulation.step()
        simulation.take_events()
    tracemalloc.stop()
    return sizes[1] - sizes[0], sizes[2] - sizes[1]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        measure = partial(costs, Path(name))
        for world, plain, twin in TWINS:
            ratio = statistics.median(operator.truediv(*measure(world, plain, twin)) for _ in range(5))
            print(f"{world}, ending in {plain.split()[-1]}: {ratio:.2f} times the cost of its step twin")
        for world, test in POLLS.items():
            polling = f"{PLAIN}while {test}:\n    pass\n"
            print(f"{world}: a loop that only polls runs at {1 / measure(world, polling)[0]:.0f} times real time")
        print("1,000 reloads add {:.0f} kB, and 1,000 more add {:.0f} kB".format(*growth(Path(name))))
