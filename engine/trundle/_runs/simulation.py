"""A run: a world, its scripts, and the journal of what was done to it from outside."""

import hashlib
import math
import struct
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, partial

from msgspec.structs import replace

from trundle._core.frame import Event, Fault, Frame, Scenery, Verdict
from trundle._core.geometry import Pose
from trundle._core.inputs import Drag, Finish, HandBack, Input, Revise, ScriptSource, Send, Steer, Tune
from trundle._core.result import ObjectResult, Result, RobotResult
from trundle._core.robot_info import Briefing
from trundle._formats.world import World
from trundle._physics.stage import Stage
from trundle._runs.agent import Agent
from trundle._runs.building import build
from trundle._runs.judge import Judge
from trundle._runs.package import PackedRun
from trundle._runs.scenery import describe_world
from trundle._scripts.controller import Controller, Options
from trundle._scripts.game_state import as_data
from trundle._scripts.robot import Robot
from trundle._scripts.runtime.data_files import DataFiles
from trundle._scripts.runtime.own_folder import Home

WITHOUT_A_TASK = 60.0  # seconds that a run with no time limit lasts, when nobody is watching it


class Simulation:
    def __init__(
        self,
        package: PackedRun,
        world: World | None = None,
        *,
        subject: int | None = None,
        is_dry: bool = False,
        on_turn: Callable[[int], None] | None = None,
        homes: Mapping[int, Home] = {},
        closes_itself: bool = True,
    ) -> None:
        """Pass `world` if it has just been read, to save unpacking it again.

        With a `subject`, that robot's side is under test: the result is its own, and a rival's fault stops only it.
        In a dry run, scripts leave the user's files as they are.
        `on_turn` is told which robot's script is about to run.
        A script with one of `homes` runs in a folder of its own, which later robots with that script share.
        Unless it `closes_itself` at the verdict, its scripts can still be looked into after that.
        The referee's number follows the last robot's.
        """
        self.subject = subject
        self.is_closed = False
        self._closes_itself = closes_itself
        self.package = package
        world = package.fitted(world or package.unpack())
        self.time_limit = package.time_limit
        sources, timeout = package.sources[: len(world.robots)], package.script_timeout
        self.dt = 1 / math.lcm(*(robot.model.control_rate for robot in world.robots))
        self.journal: list[tuple[int, Input]] = []
        self._events: list[Event] = []
        self._digest = hashlib.blake2b(digest_size=16)
        self.data_files: dict[int, DataFiles] = {}  # by the first robot that runs each script
        shared: dict[object, DataFiles] = {}

        def options_of(index: int) -> Options:
            if (source := package.sources[index]) is None:
                return Options()
            if (key := (source.file, source.text)) not in shared or index in homes:
                shared[key] = self.data_files[index] = DataFiles(source, homes.get(index))
            seed = f"{package.seed}:{index}:script" if index < len(sources) else f"{package.seed}:referee"
            turn = partial(on_turn, index) if on_turn else None
            return Options(package.params[index], timeout, seed, is_dry, turn, shared[key])

        referee = None
        if package.sources[len(sources) :] and (source := package.sources[-1]):
            world, built = build(package, world, source, options := options_of(len(sources)))
            referee = (source, options, built)
        self.world, self.stage = world, Stage(world, self.dt)
        self._pack_poses = struct.Struct(f"<{3 * (len(world.robots) + len(world.movables))}d").pack
        self.agents = [
            Agent(index, self.stage, self._briefing(index), source, options_of(index), self._events)
            for index, source in enumerate(sources)
        ]
        self.judge = Judge(self.stage, self.agents, subject, self._events, referee)
        self.referee = self.judge.referee
        self._observe()
        self._take_verdict()

    @property
    def tick(self) -> int:
        return self.stage.tick

    @property
    def time(self) -> float:
        return self.stage.time

    @property
    def verdict(self) -> Verdict | None:
        return self.judge.verdict

    @property
    def scripts(self) -> list[Controller | None]:
        """Each robot's, and then the referee if there is one."""
        return [agent.controller for agent in self.agents] + ([self.referee] if self.referee else [])

    @property
    def sources(self) -> list[ScriptSource | None]:
        return [script.source if script else None for script in self.scripts]

    @property
    def digest(self) -> bytes:
        return self._digest.digest()

    @property
    def is_over(self) -> bool:
        """Whether it has a verdict, or a script has failed. The window goes on after a failure; other runs end."""
        return self.judge.verdict is not None or self.judge.halting_fault() is not None

    @property
    def is_settled(self) -> bool:
        """Whether the robot under test has its verdict, though others may still be playing."""
        return self.is_over or self.subject in self.judge.state.own

    @cached_property
    def scenery(self) -> Scenery:
        scenery = describe_world(self.world, self.sources, list(self.judge.state.landmarks))
        alike = {agent.entry.table: agent for agent in self.agents}
        readouts = {table: agent.readouts() for table, agent in alike.items()}
        looks = zip(scenery.robots, self.world.robots, strict=True)
        return replace(scenery, robots=tuple(replace(look, readouts=readouts[entry.table]) for look, entry in looks))

    def apply(self, change: Input) -> None:
        """Records an input in the journal, and applies it. It takes effect from the next tick."""
        self.journal.append((self.tick, change))
        self.judge.note_input(change)
        script = self.scripts[change.robot] if isinstance(change, Revise | Tune | Send) else None
        match change:
            case Steer():
                self.agents[change.robot].steer(change)
            case HandBack():
                self.agents[change.robot].hand_back()
            case Finish():
                self.judge.rules.all_finished()
            case Revise() if script is not None:
                script.revise(change.source)
            case Tune() if script is not None:
                script.tune(change.name, change.value)
            case Send() if script is not None:
                (script.press if change.is_key else script.send)(change.text)
            case Drag():
                agent = self.agents[change.robot]
                self.stage.set_down(
                    agent.chassis if change.object is None else self.stage.things[change.object], change.pose
                )
                agent.connection.tell("drag")
        # A referee that failed before the first tick, and is mended, must still have its turn before that tick.
        if self.tick == 0 and self.referee is not None and script is self.referee and self.referee.has_yet_to_run:
            self.referee.tick()
            self._take_verdict()

    def take_control(self, robot: int) -> Robot:
        """Lets a program drive a robot. That is not journalled, so such a run cannot be rewound."""
        self.judge.hand_over(robot)
        return self.agents[robot].detach_script()

    def step(self) -> None:
        if self.judge.verdict is not None:
            return
        for agent in self.agents:
            agent.act()
        stage, acted_at = self.stage, self.stage.time
        stage.advance()
        for robot in stage.collided:
            self._events.append(Event(stage.time, "collision", robot))
        self.judge.tick(acted_at)
        self._observe()
        if self.judge.decide(self.time_limit) and self._closes_itself:
            self.close()

    def flush(self) -> None:
        for script in filter(None, self.scripts):
            script.flush()

    def close(self, *, discard: bool = False) -> None:
        """Closes its scripts down. With `discard`, nothing more that they write is kept."""
        self.is_closed = True
        for script in filter(None, (*self.scripts, self.judge.rules)):
            script.close(discard=discard)
        for data in self.data_files.values():
            data.close()

    def halting_fault(self) -> Fault | None:
        return self.judge.halting_fault()

    def take_events(self) -> list[Event]:
        events = self._events.copy()
        self._events.clear()
        return events

    def poses(self) -> list[Pose]:
        return [chassis.pose for chassis in self.stage.robots]

    def plots_of(self, agent: Agent) -> dict[str, float]:
        """Returns a robot's plots together with the referee's."""
        return self.judge.connection.plots | agent.connection.plots

    def frame(self) -> Frame:
        robots = tuple(agent.frame() for agent in self.agents)
        if self.judge.connection.plots:
            robots = tuple(replace(robot, plots=self.judge.connection.plots | robot.plots) for robot in robots)
        return Frame(
            tick=self.tick,
            time=self.time,
            time_limit=self.time_limit,
            robots=robots,
            objects=tuple(None if thing.holder else thing.pose for thing in self.stage.things),
            marks=self.judge.game.draw._shown(),
            score=self.judge.state.score,
            verdict=self.verdict,
            referee_fault=fault.without_folder() if (fault := self.judge.rules.fault) else None,
        )

    def result(self) -> Result:
        verdict = self.judge.run_verdict()
        outcomes = [
            None if self.judge.referee_fault else self.judge.verdict_of(n).outcome for n in range(len(self.agents))
        ]
        points: Sequence[float | None] = self.judge.points_of_robots() or [None] * len(self.agents)
        judged = (self.agents[robot] for robot in self.judge.state.judged)
        errors = [agent.estimate_rms for agent in judged if agent.estimate_rms is not None]
        return Result(
            world=self.world.path.stem,
            seed=self.world.seed,
            outcome=verdict.outcome,
            reason=verdict.reason,
            time=self.judge.time_taken,
            digest=self._digest.hexdigest(),
            metrics=as_data(self.judge.state.metrics) | ({"estimate_rms": errors[0]} if errors else {}),
            robots=tuple(
                RobotResult(
                    entry.name, *body.pose, body.distance, body.collisions, outcomes[body.index], points[body.index]
                )
                for entry, body in zip(self.world.robots, self.stage.robots, strict=True)
            ),
            objects=tuple(ObjectResult(thing.kind, thing.color, *thing.pose.position) for thing in self.stage.things),
            helped=tuple(self.judge.helped),
            referee_failed=self.judge.referee_fault is not None,
            points=self.judge.points_of(self.judge.side),
            comments=self.judge.comments(),
        )

    def _briefing(self, robot: int) -> Briefing:
        return Briefing(
            task=self.world.task and self.world.task.kind,
            time_limit=self.time_limit,
            start=self.world.robots[robot].start,
            arena_size=self.world.arena.size,
            **({"tile_map": self.world.tiles} if self.world.tiles else {}),
        )

    def _observe(self) -> None:
        # Sensors are sampled after the step, so a script sees the world it is about to act on.
        poses: list[float] = []
        for agent in self.agents:
            agent.sense()
            poses += agent.chassis.pose
        for thing in self.stage.things:
            poses += thing.pose
        self._digest.update(self._pack_poses(*poses))

    def _take_verdict(self) -> None:
        if self.judge.decide(self.time_limit) and self._closes_itself:
            self.close()
