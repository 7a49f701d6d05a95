"""A run: a world, its scripts, and the journal of what was done to it from outside."""

import hashlib
import math
import struct
from collections.abc import Callable
from functools import cached_property
from typing import Any

from trundle._core.frame import Event, Fault, Frame, Scenery, Verdict
from trundle._core.geometry import Pose
from trundle._core.inputs import Drag, HandBack, Input, Revise, ScriptSource, Send, Steer, Tune
from trundle._core.result import ObjectResult, Result, RobotResult
from trundle._core.robot_info import Briefing
from trundle._formats.world import TaskTable, World
from trundle._physics.stage import Stage
from trundle._runs.agent import Agent
from trundle._runs.package import PackedRun
from trundle._runs.scenery import describe_world
from trundle._scripts.robot import Robot
from trundle._tasks import TASKS
from trundle._tasks.base import Task

WITHOUT_A_TASK = 60.0  # seconds that a run with no time limit lasts, when nobody is watching it

_HELP = {
    "drag": "moved something by hand",
    "keyboard": "drove by keyboard",
    "serial": "typed to its serial port",
    "edit": "changed a script on the way",
}


class Simulation:
    def __init__(
        self,
        package: PackedRun,
        world: World | None = None,
        *,
        subject: int | None = None,
        is_dry: bool = False,
        on_turn: Callable[[int], None] | None = None,
    ) -> None:
        """`world` spares unpacking the package, if it has just been read.

        With a `subject`, that robot is under test: the result is its own, and another's fault stops only that one.
        In a dry run, scripts leave the user's files as they are.
        `on_turn` is told which robot's script is about to run.
        """
        self.subject = subject
        self.is_closed = self.was_quit = False
        self._help: dict[str, None] = {}
        self.package = package
        self.world = world = package.fitted(world or package.unpack())
        self.time_limit = package.time_limit
        sources, script_timeout = package.sources, package.script_timeout
        self.dt = 1 / math.lcm(*(robot.model.control_rate for robot in world.robots))
        self.verdict: Verdict | None = None
        self.journal: list[tuple[int, Input]] = []
        self._events: list[Event] = []
        self._digest = hashlib.blake2b(digest_size=16)
        self.stage = Stage(world, self.dt)
        self._pack_poses = struct.Struct(f"<{3 * (len(world.robots) + len(world.movables))}d").pack
        task_type: type[Task[Any]] = TASKS[world.task.kind] if world.task else Task
        self.task = task_type(world.task or TaskTable(kind=""), self.stage, self._events, subject)
        self.task.briefings = [self._briefing(index) for index in range(len(sources))]
        self.agents = [
            Agent(index, self.stage, self.task.briefings[index], source, script_timeout, self._events, is_dry, on_turn)
            for index, source in enumerate(sources)
        ]
        self._scripted = [agent for agent in self.agents if agent.controller is not None]
        self._observe()

    @property
    def tick(self) -> int:
        return self.stage.tick

    @property
    def time(self) -> float:
        return self.stage.time

    @property
    def sources(self) -> list[ScriptSource | None]:
        return [agent.controller.source if agent.controller else None for agent in self.agents]

    @property
    def digest(self) -> bytes:
        return self._digest.digest()

    @property
    def is_over(self) -> bool:
        """For a run that nobody is there to mend."""
        return self.verdict is not None or self.halting_fault() is not None

    @property
    def is_settled(self) -> bool:
        """The robot under test has its verdict, though others may still be playing."""
        return self.is_over or self.subject in self.task.own

    @cached_property
    def scenery(self) -> Scenery:
        return describe_world(self.world, self.sources, self.task.landmarks())

    def apply(self, change: Input) -> None:
        """It takes effect from the next tick."""
        self.journal.append((self.tick, change))
        agent = self.agents[change.robot]
        if self.verdict is None and (kind := _kind_of_help(change, self.tick)):
            self._help[kind] = None
        match change:
            case Steer():
                agent.steer(change)
            case HandBack():
                agent.hand_back()
            case Revise() if agent.controller is not None:
                agent.controller.revise(change.source)
            case Tune() if agent.controller is not None:
                agent.controller.tune(change.name, change.value)
            case Send() if agent.controller is not None:
                agent.controller.send(change.text)
            case Drag():
                self.stage.put(
                    agent.chassis if change.object is None else self.stage.things[change.object], change.pose
                )
                agent.connection.tell("drag")

    def take_control(self, robot: int) -> Robot:
        """For a program that drives from outside. It is not journalled, so such a run cannot be rewound."""
        self._scripted = [agent for agent in self._scripted if agent is not self.agents[robot]]
        return self.agents[robot].detach_script()

    def step(self) -> None:
        if self.verdict is not None:
            return
        for agent in self.agents:
            agent.act()
            if agent.connection.signalled_at == self.stage.time:
                self.task.signal(agent.connection.index)
        self.stage.advance()
        for robot in self.stage.collided:
            self._events.append(Event(self.time, "collision", robot))
        self._observe()
        if verdict := self.task.judge() or self._ending():
            self.verdict = self._with_help(verdict)
            self.close()

    def flush(self) -> None:
        for agent in self._scripted:
            if agent.controller is not None:
                agent.controller.flush()

    def close(self, *, discard: bool = False) -> None:
        """Closes its scripts down. With `discard`, nothing more that they write is kept."""
        self.is_closed = True
        for agent in self._scripted:
            if agent.controller is not None:
                agent.controller.close(discard=discard)

    def halting_fault(self) -> Fault | None:
        if self.subject is not None:
            return self.agents[self.subject].fault
        for agent in self._scripted:
            if agent.controller is not None and agent.controller.is_halted:
                return agent.controller.fault
        return None

    def take_events(self) -> list[Event]:
        events = self._events.copy()
        self._events.clear()
        return events

    def poses(self) -> list[Pose]:
        return [chassis.pose for chassis in self.stage.robots]

    def frame(self) -> Frame:
        return Frame(
            tick=self.tick,
            time=self.time,
            time_limit=self.time_limit,
            robots=tuple(agent.frame() for agent in self.agents),
            objects=tuple(None if thing.holder else thing.pose for thing in self.stage.things),
            marks=self.task.marks(),
            score=self.task.score(),
            verdict=self.verdict,
        )

    def result(self) -> Result:
        verdict = self.verdict_of(self.subject)
        judged = (self.agents[robot] for robot in self.task.judged)
        errors = [agent.estimate_rms for agent in judged if agent.estimate_rms is not None]
        return Result(
            world=self.world.path.stem,
            seed=self.world.seed,
            outcome=verdict.outcome,
            reason=verdict.reason,
            time=self.time,
            digest=self._digest.hexdigest(),
            metrics=self.task.metrics() | ({"estimate_rms": errors[0]} if errors else {}),
            robots=tuple(
                RobotResult(entry.name, *body.pose, body.distance, body.collisions, self.verdict_of(body.index).outcome)
                for entry, body in zip(self.world.robots, self.stage.robots, strict=True)
            ),
            objects=tuple(ObjectResult(thing.kind, thing.color, *thing.pose.position) for thing in self.stage.things),
            helped=tuple(self._help),
        )

    def verdict_of(self, robot: int | None) -> Verdict:
        """Of one robot, or of the whole run."""
        if fault := self.halting_fault() if robot is None else self.agents[robot].fault:
            return Verdict("error", str(fault))
        if robot in self.task.own:
            return self._with_help(self.task.own[robot])
        return self.verdict or self._with_help(Verdict("done", "stopped before the end"))

    def _with_help(self, verdict: Verdict) -> Verdict:
        deeds = " and ".join(_HELP[kind] for kind in self._help)
        return Verdict(verdict.outcome, f"{verdict.reason} (helped: a person {deeds})") if deeds else verdict

    def _briefing(self, robot: int) -> Briefing:
        return Briefing(
            task=self.world.task and self.world.task.kind,
            time_limit=self.time_limit,
            start=self.world.robots[robot].start,
            arena_size=self.world.arena.size,
            **({"tile_map": self.world.tiles} if self.world.tiles else {}),
            **self.task.briefing(robot),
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

    def _ending(self) -> Verdict | None:
        if self._scripted and self._scripted[0].connection.finished is not None and (verdict := self._when_finished()):
            return verdict
        if self.time_limit is not None and self.stage.time >= self.time_limit - 1e-9:
            return self.task.when_time_is_up()
        return None

    def _when_finished(self) -> Verdict | None:
        players = self._scripted
        if self.subject is not None:
            subject = self.agents[self.subject]
            players = [subject] if subject.finished is None else [agent for agent in players if not agent.fault]
        reasons = [agent.finished for agent in players]
        if reasons and None not in reasons and (verdict := self.task.when_finished()):
            self.was_quit = True
            said = "; ".join(dict.fromkeys(filter(None, reasons)))
            return Verdict(verdict.outcome, f"{verdict.reason}: {said}") if said else verdict
        return None


def _kind_of_help(change: Input, tick: int) -> str | None:
    """An edit before the first tick only chooses which script runs."""
    kinds: dict[type, str] = {Drag: "drag", Steer: "keyboard", Send: "serial"}
    return "edit" if tick and isinstance(change, Revise | Tune) else kinds.get(type(change))
