"""Takes the moves of the panel's sliders to the scripts of a live run."""

from collections.abc import Callable
from functools import partial

import pygame

from trundle._core.inputs import ParamValue, Tune
from trundle._runs.write_back import values_in_files
from trundle._window.live.live_run import LiveRun
from trundle._window.live.project import Project
from trundle._window.widgets.panel import Section
from trundle._window.widgets.sliders import draw_params


class Tuner:
    def __init__(self, run: LiveRun, project: Project, attempt: Callable[[Callable[[], None]], None]) -> None:
        self._run, self._project, self._attempt = run, project, attempt
        self._slid: tuple[Tune, bool] | None = None  # only the latest slider value is applied, once per frame
        self._to_share: list[Tune] = []  # the same value for the robots alike, until the slider is let go

    def section(self, title: str, index: int) -> Section:
        """Of a robot's script, or of the referee."""
        simulation = self._run.simulation
        write = partial(self._attempt, partial(self._project.write_values, index))
        prefix = "rule " * (index == len(simulation.agents))
        script, change = simulation.scripts[index], partial(self._slide, index)
        return title, partial(
            draw_params, script=script, change=change, write=write if self._is_moved(index) else None, prefix=prefix
        )

    def update(self) -> None:
        if self._slid is not None:
            (tune, is_sliding), self._slid = self._slid, None
            self._run.apply(tune, is_sliding=is_sliding)
            self._to_share = self._for_others_alike(tune)
        # Each of them loads its script again, which is too slow to do while the slider moves.
        if self._to_share and not pygame.mouse.get_pressed()[0]:
            tunes, self._to_share = self._to_share, []
            self._run.apply(*tunes, is_sliding=True)

    def forget(self) -> None:
        self._slid, self._to_share = None, []

    def write_values(self, robot: int) -> None:
        """Those of this robot and of the referee, whichever differ from the files."""
        indices = (robot, *range(len(self._run.simulation.agents), len(self._run.simulation.scripts)))
        for index in list(filter(self._is_moved, indices)) or [robot]:
            self._project.write_values(index)

    def _is_moved(self, index: int) -> bool:
        script = self._run.simulation.scripts[index]
        return script is not None and script.params != values_in_files(self._run.world_as_read, index, script)

    def _slide(self, index: int, name: str, value: ParamValue, is_sliding: bool) -> None:
        self._slid = (Tune(index, name, value), is_sliding and (self._slid is None or self._slid[1]))

    def _for_others_alike(self, tune: Tune) -> list[Tune]:
        """The robots of one [[robot]] table with a `count` share its `params`, so a slider sets them all."""
        world = self._run.simulation.world
        alike = world.copies_of(tune.robot) if tune.robot < len(world.robots) else []  # none for the referee
        return [Tune(index, tune.name, tune.value) for index in alike if index != tune.robot]
