"""The first car to finish its laps wins. A car that touches anything, or that leaves the course, is out.

It works on any `[track]` with walls.
The finish line is where the first car starts, and the race runs the way that it faces.
"""

import itertools
import math
from dataclasses import dataclass, field

from trundle import Game, LapCounter, Player, Pose, param

LAPS = param(3, 1, 20)  # an open track is driven once
WRONG_WAY = 3.0  # metres that a car may fall back from the furthest that it has come
LAP_REWARD = 10.0  # for Gymnasium, paid bit by bit along the lap
SQUARES = 6  # across the chequered line
STROKES = 5  # in each square


@dataclass
class Car:
    robot: Player
    counter: LapCounter
    direction: int  # 1 if it starts facing the way of the race, and otherwise -1
    head_start: float  # laps; negative behind the line
    progress: float  # laps past the line
    furthest: float
    lap_ends: list[float] = field(default_factory=list)  # seconds

    @property
    def lap_times(self) -> list[float]:
        return [round(end - start, 3) for start, end in itertools.pairwise([0.0, *self.lap_ends])]


@dataclass
class Memory:
    cars: list[Car] = field(default_factory=list)
    finishers: list[str] = field(default_factory=list)  # names, in order


memory = Memory()


def step(game: Game) -> None:
    if not memory.cars:
        start(game)
    for car in memory.cars:
        if car.robot.outcome is None:
            follow(game, car)
            judge(game, car)
    report(game)


def laps_to_drive(game: Game) -> int:
    return round(LAPS) if game.track.closed else 1


def start(game: Game) -> None:
    track, first = game.track, game.robots[0]
    line = track.distance_at(first.pose)
    for robot in game.robots:
        ahead = math.remainder(track.distance_at(robot.pose) - line, track.length) * facing(game, first)
        head_start = ahead / track.length if track.closed else 0.0
        direction = facing(game, robot) * facing(game, first)
        memory.cars.append(Car(robot, game.lap_counter(robot), direction, head_start, head_start, head_start))
        robot.tell(laps=laps_to_drive(game), track_width=track.width)
    if not track.closed:
        line = track.length if facing(game, first) > 0 else 0.0
    draw_finish(game, track.pose_at(line), *track.sides_at(line))


def facing(game: Game, robot: Player) -> int:
    """1 if it faces along the order of the track's points, and otherwise -1."""
    line = game.track.pose_at(game.track.distance_at(robot.pose))
    return 1 if math.cos(robot.pose.heading - line.heading) >= 0 else -1


def draw_finish(game: Game, line: Pose, left: float, right: float) -> None:
    side = (left + right) / SQUARES
    for row, column in itertools.product(range(2), range(SQUARES)):
        # A drawing cannot be filled, so each square is a few strokes, side by side.
        color, stroke = "black" if (row + column) % 2 else "white", side / STROKES
        aheads = [(row - 1) * side + (number + 0.5) * stroke for number in range(STROKES)]
        asides = [column * side - right + stroke / 2, (column + 1) * side - right - stroke / 2]
        corners = [line.to_world(corner) for corner in itertools.product(aheads, asides)]
        game.draw.path(corners, color, width=stroke, name=f"finish {row} {column}")


def follow(game: Game, car: Car) -> None:
    car.counter.update()
    progress = car.head_start + car.direction * car.counter.laps
    if car is memory.cars[0]:
        game.reward(LAP_REWARD * (progress - car.progress))
    car.progress, car.furthest = progress, max(car.furthest, progress)


def judge(game: Game, car: Car) -> None:
    robot = car.robot
    if robot.collisions:
        retire(game, car, f"hit {what_it_hit(game, robot)}")
    elif car.counter.is_lost:
        retire(game, car, "left the course")
    elif (car.furthest - car.progress) * game.track.length > WRONG_WAY:
        retire(game, car, "went the wrong way")
    elif car.progress >= len(car.lap_ends) + 1:
        car.lap_ends.append(game.time)
        game.announce(f"lap {len(car.lap_ends)}: {car.lap_times[-1]:.2f} s", robot)
        if len(car.lap_ends) >= laps_to_drive(game):
            memory.finishers.append(robot.name)
            place = f" in place {len(memory.finishers)}" if len(memory.cars) > 1 else ""
            robot.succeed(f"{robot} finished{place}, best lap {min(car.lap_times):.2f} s")


def what_it_hit(game: Game, robot: Player) -> str:
    others = (str(other) for other in (*game.robots, *game.things) if other is not robot and robot.touches(other))
    return next(others, "a wall")


def retire(game: Game, car: Car, deed: str) -> None:
    """The car stops where it is, and the others must drive round it."""
    robot, (x, y) = car.robot, car.robot.position
    robot.fail(f"{robot} {deed} at ({x:.1f}, {y:.1f}), on lap {len(car.lap_ends) + 1}")
    robot.hold()
    game.announce(deed, robot)


def standing(car: Car) -> tuple[float, bool, float]:
    """Sorts the finishers first, then the cars that are still racing, and then those that are out."""
    name = car.robot.name
    place = memory.finishers.index(name) if name in memory.finishers else math.inf
    return place, car.robot.outcome == "failure", -car.progress


def report(game: Game) -> None:
    """The figures are those of the car under test, or else of the leader."""
    order, laps = sorted(memory.cars, key=standing), laps_to_drive(game)
    car = next(car for car in order if car.robot in game.judged)
    times = car.lap_times
    game.metrics.update(lap_times=times, best_lap=min(times, default=None), progress=round(min(car.progress, laps), 3))
    game.score = f"lap {min(len(times) + 1, laps)} of {laps}" + (f"  ·  best {min(times):.2f} s" if times else "")
    if len(order) > 1:
        winner = memory.finishers[0] if memory.finishers else None
        game.metrics.update(winner=winner, order=[other.robot.name for other in order])
        game.score = f"{order[0].robot} leads  ·  {game.score}"


def time_up(game: Game) -> None:
    for car in memory.cars:
        car.robot.time_out(f"time ran out on lap {len(car.lap_ends) + 1}")


def all_finished(game: Game) -> None:
    for car in memory.cars:
        car.robot.fail(f"the script finished on lap {len(car.lap_ends) + 1}")
