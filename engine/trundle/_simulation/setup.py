"""From the choices on a command line to a run that is ready to step."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass, field

import msgspec

from trundle._errors import InputError, suggest
from trundle._files.bundled import NotFoundError, locate
from trundle._inputs import ParamValue
from trundle._loading.world import load_world
from trundle._scripting.source import read_script
from trundle._sensors import SENSORS
from trundle._sensors.channel import idealised
from trundle._simulation.simulation import Simulation
from trundle._spec.document import Document
from trundle._spec.model import Model
from trundle._spec.world import RobotEntry


@dataclass(frozen=True)
class RunSetup:
    world: str
    controller: str | None = None  # for the first robot
    seed: int = 0
    time_limit: float | None = None
    params: Mapping[str, ParamValue] = field(default_factory=dict)
    ideal: bool = False
    script_timeout: float = 2.0

    def start(self) -> Simulation:
        """Reads every file afresh."""
        world = load_world(self.world, self.seed)
        robots = [self._with_controller(world.robots[0]), *world.robots[1:]]
        fitted = tuple(
            dataclasses.replace(
                robot, params={**robot.params, **self.params}, model=_ideal(robot.model) if self.ideal else robot.model
            )
            for robot in robots
        )
        sources = {path: read_script(path)[0] for path in {robot.controller for robot in robots} if path}
        simulation = Simulation(
            dataclasses.replace(world, robots=fitted),
            [sources[robot.controller] if robot.controller else None for robot in robots],
            self.time_limit or (world.task.time_limit if world.task else None),
            self.script_timeout,
        )
        if simulation.halting_fault() is None:
            self._check_param_names(simulation, robots)
        return simulation

    def _with_controller(self, robot: RobotEntry) -> RobotEntry:
        if self.controller is None:
            return robot
        try:
            path = locate("controllers", self.controller)
        except NotFoundError as error:
            raise InputError(str(error)) from None
        # The world's params were written for the world's own script.
        is_same = robot.controller is None or robot.controller.resolve() == path.resolve()
        return dataclasses.replace(robot, controller=path, params=robot.params if is_same else {})

    def _check_param_names(self, simulation: Simulation, robots: list[RobotEntry]) -> None:
        known: list[str] = []
        for index, (agent, robot) in enumerate(zip(simulation.agents, robots, strict=True)):
            if agent.script is None:
                continue
            known += agent.script.params
            for name in robot.params:
                if name not in agent.script.params:
                    message = f"{agent.script.source.file} has no param '{name}'. {suggest(name, agent.script.params)}"
                    raise Document(simulation.world.path).error(("robot", index, "params", name), message)
        for name in self.params:
            if name not in known:
                raise InputError(
                    f"--set {name}: no script here has a param of that name. {suggest(name, dict.fromkeys(known))}"
                )


def _ideal(model: Model) -> Model:
    """Without imperfections. Mass, grip, torque and lag are physics, and stay."""
    return dataclasses.replace(
        model,
        motor=msgspec.structs.replace(model.motor, dead_band=0.0, error=0.0),
        wheels=tuple(msgspec.structs.replace(wheel, gain=1.0) for wheel in model.wheels),
        sensors=tuple(idealised(sensor, SENSORS[sensor.kind]) for sensor in model.sensors),
    )
