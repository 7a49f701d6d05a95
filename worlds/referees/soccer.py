"""A team scores when the ball enters the other team's goal. The most goals win. A draw goes on into extra time.

The world needs a size, one ball, two teams, and for each team a patch such as "blue goal", which that team defends.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

from trundle import Game, Piece, Player, Pose, param

MATCH_TIME = param(60.0, 5.0, 600.0)  # seconds; with equal scores, play goes on until a goal or the time limit
WAIT = param(1.0, 0.1, 5.0)  # seconds before each kick-off, with the motors off
STUCK_TIME = param(4.0, 1.0, 30.0)  # seconds after which a ball that has got nowhere is moved
STUCK_DISTANCE = 0.3  # metres; a ball that stays this near to one place, as in a shoving match, has got nowhere
GOAL_PAUSE = 1.0  # seconds for which the ball is left in the goal
FRONT_ROW = (0.3, 0.5)  # where a team's first robot starts, as shares of the way from the middle to its goal
BACK_ROW = (0.55, 0.8)  # the same for the others
SPREAD = 0.5  # robots and the ball are set down in this share of the pitch's width
GAP = 0.03  # metres kept free round whatever is set down
TRIES = 200  # random places to try for each
SLACK = 0.02  # metres by which the goals may be out of line
SHOT_SPEED = 1.0  # m/s; a faster ball is drawn with a streak
STREAK_TIME = 0.2  # seconds of its path that the streak shows
NOTICE_TIME = 1.0  # seconds for which the place of a restart is marked

Point = tuple[float, float]


@dataclass
class Memory:
    goals: list[int] = field(default_factory=lambda: [0, 0])  # for each team, in the world's order
    playing: bool | None = None  # as the robots were last told
    teams: list[str] = field(default_factory=list)
    kick_offs: int = 0
    restarts: int = 0
    restarted_at: float = -math.inf
    streak: list[Point] = field(default_factory=list)


memory = Memory()


async def run(game: Game) -> None:
    check_world(game)
    memory.teams = teams(game)
    brief(game)
    game.rank_by("lead", highest=True)
    while True:
        line_up(game)
        await pause(game, WAIT, "kick-off")
        scorer = await play(game)
        balls(game)[0].set_velocity(0, 0)  # as a net would, or it bounces out and looks like a miss
        memory.goals[scorer] += 1
        game.reward(1 if scorer == 0 else -1)
        game.announce(f"{teams(game)[scorer]} scores, {memory.goals[0]} : {memory.goals[1]}")
        above_pitch = (0.0, game.arena_size[1] / 2 + GAP)  # on the wall, where no line or robot hides it
        game.draw.text(above_pitch, f"GOAL for {teams(game)[scorer]}!", "yellow", name="notice")
        await pause(game, GOAL_PAUSE, "goal!")
        game.draw.clear("notice")


def step(game: Game) -> None:
    first, second = memory.goals
    game.metrics.update(score=[first, second], lead=first - second, restarts=memory.restarts)
    draw_streak(game)
    if game.time >= MATCH_TIME and first != second:
        time_up(game)


def time_up(game: Game) -> None:
    show_score(game, "full time")
    most, fewest = max(memory.goals), min(memory.goals)
    if most == fewest:
        game.tie(f"a tie, {most} : {fewest}")
    else:
        winner = teams(game)[memory.goals.index(most)]
        game.win(winner, f"{winner} wins {most} : {fewest}")


def all_finished(game: Game) -> None:
    """The clock runs on, because the ball may still be rolling."""


async def play(game: Game) -> int:
    """Plays until a goal, and returns which team gets it: 0 or 1."""
    ball = balls(game)[0]
    first_goal, second_goal = goals(game)
    place, since = ball.position, game.time
    end = min(MATCH_TIME, game.time_limit or math.inf)
    full_time = "full time at {}:{:02}".format(*divmod(math.ceil(end), 60))
    while not (ball.is_in(first_goal) or ball.is_in(second_goal)):
        if math.dist(ball.position, place) > STUCK_DISTANCE:
            place, since = ball.position, game.time
        elif game.time - since > STUCK_TIME:
            restart(game, ball)
            place, since = ball.position, game.time
        if game.time - memory.restarted_at > NOTICE_TIME:
            game.draw.clear("notice")
        await tick(game, full_time if game.time < end else "extra time", playing=True)
    return 0 if ball.is_in(second_goal) else 1


async def pause(game: Game, seconds: float, text: str) -> None:
    end = game.time + seconds
    while game.time < end:
        await tick(game, text, playing=False)


async def tick(game: Game, text: str, playing: bool) -> None:
    show_score(game, text)
    if playing != memory.playing:
        memory.playing = playing
        for robot in game.robots:
            robot.hold(not playing)
            robot.tell(playing=playing)
    await game.tick()


def show_score(game: Game, text: str) -> None:
    first, second = memory.teams
    game.score = f"{first} {memory.goals[0]} : {memory.goals[1]} {second}  ·  {text}"


def draw_streak(game: Game) -> None:
    """A kick is over in a moment, so the ball's path shows it."""
    ball = balls(game)[0]
    path = [*memory.streak, ball.position] if ball.speed > SHOT_SPEED else []
    memory.streak = path[-math.ceil(STREAK_TIME / game.dt) :]
    if path:
        game.draw.path(memory.streak, "yellow", width=radius_of(ball) / 2, name="streak")
    else:
        game.draw.clear("streak")


