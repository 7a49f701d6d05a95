"""Runs a world's rules, and works out the verdict and the points of the run, of a side and of each robot."""

from collections.abc import Iterable
from functools import cache, partial
from pathlib import Path
from typing import Any

from msgspec.structs import replace

from trundle._core.errors import InputError
from trundle._core.frame import Event, Fault, Verdict
from trundle._core.geometry import Point
from trundle._core.inputs import Drag, Input, Revise, ScriptSource, Send, Steer, Tune
from trundle._core.side import Side, best_outcome
from trundle._files.bundled import rules_of
from trundle._formats.world import TaskTable
from trundle._physics.stage import Stage
from trundle._runs.agent import Agent
from trundle._scripts.connection import BaseConnection
from trundle._scripts.controller import Options
from trundle._scripts.game import Game
from trundle._scripts.game_state import GameState, as_data
from trundle._scripts.referee import Built, Referee

_TIME_RAN_OUT = Verdict("timeout", "time ran out")
_HELP = {
    "drag": "moved something by hand",
    "keyboard": "drove by keyboard",
    "serial": "typed to its serial port, or used its remote",
    "edit": "changed a script on the way",
}
# Before there were points, a referee gave them as these metrics: one figure for the side, or one for each robot.
_SIDE_METRIC, _ROBOTS_METRIC = "goals", "goals_by_robot"


