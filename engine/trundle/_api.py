"""Trundle from Python: for notebooks, and for users' own tests."""

import io
import math
import weakref
from collections.abc import Mapping
from os import PathLike, fspath
from typing import TYPE_CHECKING

from trundle._core.errors import InputError
from trundle._core.geometry import Pose
from trundle._core.result import Result
from trundle._runs.setup import RunSetup
from trundle._runs.simulation import WITHOUT_A_TASK, Simulation
from trundle._scripts.robot import Robot

if TYPE_CHECKING:
    from PIL.Image import Image

    from trundle._render.scene import Scene

_TRAIL_SPACING = 0.01  # metres


def load(
    world: str | PathLike[str],
    controller: str | PathLike[str] | None = None,
    *,
    seed: int = 0,
    time_limit: float | None = None,
    params: Mapping[str, float | str] | None = None,
    ideal: bool = False,
    realistic: bool = False,
) -> "Run":
    """A run at its start. The arguments are those of `trundle run`. Bad input raises `InputError`."""
    if time_limit is not None and not 0 < time_limit < math.inf:
        raise InputError(f"time_limit is {time_limit}. Give a number of seconds above 0.")
    script = None if controller is None else fspath(controller)
    return Run(
        RunSetup(fspath(world), script, int(seed), time_limit, dict(params or {}), ideal, realistic=realistic).start()
    )


class Run:
    """Made by `trundle.load`. A notebook shows it as a picture."""

    def __init__(self, _simulation: Simulation) -> None:
        self._simulation = _simulation
        self._finalizer = weakref.finalize(self, _close, _simulation)
        self._paths = [[pose.position] for pose in _simulation.poses()]
        self._scene: Scene | None = None

    @property
    def time(self) -> float:
        return self._simulation.time

    @property
    def dt(self) -> float:
        """The seconds in one tick."""
        return self._simulation.dt

    @property
    def is_over(self) -> bool:
        return self._simulation.is_over

    @property
    def poses(self) -> list[Pose]:
        """Where each robot truly is."""
        return self._simulation.poses()

    @property
    def result(self) -> Result:
        """With the fields of `--json`. Before the end, its outcome is `done`."""
        return self._simulation.result()

    def step(self, seconds: float | None = None) -> None:
        """One tick, or this many seconds; less if the run ends first."""
        simulation = self._simulation
        for _ in range(1 if seconds is None else round(seconds / simulation.dt)):
            if simulation.is_over or simulation.is_closed:
                break
            simulation.step()
            for path, (x, y, _) in zip(self._paths, simulation.poses(), strict=True):
                if math.dist(path[-1], (x, y)) > _TRAIL_SPACING:
                    path.append((x, y))
            _echo(simulation)
        if simulation.is_over:
            self.close()

    def close(self) -> None:
        """Ends the scripts early: their `finally` blocks run, and their files close. The end of a run does this too."""
        self._finalizer()

    def run(self) -> Result:
        """To the end, which in a world with no time limit is a minute from now."""
        self._simulation.time_limit = self._simulation.time_limit or self.time + WITHOUT_A_TASK
        self.step(self._simulation.time_limit + 1)
        return self.result

    def take_control(self, robot: int = 0) -> Robot:
        """Puts a robot's script aside, and gives you its `Robot`, to read and to command between steps."""
        return self._simulation.take_control(robot)

    def picture(self, width: int = 800, height: int = 600) -> "Image":
        """The world as it is now, with the robots' trails, as a Pillow image."""
        from trundle._render.scene import Scene
        from trundle._render.still import still_image

        self._scene = self._scene or Scene(self._simulation.scenery)
        return still_image(self._scene, self._simulation.frame(), self._paths, (width, height))

    def _repr_png_(self) -> bytes:
        self.picture().save(png := io.BytesIO(), "PNG")
        return png.getvalue()


def _close(simulation: Simulation) -> None:
    simulation.close()
    _echo(simulation)


def _echo(simulation: Simulation) -> None:
    for event in simulation.take_events():
        if event.kind == "print":
            print(event.text)