def brief(game: Game) -> None:
    for team, (own, rival) in zip(teams(game), (goals(game), goals(game)[::-1]), strict=True):
        sideways = Pose(0, 0, Pose().bearing_to(rival.position))
        across = [sideways.to_local(rival.pose.to_world(corner))[1] for corner in rival.outline]
        for number, robot in enumerate(players(game, team), start=1):
            robot.tell(number=number, ball_color=balls(game)[0].color.lower(), goal_width=max(across) - min(across))
            robot.tell(own_goal=own.position, own_goal_color=own.color.lower())
            robot.tell(rival_goal=rival.position, rival_goal_color=rival.color.lower())


def line_up(game: Game) -> None:
    """Each robot's place is its opposite number's, turned half way round the pitch."""
    memory.kick_offs += 1
    balls(game)[0].move_to((0.0, 0.0))
    sides = [players(game, team) for team in teams(game)]
    forward = Pose().bearing_to(goals(game)[1].position)
    radius = max(map(radius_of, game.robots))
    taken = [((0.0, 0.0), radius_of(balls(game)[0]))]
    for number in range(max(map(len, sides))):
        for x, y in random_places(game, *(BACK_ROW if number else FRONT_ROW)):
            if is_free(game, (x, y), radius, taken) and is_free(game, (-x, -y), radius, taken):
                break
        else:
            raise ValueError("there is no room for the kick-off. Enlarge the pitch, or use fewer robots.")
        for side, pose in zip(sides, (Pose(x, y, forward), Pose(-x, -y, forward - math.pi)), strict=True):
            taken.append((pose.position, radius))
            if number < len(side):
                side[number].move_to(pose)
                side[number].tell(kick_offs=memory.kick_offs, kick_off_pose=pose)


def restart(game: Game, ball: Piece) -> None:
    """Drops the ball on the halfway line, where the two teams' nearest robots are most nearly as far from it."""

    def unfairness(place: Point) -> float:
        first, second = (min(robot.pose.distance_to(place) for robot in players(game, team)) for team in teams(game))
        return abs(first - second)

    taken = [(robot.position, radius_of(robot)) for robot in game.robots]
    taken.append((ball.position, STUCK_DISTANCE))
    free = [place for place in random_places(game, 0.0, 0.0) if is_free(game, place, radius_of(ball), taken)]
    if free:
        ball.move_to(min(free[:5], key=unfairness))  # the best of a few, so that it is not the same place each time
        memory.restarts += 1
        memory.restarted_at = game.time
        game.announce("the ball was stuck")
        game.draw.text((ball.pose.x, ball.pose.y + 2 * radius_of(ball)), "ball was stuck", "yellow", name="notice")


def random_places(game: Game, nearest: float, furthest: float) -> Iterator[Point]:
    """Places between two shares of the way from the middle to the first team's goal."""
    goal = goals(game)[0].position
    towards_goal = Pose(0, 0, Pose().bearing_to(goal))
    width = game.arena_size[1] if abs(goal[0]) > abs(goal[1]) else game.arena_size[0]
    for _ in range(TRIES):
        along = game.random.uniform(nearest, furthest) * math.hypot(*goal)
        across = game.random.uniform(-SPREAD, SPREAD) * width / 2
        yield towards_goal.to_world((along, across))


def is_free(game: Game, place: Point, radius: float, taken: list[tuple[Point, float]]) -> bool:
    """Whether a disc is clear of the walls, the obstacles, and the discs that are taken."""
    room = radius + GAP
    return (
        all(abs(coordinate) + room < side / 2 for coordinate, side in zip(place, game.arena_size, strict=True))
        and all(distance_to_box(thing, place) > room for thing in game.things if thing.kind == "obstacle")
        and all(math.dist(place, centre) > room + other_radius for centre, other_radius in taken)
    )


def distance_to_box(piece: Piece, place: Point) -> float:
    """To the smallest box round the piece."""
    x, y = piece.pose.to_local(place)
    xs, ys = zip(*piece.outline, strict=True)
    return math.hypot(max(min(xs) - x, x - max(xs), 0), max(min(ys) - y, y - max(ys), 0))


def radius_of(piece: Piece) -> float:
    return max(math.hypot(*corner) for corner in piece.outline)


def check_world(game: Game) -> None:
    if game.arena_size is None:
        raise ValueError("soccer needs a pitch. Give [arena] a size, such as size = [2.4, 1.6].")
    if len(balls(game)) != 1:
        raise ValueError(f"soccer needs one [[ball]], and this world has {len(balls(game))}.")
    if len(teams(game)) != 2 or None in teams(game):
        raise ValueError('soccer needs two teams. Put every [[robot]] in one of them, as with team = "blue".')
    patches = {patch.name for patch in game.patches if patch.color}
    for team in teams(game):
        if f"{team} goal" not in patches:
            raise ValueError(f'{team} has no goal to defend. Add a [[patch]] with a color and name = "{team} goal".')
    first, second = goals(game)
    if math.dist(first.position, (-second.pose.x, -second.pose.y)) > SLACK or first.touches(second):
        raise ValueError(f"{first} and {second} must be opposite each other, as with at = [-1, 0] and at = [1, 0].")


def teams(game: Game) -> list[str]:
    return list(dict.fromkeys(robot.team for robot in game.robots))


def players(game: Game, team: str) -> list[Player]:
    return [robot for robot in game.robots if robot.team == team]


def goals(game: Game) -> list[Piece]:
    return [game[f"{team} goal"] for team in teams(game)]


def balls(game: Game) -> list[Piece]:
    return [thing for thing in game.things if thing.kind == "ball"]
