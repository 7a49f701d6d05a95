import os
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest
from hypothesis import Phase, settings

from trundle._runs.setup import RunSetup

settings.register_profile(
    "quick", derandomize=True, max_examples=40, deadline=None, database=None, phases=[Phase.generate]
)
settings.load_profile("quick")

KHEPERA = '[[robot]]\nmodel = "khepera3"\n'


class Bench:
    """Writes files into a scratch folder, and runs them."""

    def __init__(self, folder: Path):
        self.folder = folder

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(textwrap.dedent(text).lstrip("\n"), encoding="utf-8")
        return str(path)

    def start(self, script=None, world=KHEPERA, **options):
        controller = self.write("bot.py", script) if script else options.pop("controller", None)
        return RunSetup(self.write("world.toml", world), controller, **options).start()

    def drive(self, command, seconds, world=KHEPERA, **options):
        """Holds one call, such as `drive(0.1)`, and returns the simulation."""
        return advance(self.start(f"def step(robot):\n    robot.{command}", world, **options), seconds)

    def cli(self, *arguments, **environment):
        hidden = ("DISPLAY", "WAYLAND_DISPLAY")
        environment = {key: value for key, value in os.environ.items() if key not in hidden} | environment
        command = [sys.executable, "-m", "trundle", *arguments]
        return subprocess.run(
            command, cwd=self.folder, env=environment, capture_output=True, text=True, errors="replace", timeout=600
        )


def advance(simulation, seconds):
    for _ in range(round(seconds / simulation.dt)):
        simulation.step()
    return simulation


def finish(simulation):
    while not simulation.is_over:
        simulation.step()
    return simulation.result()


def robot_of(simulation, index=0):
    """The `Robot` that a script would be given."""
    return simulation.agents[index]._robot


@pytest.fixture(autouse=True, scope="session")
def own_cache(tmp_path_factory):
    os.environ["TRUNDLE_CACHE"] = str(tmp_path_factory.mktemp("cache"))


@pytest.fixture
def bench(tmp_path):
    return Bench(tmp_path)


@pytest.fixture
def samples():
    if not os.environ.get("TRUNDLE_SAMPLES"):
        pytest.skip("TRUNDLE_SAMPLES is not set")
    return Path(os.environ["TRUNDLE_SAMPLES"]).resolve()