class Judge:
    def __init__(
        self,
        stage: Stage,
        agents: list[Agent],
        subject: int | None,
        events: list[Event],
        referee: tuple[ScriptSource, Options, Built] | None,
    ) -> None:
        """With a `subject`, the result is that of its side, and another side's fault stops only that robot."""
        world, time_limit = stage.world, agents[0].briefing.time_limit
        self.verdict: Verdict | None = None
        self.was_quit = False  # the scripts' finishing ended the run
        self.helped: dict[str, None] = {}
        self._said = ""  # the scripts' reasons for finishing
        self._stage, self._agents, self._subject = stage, agents, subject
        self.scripted = [agent for agent in agents if agent.controller is not None]
        self.side = world.side_of(subject or 0)  # whose points and comments the result has
        self._own_side = [] if subject is None else [agents[robot] for robot in self.side.robots]

        self.state = GameState(stage, range(len(agents)) if subject is None else [subject])
        self.connection = BaseConnection(index=len(agents), events=events, dt=stage.dt, time_limit=time_limit)
        stage.on_no_room = partial(_note_no_room, self.connection)
        self.game = Game._make(self.connection, self.state, [(agent.connection, agent.briefing) for agent in agents])
        # A kind's referee is found only now. So it is in no recording and no stored key, and it may be improved.
        kind = world.task.kind if isinstance(world.task, TaskTable) else None
        source, options, built = referee or (_source_of(rules_of(kind)), Options(seed="rules"), Built(world, []))
        self.rules = Referee(source, self.game, options, built)
        self.referee = self.rules if referee else None  # if the world names one
        self.rules.tick()

    def tick(self, acted_at: float) -> None:
        """Gives the rules their turn after the physics. `acted_at` is when the robots' scripts ran."""
        self.state.acted_at, self.connection.time = acted_at, self._stage.time
        self.rules.tick()

    def hand_over(self, robot: int) -> None:
        """A program drives this robot from now on. If it is under test, its team-mates earn it nothing."""
        self.scripted = [agent for agent in self.scripted if agent is not self._agents[robot]]
        if robot == self._subject:
            self.side = Side((robot,))

    @property
    def referee_fault(self) -> Fault | None:
        """The error that has stopped the referee, if any."""
        return self.rules.fault if self.rules.is_halted else None

    @property
    def complaint(self) -> InputError | None:
        """Why one of Trundle's own referees cannot judge this world."""
        return InputError(self.rules.complaint, self._stage.world.path) if self.rules.complaint else None

    @property
    def time_taken(self) -> float:
        """The time at which the side under test earned its verdict, or else the present time."""
        if self._subject is None:
            return self._stage.time
        outcome, state = self.run_verdict().outcome, self.state
        earners = [robot for robot in self.side.robots if self.verdict_of(robot).outcome == outcome]
        times = [state.decided_at[robot] if self._is_judged(robot) else self._stage.time for robot in earners]
        return min(times, default=self._stage.time)

    def note_input(self, change: Input) -> None:
        """Notes that a person has helped. An edit before the first tick is no help."""
        kinds: dict[type, str] = {Drag: "drag", Steer: "keyboard", Send: "serial"}
        kind = "edit" if self._stage.tick and isinstance(change, Revise | Tune) else kinds.get(type(change))
        if kind and self.verdict is None:
            self.helped[kind] = None

    def decide(self, time_limit: float | None) -> bool:
        """Sets the run's verdict if the rules have given one, or if they now must. Returns whether there is one."""
        state, scripted = self.state, self.scripted
        is_quitting = bool(scripted) and scripted[0].connection.finished is not None
        is_late = time_limit is not None and self._stage.time >= time_limit - 1e-9
        if not (is_quitting or is_late or state.verdict or state.own):
            return False
        said, count = self._when_finished() if is_quitting and state.verdict is None else "", len(self._agents)
        verdict = state.verdict or (_best(state.own.values()) if len(state.own) == count else None)
        if verdict is None and is_late:
            self.rules.time_up()
            verdict = state.verdict or (_best(state.own.values()) if len(state.own) == count else _TIME_RAN_OUT)
        if verdict is None:
            return False
        state.verdict = verdict
        # One robot's success is the whole run's, whatever becomes of the others.
        if verdict.outcome != "success" and any(own.outcome == "success" for own in state.own.values()):
            verdict = _best(state.own.values())
        self._said = said
        fault = self.referee_fault
        self.verdict = self._with_help(Verdict("error", str(fault.without_folder()))) if fault else self._told(verdict)
        return True

    def halting_fault(self) -> Fault | None:
        if self.rules.is_halted:
            return self.rules.fault
        for agent in self._own_side or self.scripted:
            if agent.controller is not None and agent.controller.is_halted and not self._is_judged(agent.chassis.index):
                return agent.controller.fault
        return None

    def run_verdict(self) -> Verdict:
        """Returns the verdict of the side under test, or with none, the whole run's."""
        if self._subject is None:
            fault = self.halting_fault()
            return Verdict("error", str(fault)) if fault else self.verdict or self._stopped_early()
        verdict = self.state.verdict
        is_lost = verdict is not None and verdict is not _TIME_RAN_OUT and verdict.outcome in ("failure", "timeout")
        return _best(map(self.verdict_of, self.side.robots), is_game_lost=is_lost)

    def verdict_of(self, robot: int) -> Verdict:
        fault = self.referee_fault
        if fault is None and not self._is_judged(robot):
            is_under_test = self._subject is not None and robot in self.side.robots
            fault = self.halting_fault() if is_under_test else self._agents[robot].fault
        if fault:
            return Verdict("error", str(fault))
        if robot in self.state.own:
            return self._with_help(self.state.own[robot])
        return self._told(self.state.verdict) if self.verdict and self.state.verdict else self._stopped_early()

    def points_of_robots(self) -> list[float] | None:
        """None if the rules have given none. A script that did not load has earned nothing."""
        points: Any = [self.state.points.get(robot, 0) for robot in range(len(self._agents))]
        if not self.state.points:
            points = as_data(self.state.metrics.get(_ROBOTS_METRIC))
            if type(points) is not list or [type(each) for each in points] != [int] * len(self._agents):
                return None
        return [0 if self._did_not_load(robot) else each for robot, each in enumerate(points)]

    def points_of(self, side: Side) -> float | None:
        figure = None if self.state.points else as_data(self.state.metrics.get(_SIDE_METRIC))
        if not isinstance(figure, int | float):
            points = self.points_of_robots()
            figure = sum(points[robot] for robot in side.robots) if points else None
        return 0 if figure is not None and any(map(self._did_not_load, side.robots)) else figure

    def comments(self) -> tuple[str, ...]:
        texts = (text for robot, text in self.state.comments if robot is None or robot in self.side.robots)
        return tuple(dict.fromkeys(texts))

    def _did_not_load(self, robot: int) -> bool:
        return self._stage.tick == 0 and self._agents[robot].fault is not None

    def _is_judged(self, robot: int) -> bool:
        """Whether this robot has a verdict that is final. Under a `kind`, its script must last to the end too."""
        return self.referee is not None and robot in self.state.own

    def _stopped_early(self) -> Verdict:
        return self._with_help(Verdict("done", "stopped before the end"))

    def _told(self, verdict: Verdict) -> Verdict:
        """Adds the scripts' own reasons for finishing, and any help."""
        return self._with_help(replace(verdict, reason=f"{verdict.reason}: {self._said}") if self._said else verdict)

    def _with_help(self, verdict: Verdict) -> Verdict:
        deeds = " and ".join(_HELP[kind] for kind in self.helped)
        return Verdict(verdict.outcome, f"{verdict.reason} (helped: a person {deeds})") if deeds else verdict

    def _when_finished(self) -> str:
        """Returns what the scripts gave as their reasons, if their finishing ends the run."""
        players = self.scripted
        if self._subject is not None:
            subject = self._agents[self._subject]
            players = [subject] if subject.finished is None else [agent for agent in players if not agent.fault]
        reasons = [agent.finished for agent in players]
        if reasons and None not in reasons:
            self.rules.all_finished()
            self.was_quit = self.state.verdict is not None
        return "; ".join(dict.fromkeys(filter(None, reasons))) if self.was_quit else ""


def may_hold_points(metrics: dict[str, Any]) -> bool:
    """Whether a result that was stored before there were points would have some now."""
    return not metrics.keys().isdisjoint((_SIDE_METRIC, _ROBOTS_METRIC, "points"))


def _note_no_room(connection: BaseConnection, place: Point) -> None:
    advice = "They still overlap. Move one of them away first."
    connection.note(f"there is no room for two solids at ({place[0]:.3g}, {place[1]:.3g}). {advice}", "no room")


def _best(verdicts: Iterable[Verdict], *, is_game_lost: bool = False) -> Verdict:
    verdicts = list(verdicts)
    outcome = best_outcome((verdict.outcome for verdict in verdicts), is_game_lost=is_game_lost)
    return next(verdict for verdict in verdicts if verdict.outcome == outcome)


@cache
def _source_of(rules: Path) -> ScriptSource:
    return ScriptSource(str(rules), rules.read_text(encoding="utf-8"))
