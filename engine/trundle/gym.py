"""A Gymnasium environment for any world with a task. Importing this registers `Trundle-v0`."""

from collections.abc import Mapping
from os import PathLike, fspath
from typing import Any, cast

import msgspec
import numpy as np
from numpy.typing import NDArray

from trundle._api import Run
from trundle._core.errors import InputError, needs_extra
from trundle._runs.setup import RunSetup
from trundle._runs.simulation import Simulation

with needs_extra("gym", "trundle.gym"):
    import gymnasium
    from gymnasium import spaces

__all__ = ["TrundleEnv"]

_Observation = dict[str, NDArray[np.float32]]

_LARGEST = 1e9
_ALWAYS_TOLD = ("task", "time_limit", "start", "arena_size", "tile_map")


class TrundleEnv(gymnasium.Env[_Observation, NDArray[np.float32]]):
    """The agent drives the world's first robot, and senses what a script would. See docs/reference/python.md."""

    metadata = {"render_modes": ["rgb_array"], "render_fps": 20}

    def __init__(
        self,
        world: str | PathLike[str] = "obstacles",
        render_mode: str | None = None,
        *,
        time_limit: float | None = None,
        ideal: bool = False,
        render_size: tuple[int, int] = (480, 360),
        params: Mapping[str, float | str] | None = None,
        realistic: bool = False,
    ) -> None:
        setup = RunSetup(fspath(world), time_limit=time_limit, params=params or {}, ideal=ideal, realistic=realistic)
        package, loaded = setup.pack()
        if loaded.task is None:
            raise InputError("has no [task], so there is nothing to reward. Add one.", loaded.path)
        if render_mode not in (None, "rgb_array"):
            raise InputError(f"there is no render_mode '{render_mode}'. Use 'rgb_array'.")
        self._package = msgspec.structs.replace(package, sources=(None, *package.sources[1:]))
        self._size = render_size
        self._model = model = loaded.robots[0].model
        self.render_mode = render_mode
        self.metadata = {**self.metadata, "render_fps": model.control_rate}
        self._begin(0)
        told = vars(self._robot.briefing) if loaded.referee else {}
        self._told = {name: size for name in told if name not in _ALWAYS_TOLD and (size := len(_numbers(told[name])))}
        self.action_space = spaces.Box(-1.0, 1.0, (2 + model.can_strafe + len(model.actuators),), np.float32)
        boxes = {
            name: spaces.Box(-_LARGEST, _LARGEST, value.shape, np.float32) for name, value in self._observe().items()
        }
        self.observation_space = cast(Any, spaces.Dict(dict(boxes)))

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[_Observation, dict[str, Any]]:
        """A seed gives the layout of `--seed`. Without one, the next layout is drawn at random."""
        super().reset(seed=seed)
        self.close()
        self._begin(int(self.np_random.integers(2**31)) if seed is None else seed)
        return self._observe(), {"seed": self._simulation.world.seed}

    def step(self, action: NDArray[np.float32]) -> tuple[_Observation, float, bool, bool, dict[str, Any]]:
        robot, simulation = self._robot, self._simulation
        forward, turn, *others = np.clip(action, -1.0, 1.0).tolist()
        sideways = others.pop(0) * robot.spec.max_speed if self._model.can_strafe else 0.0
        if self._model.linkage:
            robot.steer(turn * robot.spec.max_steer)
            robot.drive(forward * robot.spec.max_speed)
        else:
            robot.drive(forward * robot.spec.max_speed, turn * robot.spec.max_turn_rate, sideways)
        for actuator, command in zip(robot._connection.actuators, others, strict=False):
            actuator.by_agent(command)
        before = simulation.judge.state.reward
        self._run.step(robot.dt)
        self._check_referee()
        reward = simulation.judge.state.reward - before
        if not simulation.is_settled:
            return self._observe(), reward, False, False, {}
        result = simulation.result()
        is_cut_short = result.time >= (simulation.time_limit or 0) - 1e-9
        info = {"outcome": result.outcome, "reason": result.reason, "metrics": result.metrics}
        reward += {"success": 1.0, "failure": -1.0}.get(result.outcome, 0.0)
        return self._observe(), reward, not is_cut_short, is_cut_short, info

    def render(self) -> Any:
        return np.array(self._run.picture(*self._size)) if self.render_mode else None

    def close(self) -> None:
        self._run.close()

    def _begin(self, seed: int) -> None:
        self._simulation = Simulation(msgspec.structs.replace(self._package, seed=seed), subject=0)
        self._run = Run(self._simulation)
        self._robot = self._run.take_control()
        self._check_referee()

    def _check_referee(self) -> None:
        """Its mistake must not be learned from as if it were the end of a game."""
        if fault := self._simulation.judge.referee_fault:
            raise InputError(str(fault))

    def _observe(self) -> _Observation:
        briefing = self._robot.briefing
        told = vars(briefing)
        facts: dict[str, Any] = {"time": self._robot.time, "start": briefing.start}
        if self._simulation.referee is None:
            facts |= {name: told[name] for name in ("goal", "basket") if name in told}
        for name, size in self._told.items():
            facts[name] = [*_numbers(told.get(name, ())), *[0.0] * size][:size]
        if tiles := told.get("tile_map"):
            facts["tile_map"] = [
                [-1 if tile == "#" else int(tile) if tile.isdigit() else 0 for tile in row] for row in tiles.rows
            ]
        for kind, channels in self._robot._connection.sensors.items():
            facts[kind] = np.concatenate([np.ravel(c.sensor.numbers(c.read(), briefing)) for c in channels])
        sensed: dict[str, list[float]] = {}
        for actuator in self._robot._connection.actuators:
            if numbers := actuator.numbers():
                sensed.setdefault(actuator.table.kind, []).extend(numbers)
        facts |= sensed
        return {name: np.clip(np.ravel(value), -_LARGEST, _LARGEST).astype(np.float32) for name, value in facts.items()}


def _numbers(fact: object) -> list[float]:
    """Empty for a fact that is not made of numbers."""
    try:
        values = np.ravel(cast(Any, fact))
    except ValueError:
        return []
    return np.nan_to_num(values.astype(float)).tolist() if values.dtype.kind in "biuf" else []


gymnasium.register("Trundle-v0", "trundle.gym:TrundleEnv")
