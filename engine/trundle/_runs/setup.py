"""From the choices on a command line to a run that is ready to step."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from trundle._core.errors import InputError, suggest
from trundle._core.inputs import ParamValue
from trundle._files.archive import Archive, ArchiveWriter, files_through
from trundle._files.bundled import locate
from trundle._files.text import read_text
from trundle._formats.document import Document
from trundle._formats.world import RobotEntry, World
from trundle._loading.world import load_world
from trundle._runs.controllers import language_of, main_file
from trundle._runs.package import PackedRun
from trundle._runs.simulation import Simulation

_WORLD = "world"  # what the world is called in its archive, in place of a path


@dataclass(frozen=True)
class RunSetup:
    world: str
    controller: str | None = None  # for the first robot
    seed: int = 0
    time_limit: float | None = None
    params: Mapping[str, ParamValue] = field(default_factory=dict)
    ideal: bool = False
    script_timeout: float = 2.0
    libraries: tuple[str, ...] = ()  # names that no file beside a script may hide
    draft: str | None = None  # unsaved text that stands in for the world's file

    def start(self, *, is_dry: bool = False) -> Simulation:
        """Reads every file afresh."""
        return self.start_from(*self.pack(), is_dry=is_dry)

    def start_from(self, package: PackedRun, world: World, *, is_dry: bool = False) -> Simulation:
        simulation = Simulation(package, world, is_dry=is_dry)
        try:
            if simulation.halting_fault() is None:
                self._check_param_names(simulation, world)
        except InputError:
            simulation.close(discard=True)
            raise
        return simulation

    def pack(self) -> tuple[PackedRun, World]:
        """Reads every file afresh, and runs no script."""
        path = locate("worlds", self.world)
        capture = ArchiveWriter({path: self.draft.encode()} if self.draft and self.draft != read_text(path) else {})
        with files_through(capture):
            capture.find(f"worlds:{_WORLD}", Path(), lambda: path)
            world = load_world(self.world, self.seed)
        robots = tuple(self._with_controller(robot) if robot.table == 0 else robot for robot in world.robots)
        files = {path: main_file(path) for path in {robot.controller for robot in robots} if path}
        sources = {path: language_of(file).read(file, self.libraries)[0] for path, file in files.items()}
        links = {
            key: name
            for key, name in capture.archive.links.items()
            if "|worlds:" not in key or key.endswith(f":{_WORLD}")
        }
        package = PackedRun(
            world=_WORLD,
            files=Archive(links, capture.archive.contents),
            sources=tuple(sources[robot.controller] if robot.controller else None for robot in robots),
            params=tuple({**robot.params, **self.params} for robot in robots),
            seed=self.seed,
            time_limit=self.time_limit or (world.task.time_limit if world.task else None),
            ideal=self.ideal,
            script_timeout=self.script_timeout,
        )
        return package, dataclasses.replace(world, robots=robots, files=tuple(capture.paths))

    def _with_controller(self, robot: RobotEntry) -> RobotEntry:
        if self.controller is None:
            return robot
        path = locate("controllers", self.controller)
        # The world's params were written for the world's own script.
        is_same = robot.controller is None or main_file(robot.controller).resolve() == main_file(path).resolve()
        return dataclasses.replace(robot, controller=path, params=robot.params if is_same else {})

    def _check_param_names(self, simulation: Simulation, world: World) -> None:
        known: dict[str, object] = {}
        for index, (agent, robot) in enumerate(zip(simulation.agents, world.robots, strict=True)):
            if (script := agent.controller) is None:
                continue
            known |= script.params
            for name in robot.params:
                if name not in script.params:
                    message = f"{script.source.file} has no param '{name}'. {suggest(name, script.params)}"
                    raise Document(world.path).error(("robot", index, "params", name), message)
        for name in self.params:
            if name not in known:
                raise InputError(f"--set {name}: no script here has a param of that name. {suggest(name, known)}")
