"""A run: a world, its scripts, and the journal of what was done to it from outside."""

import hashlib
import math
import struct
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

from msgspec.structs import replace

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
from trundle._scripts.connection import BaseConnection
from trundle._scripts.controller import Controller, Options
from trundle._scripts.game import Game
from trundle._scripts.game_state import GameState, as_data
from trundle._scripts.referee import Referee
from trundle._scripts.robot import Robot
from trundle._tasks import TASKS
from trundle._tasks.base import Task

WITHOUT_A_TASK = 60.0  # seconds that a run with no time limit lasts, when nobody is watching it

_TIME_RAN_OUT = Verdict("timeout", "time ran out")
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
        """Pass `world` if it has just been read, to save unpacking it again.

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
        sources, timeout = package.sources[: len(world.robots)], package.script_timeout
        self.dt = 1 / math.lcm(*(robot.model.control_rate for robot in world.robots))
        self.verdict: Verdict | None = None
        self.journal: list[tuple[int, Input]] = []
        self._events: list[Event] = []
        self._digest = hashlib.blake2b(digest_size=16)
        self.stage = Stage(world, self.dt)
        self._pack_poses = struct.Struct(f"<{3 * (len(world.robots) + len(world.movables))}d").pack
        self.agents = [
            Agent(index, self.stage, self._briefing(index), source, timeout, self._events, is_dry, on_turn)
            for index, source in enumerate(sources)
        ]
        self._scripted = [agent for agent in self.agents if agent.controller is not None]
        self._own_side = [] if subject is None else [self.agents[robot] for robot in world.team_of(subject)]

        self._state = GameState(self.stage, range(len(sources)) if subject is None else [subject])
        self._referee_connection = BaseConnection(
            index=len(sources), events=self._events, dt=self.dt, time_limit=self.time_limit
        )
        self.game = Game._make(
            self._referee_connection, self._state, [(agent.connection, agent.briefing) for agent in self.agents]
        )
        self.referee: Referee | None = None
        self._rules: Referee | Task[Any]
        if package.sources[len(sources) :] and (source := package.sources[-1]):
            turn = partial(on_turn, len(sources)) if on_turn else None
            options = Options(package.params[-1], timeout, f"{world.seed}:referee", is_dry, turn)
            self._rules = self.referee = Referee(source, self.game, options)
            self.referee.tick()
        elif isinstance(world.task, TaskTable):
            self._rules = TASKS[world.task.kind](world.task, world, self.game)
        else:
            self._rules = Task(TaskTable(kind=""), world, self.game)
        self._observe()
        self._take_verdict()

    @property
    def tick(self) -> int:
        return self.stage.tick

    @property
    def time(self) -> float:
        return self.stage.time

    @property
    def scripts(self) -> list[Controller | None]:
        """Each robot's, and then the referee if there is one."""
        return [agent.controller for agent in self.agents] + ([self.referee] if self.referee else [])

    @property
    def sources(self) -> list[ScriptSource | None]:
        return [script.source if script else None for script in self.scripts]

    @property
    def score(self) -> str:
        self._rules.report()
        return self._state.score

    @property
    def reward(self) -> float:
        """All that the rules have given the first robot so far."""
        self._rules.report()
        return self._state.reward

    @property
    def ranking(self) -> tuple[str, int] | None:
        """The metric that the referee ranks by, and its sign as a cost."""
        return self._state.ranking

    @property
    def referee_fault(self) -> Fault | None:
        """The error that has stopped the referee, if any."""
        return self.referee.fault if self.referee and self.referee.is_halted else None

    @property
    def digest(self) -> bytes:
        return self._digest.digest()

    @property
    def is_over(self) -> bool:
        """Whether it has a verdict, or a script has failed. The window goes on after a failure; other runs end."""
        return self.verdict is not None or self.halting_fault() is not None

    @property
    def is_settled(self) -> bool:
        """Whether the robot under test has its verdict, though others may still be playing."""
        return self.is_over or self.subject in self._state.own

    @property
    def time_taken(self) -> float:
        """The time at which a referee judged the robot under test, or else the present time."""
        if self.referee is None or self.subject is None:
            return self.time
        return self._state.decided_at.get(self.subject, self.time)

    @cached_property
    def scenery(self) -> Scenery:
        landmarks = self._rules.landmarks() if isinstance(self._rules, Task) else []
        return describe_world(self.world, self.sources, landmarks)

    def apply(self, change: Input) -> None:
        """Records an input in the journal, and applies it. It takes effect from the next tick."""
        self.journal.append((self.tick, change))
        if self.verdict is None and (kind := _kind_of_help(change, self.tick)):
            self._help[kind] = None
        script = self.scripts[change.robot] if isinstance(change, Revise | Tune | Send) else None
        match change:
            case Steer():
                self.agents[change.robot].steer(change)
            case HandBack():
                self.agents[change.robot].hand_back()
            case Revise() if script is not None:
                script.revise(change.source)
            case Tune() if script is not None:
                script.tune(change.name, change.value)
            case Send() if script is not None:
                script.send(change.text)
            case Drag():
                agent = self.agents[change.robot]
                self.stage.put(
                    agent.chassis if change.object is None else self.stage.things[change.object], change.pose
                )
                agent.connection.tell("drag")
        if script is self.referee is not None and self.tick == 0:
            self._begin_again()

    def _begin_again(self) -> None:
        """A referee that failed before the first tick, and is mended, must still have its turn before that tick."""
        if self.referee and self.referee.has_yet_to_run:
            self.referee.tick()
            self._take_verdict()

    def take_control(self, robot: int) -> Robot:
        """Lets a program drive a robot. That is not journalled, so such a run cannot be rewound."""
        self._scripted = [agent for agent in self._scripted if agent is not self.agents[robot]]
        return self.agents[robot].detach_script()

    def step(self) -> None:
        if self.verdict is not None:
            return
        for agent in self.agents:
            agent.act()
        stage = self.stage
        self._state.acted_at = stage.time
        stage.advance()
        for robot in stage.collided:
            self._events.append(Event(stage.time, "collision", robot))
        self._referee_connection.time = stage.time
        self._rules.tick()
        self._observe()
        self._take_verdict()

    def flush(self) -> None:
        for script in filter(None, self.scripts):
            script.flush()

    def close(self, *, discard: bool = False) -> None:
        """Closes its scripts down. With `discard`, nothing more that they write is kept."""
        self.is_closed = True
        for script in filter(None, self.scripts):
            script.close(discard=discard)

    def halting_fault(self) -> Fault | None:
        if self.referee is not None and self.referee.is_halted:
            return self.referee.fault
        for agent in self._own_side or self._scripted:
            if agent.controller is not None and agent.controller.is_halted and not self._is_judged(agent.chassis.index):
                return agent.controller.fault
        return None

    def _is_judged(self, robot: int | None) -> bool:
        """Whether a referee has given this robot its verdict, which then stands even if its script fails."""
        return self.referee is not None and robot in self._state.own

    def take_events(self) -> list[Event]:
        events = self._events.copy()
        self._events.clear()
        return events

    def poses(self) -> list[Pose]:
        return [chassis.pose for chassis in self.stage.robots]

    def plots_of(self, agent: Agent) -> dict[str, float]:
        """Returns a robot's plots together with the referee's."""
        return self._referee_connection.plots | agent.connection.plots

    def frame(self) -> Frame:
        robots = tuple(agent.frame() for agent in self.agents)
        if self._referee_connection.plots:
            robots = tuple(replace(robot, plots=self._referee_connection.plots | robot.plots) for robot in robots)
        return Frame(
            tick=self.tick,
            time=self.time,
            time_limit=self.time_limit,
            robots=robots,
            objects=tuple(None if thing.holder else thing.pose for thing in self.stage.things),
            marks=self.game.draw._shown(),
            score=self.score,
            verdict=self.verdict,
            referee_fault=self.referee.fault.without_folder() if self.referee and self.referee.fault else None,
        )

    def result(self) -> Result:
        verdict = self.verdict_of(self.subject)
        self._rules.report()
        outcomes = [None if self.referee_fault else self.verdict_of(n).outcome for n in range(len(self.agents))]
        judged = (self.agents[robot] for robot in self._state.judged)
        errors = [agent.estimate_rms for agent in judged if agent.estimate_rms is not None]
        return Result(
            world=self.world.path.stem,
            seed=self.world.seed,
            outcome=verdict.outcome,
            reason=verdict.reason,
            time=self.time_taken,
            digest=self._digest.hexdigest(),
            metrics=as_data(self._state.metrics) | ({"estimate_rms": errors[0]} if errors else {}),
            robots=tuple(
                RobotResult(entry.name, *body.pose, body.distance, body.collisions, outcomes[body.index])
                for entry, body in zip(self.world.robots, self.stage.robots, strict=True)
            ),
            objects=tuple(ObjectResult(thing.kind, thing.color, *thing.pose.position) for thing in self.stage.things),
            helped=tuple(self._help),
            referee_failed=self.referee_fault is not None,
        )

    def verdict_of(self, robot: int | None) -> Verdict:
        """Returns one robot's verdict, or with None, the whole run's."""
        fault = self.referee_fault
        if fault is None and not self._is_judged(robot):
            fault = self.halting_fault() if robot is None or robot == self.subject else self.agents[robot].fault
        if fault:
            return Verdict("error", str(fault))
        if robot in self._state.own:
            return self._with_help(self._state.own[robot])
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
        """Ends the run if the rules have decided, or if they now must."""
        state, said = self._state, ""
        if state.verdict is None and self._scripted and self._scripted[0].connection.finished is not None:
            said = self._when_finished()
        if state.verdict is None and len(state.own) == len(self.agents):
            state.verdict = state.best_own()
        if state.verdict is None and self.time_limit is not None and self.stage.time >= self.time_limit - 1e-9:
            self._rules.time_up()
            is_decided = len(state.own) == len(self.agents)
            state.verdict = state.verdict or (state.best_own() if is_decided else _TIME_RAN_OUT)
        if (verdict := state.verdict) is not None:
            if fault := self.referee_fault:
                verdict = Verdict("error", str(fault.without_folder()))
            self.verdict = self._with_help(replace(verdict, reason=f"{verdict.reason}: {said}") if said else verdict)
            self.close()

    def _when_finished(self) -> str:
        """Returns what the scripts gave as their reasons, if their finishing ends the run."""
        players = self._scripted
        if self.subject is not None:
            subject = self.agents[self.subject]
            players = [subject] if subject.finished is None else [agent for agent in players if not agent.fault]
        reasons = [agent.finished for agent in players]
        if reasons and None not in reasons:
            self._rules.all_finished()
            self.was_quit = self._state.verdict is not None
        return "; ".join(dict.fromkeys(filter(None, reasons))) if self.was_quit else ""


def _kind_of_help(change: Input, tick: int) -> str | None:
    """How this input helps the robot, if it does. An edit before the first tick is no help."""
    kinds: dict[type, str] = {Drag: "drag", Steer: "keyboard", Send: "serial"}
    return "edit" if tick and isinstance(change, Revise | Tune) else kinds.get(type(change))
