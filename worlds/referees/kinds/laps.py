"""Drive all the laps without losing the line. A shorter time is better. Of several robots, the first to finish wins.

Settings: laps, max_offset, checkpoints.
"""

import itertools
from dataclasses import dataclass, field

from trundle import Game, LapCounter, Player, Pose

LAP_REWARD = 10  # for Gymnasium, paid bit by bit along the lap
START_LINE = 0.09  # metres to each side


@dataclass(eq=False)
class Runner:
    robot: Player
    counter: LapCounter
    lap_ends: list[float] = field(default_factory=list)  # seconds


@dataclass
class Memory:
    laps: int = 1  # to drive
    runners: list[Runner] = field(default_factory=list)  # those that have not lost the line
    rewarded: float = 0.0  # laps
    shown: float | None = None  # likewise
    first: Runner = field(init=False)  # the world's first robot
    leader: Runner = field(init=False)  # of the robots under test; the figures are its own


memory = Memory()


def step(game: Game) -> None:
    if game.time == 0:
        start(game)
    else:
        follow_runners(game)
    progress, laps = memory.leader.counter.laps, memory.first.counter.laps
    if progress != memory.shown:
        memory.shown = progress
        game.metrics["progress"] = min(progress, memory.laps)
    if laps != memory.rewarded:
        game.reward(LAP_REWARD * (laps - memory.rewarded))
        memory.rewarded = laps


def time_up(game: Game) -> None:
    game.time_out(f"time ran out {leaders_place()}")


def all_finished(game: Game) -> None:
    game.fail(f"the script finished {leaders_place()}")


def start(game: Game) -> None:
    laps = memory.laps = game.settings.get("laps", memory.laps)
    checkpoints = game.settings.get("checkpoints", ())
    runners = []
    for robot in game.robots:
        counter = game.lap_counter(robot, game.settings.get("max_offset"), checkpoints)
        robot.tell(laps=laps, closed=counter.closed, line_width=counter.width, friction=game.friction)
        runners.append(Runner(robot, counter))
    first = memory.first = memory.leader = runners[0]
    memory.runners = [runner for runner in runners if not runner.counter.is_lost]

    line = Pose(*first.robot.start.to_world(first.robot.nose), first.robot.start.heading)
    game.draw.path([line.to_world((0.0, side)) for side in (START_LINE, -START_LINE)], "green", width=0.008)
    for checkpoint in checkpoints:
        game.draw.circle(checkpoint, first.counter.max_offset, "green")
    show_laps(game)


def follow_runners(game: Game) -> None:
    for runner in memory.runners:
        counter = runner.counter
        counter.update()
        if counter.is_lost:
            rule_out(game, runner)
            continue
        if runner is not memory.leader and runner.robot in game.judged and has_passed_leader(runner):
            memory.leader = runner
            show_laps(game)
        if counter.laps >= len(runner.lap_ends) + 1:
            runner.lap_ends.append(game.time)
            game.announce(f"lap {len(runner.lap_ends)}", runner.robot)
            show_laps(game)
            if len(runner.lap_ends) == memory.laps:
                award(game, runner.robot)
                return


def has_passed_leader(runner: Runner) -> bool:
    return runner.counter.laps > memory.leader.counter.laps or memory.leader not in memory.runners


def rule_out(game: Game, runner: Runner) -> None:
    memory.runners = [other for other in memory.runners if other is not runner]
    robot = runner.robot
    x, y = robot.pose.to_world(robot.nose)
    place = f"({x:.2f}, {y:.2f}), {runner.counter.where()}, on lap {len(runner.lap_ends) + 1}"
    reason = f"{who(game, robot)} lost the line at {place}"
    robot.fail(reason)
    if not memory.runners:
        for other in game.robots:
            other.end(f"stopped early: {reason}")  # a robot that has failed keeps that verdict
        game.fail(reason)


def award(game: Game, winner: Player) -> None:
    reason = f"{who(game, winner)} finished {memory.laps} {'laps' if memory.laps > 1 else 'lap'}"
    for robot in game.robots:
        if robot is not winner:
            robot.fail(reason)
    game.succeed(reason)


def show_laps(game: Game) -> None:
    times = [round(end - start, 9) for start, end in itertools.pairwise([0.0, *memory.leader.lap_ends])]
    game.metrics["lap_times"] = times
    lap = f"lap {min(len(times) + 1, memory.laps)} of {memory.laps}"
    game.score = "   ".join([lap, *(f"{time:.2f} s" for time in times[-3:])])


def leaders_place() -> str:
    return f"on lap {len(memory.leader.lap_ends) + 1}, {memory.leader.counter.where()}"


def who(game: Game, robot: Player) -> str:
    return robot.name if len(game.robots) > 1 else "the robot"
