"""From the choices on a command line to a run that is ready to step."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from trundle._core.errors import InputError, suggest
from trundle._core.inputs import ParamValue, ScriptSource
from trundle._core.side import Side
from trundle._files.archive import Archive, ArchiveWriter, files_through
from trundle._files.bundled import locate
from trundle._files.text import read_text
from trundle._formats.reading.document import Document
from trundle._formats.reading.explain import KeyPath
from trundle._formats.world import RefereeTable, RobotEntry, World
from trundle._loading.built import read_files_for_build
from trundle._loading.world import load_world
from trundle._runs.controllers import language_of, main_file
from trundle._runs.package import PackedRun
from trundle._runs.simulation import Simulation
from trundle._scripts.source import declares, read_script

KEYBOARD = "<keyboard>"  # in place of a script's name
_WORLD = "world"  # what the world is called in its archive, in place of a path


@dataclass(frozen=True)
class RunSetup:
    world: str
    controller: str | None = None  # for the first robot and its team
    seed: int = 0
    time_limit: float | None = None
    params: Mapping[str, ParamValue] = field(default_factory=dict)
    ideal: bool = False
    script_timeout: float = 2.0
    libraries: tuple[str, ...] = ()  # names that no file beside a script may hide
    draft: str | None = None  # unsaved text that stands in for the world's file
    rival: str | None = None  # the script for the second of two sides
    realistic: bool = False
    chosen: Mapping[int, str] = field(default_factory=dict)  # scripts for single robots, before all others

    def __post_init__(self) -> None:
        if self.ideal and self.realistic:
            raise InputError("a run cannot be both ideal and realistic. Leave one of them out.")

    def choosing(self, scripts: Mapping[int, str], sources: Sequence[ScriptSource | None]) -> "RunSetup":
        """With other scripts for some robots. `sources` are those in use: a `--set` goes with the last that has it."""
        staying = [source for index, source in enumerate(sources) if source and index not in scripts]
        params = {
            name: value for name, value in self.params.items() if any(declares(s, param_in(name)) for s in staying)
        }
        return dataclasses.replace(self, chosen={**self.chosen, **scripts}, params=params)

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
        own, others = (world.side_of(0), Side(())) if self.rival is None else sides_of(world)
        scripts = dict.fromkeys(own.robots, self.controller) | dict.fromkeys(others.robots, self.rival)
        scripts |= dict(self.chosen)
        robots = tuple(_with_controller(robot, scripts.get(index)) for index, robot in enumerate(world.robots))
        files = {path: main_file(path) for path in {robot.controller for robot in robots} if path}
        sources = {path: language_of(file).read(file, self.libraries)[0] for path, file in files.items()}
        referee = read_script(world.referee)[0] if world.referee else None
        if referee:
            with files_through(capture):
                read_files_for_build(referee, world)
        for_all = {name: value for name, value in self.params.items() if "." not in name}
        # A value for the rules must not change a pupil's script that happens to use the same name.
        for_robots = {name: value for name, value in for_all.items() if not (referee and declares(referee, name))}
        scripted = [(sources[r.controller] if r.controller else None, r.params | for_robots) for r in robots]
        for setting, value in self.params.items():
            for robot in _robots_named_in(setting, world):
                scripted[robot][1][param_in(setting)] = value
        if isinstance(world.task, RefereeTable):
            scripted.append((referee, {**world.task.params, **for_all}))
        links = {
            key: name
            for key, name in capture.archive.links.items()
            if "|worlds:" not in key or key.endswith(f":{_WORLD}")
        }
        package = PackedRun(
            world=_WORLD,
            files=Archive(links, capture.archive.contents),
            sources=tuple(source for source, _ in scripted),
            params=tuple(params for _, params in scripted),
            seed=self.seed,
            time_limit=self.time_limit or (world.task.time_limit if world.task else None),
            ideal=self.ideal,
            realistic=self.realistic,
            script_timeout=self.script_timeout,
        )
        return package, dataclasses.replace(world, robots=robots, files=tuple(capture.paths))

    def _check_param_names(self, simulation: Simulation, world: World) -> None:
        given: list[tuple[KeyPath, Mapping[str, ParamValue]]] = [(("robot", r.table), r.params) for r in world.robots]
        given.append((("task",), world.referee_params))
        for script, (keys, params) in zip(simulation.scripts, given, strict=False):
            if script is None:
                continue
            for name in params:
                if name not in script.params:
                    message = f"{script.source.file} has no param '{name}'. {suggest(name, script.params)}"
                    raise Document(world.path).error((*keys, "params", name), message)
        for setting in self.params:
            name, robots = param_in(setting), _robots_named_in(setting, world)
            scripts = [simulation.scripts[robot] for robot in robots] or simulation.scripts
            if name not in (known := {each: None for script in scripts if script for each in script.params}):
                where = "of that side" if robots else "here"
                raise InputError(f"--set {setting}: no script {where} has a param of that name. {suggest(name, known)}")


def param_in(setting: str) -> str:
    """The parameter that a `--set` names: SPEED, in both SPEED and blue.SPEED."""
    return setting.rpartition(".")[2]


def _robots_named_in(setting: str, world: World) -> list[int]:
    """The team or the robot that a `--set` such as blue.SPEED is for. Empty if it is for every script."""
    side, dot, _ = setting.rpartition(".")
    robots = [index for index, robot in enumerate(world.robots) if side in (robot.team, robot.name)]
    if dot and not robots:
        names = dict.fromkeys(name for robot in world.robots[:20] for name in (robot.team, robot.name) if name)
        raise InputError(f"--set {setting}: there is no team or robot called '{side}'. {suggest(side, names)}")
    return robots


def sides_of(world: World) -> tuple[Side, Side]:
    """The two sides of a match: the world's two teams, or else its two robots."""
    teams = [side for side in world.sides if side.team]
    sides = teams if len(teams) > 1 else world.sides
    if len(sides) != 2:
        advice = 'Give it two [[robot]] tables, or put its robots in two teams, as with team = "blue".'
        raise InputError(f"has {len(sides)} side{'s' * (len(sides) > 1)}, and a match needs two. {advice}", world.path)
    return sides[0], sides[1]


def _with_controller(robot: RobotEntry, controller: str | None) -> RobotEntry:
    if controller is None:
        return robot
    if controller == KEYBOARD:
        return dataclasses.replace(robot, controller=None, params={})
    path = locate("controllers", controller)
    # The world's params were written for the world's own script.
    is_same = robot.controller is None or main_file(robot.controller).resolve() == main_file(path).resolve()
    return dataclasses.replace(robot, controller=path, params=robot.params if is_same else {})
