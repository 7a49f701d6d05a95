"""What the released Trundle answers: PYTHONPATH=RELEASE/engine python tests/released/answers.py writes it down."""

import hashlib
import json
import math
import os
import platform
import tempfile
from importlib.metadata import version
from pathlib import Path

import msgspec
import numpy as np

from trundle._files.bundled import bundled_names
from trundle._runs.setup import KEYBOARD, RunSetup
from trundle._runs.workers.job import Job
from trundle._window.race import bests
from trundle.gym import TrundleEnv

FILE = Path(__file__).parents[1] / "saved" / "answers.json"
WORLDS = [name for name in bundled_names("worlds") if name not in ("rescue-line", "light-seeker")]  # not in the release
TASK_WORLDS = [name for name in WORLDS if name not in ("sandbox", "swarm", "kit-car")]
SECONDS = {"swarm": 2, "circuit": 5, "soccer": 5, "kit-car": 5, "line-contest": 5}
OWN_FILES = {
    "bot.py": "def step(robot):\n    robot.drive(0.3)\n",
    "rules.py": "def time_up(game):\n    game.end()\n",
    "kind.toml": '[[robot]]\nmodel = "khepera3"\n[task]\nkind = "reach_goal"\ngoal = [0.5, 0]\n',
    "refereed.toml": '[[robot]]\nmodel = "khepera3"\n[task]\nreferee = "rules.py"\ntime_limit = 1\n',
}


def short_hash(value):
    return hashlib.blake2b(msgspec.msgpack.encode(value), digest_size=8).hexdigest()


def arithmetic():
    """Differs on a machine whose last bits differ, where no digest can be expected to repeat."""
    numbers = np.linspace(0.1, 50, 900)
    results = [function(numbers) for function in (np.sin, np.cos, np.exp, np.log, np.arctan)]
    results += [
        np.array([function(number) for number in numbers]) for function in (math.sin, math.cos, math.exp, math.log)
    ]
    results += [np.hypot(numbers, 3), np.linalg.pinv(np.sin(numbers**2).reshape(-1, 3)), np.array([sum([0.1] * 10)])]
    return f"{platform.system()}, pymunk {version('pymunk')}, {short_hash([result.tobytes() for result in results])}"


def run_of(world):
    simulation = RunSetup(world, time_limit=SECONDS.get(world, 30)).start()
    opening = simulation.frame()
    while not simulation.is_over:
        simulation.step()
    result, last = simulation.result(), simulation.frame()
    return {
        **{name: getattr(result, name) for name in ("digest", "outcome", "reason", "time", "metrics")},
        "scores": [opening.score, last.score],
        "pictures": short_hash((simulation.scenery.bounds, opening.marks, last.marks)),
    }


def episode_of(world):
    env = TrundleEnv(world)
    observations, reward = [env.reset(seed=1)[0]], 0.0
    for _ in range(40):
        observation, gain, *_ = env.step(np.full(env.action_space.shape, 0.2, np.float32))
        observations.append(observation)
        reward += gain
    env.close()
    return {
        "sizes": {name: len(values) for name, values in observations[0].items()},
        "values": short_hash([values.tobytes() for observation in observations for values in observation.values()]),
        "reward": round(reward, 9),
    }


def best_key_of(world):
    simulation = RunSetup(world, chosen={0: KEYBOARD}).start(is_dry=True)
    simulation.close()
    return bests._path(simulation, 0).name


def result_keys():
    """It writes OWN_FILES into the current folder, since a key holds the paths of its scripts."""
    for name, text in OWN_FILES.items():
        Path(name).write_bytes(text.encode())
    worlds = ("kind.toml", "refereed.toml", "goal-rush", "sandbox")
    return {world: Job(RunSetup(world, "bot.py").pack()[0], world, "bot.py").key for world in worlds}


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        answers = {
            "arithmetic": arithmetic(),
            "runs": {world: run_of(world) for world in WORLDS},
            "episodes": {world: episode_of(world) for world in TASK_WORLDS},
            "best keys": {world: best_key_of(world) for world in TASK_WORLDS},
            "result keys": result_keys(),
        }
        os.chdir(FILE.parent)
    FILE.write_text(json.dumps(answers, indent=1) + "\n", encoding="utf-8")
