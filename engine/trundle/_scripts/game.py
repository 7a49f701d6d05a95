"""`Game`: all that a referee can see and do."""

import copy
from collections.abc import Iterator, Sequence
from random import Random
from typing import TYPE_CHECKING, Any, Protocol

from trundle._core.colors import color_name
from trundle._core.errors import MisuseError
from trundle._core.frame import Event, Verdict
from trundle._core.geometry import Point, Pose, box_corners, circle_corners
from trundle._core.maze import Maze
from trundle._core.robot_info import Briefing
from trundle._core.tile_map import TileMap
from trundle._formats.tracks.course import Course
from trundle._formats.tracks.track import Tape
from trundle._scripts.checks import finite, point, points, words
from trundle._scripts.connection import BaseConnection, Connection
from trundle._scripts.draw import Draw
from trundle._scripts.game_state import GameState, Judgeable
from trundle._scripts.interface import ScriptInterface, quicken
from trundle._scripts.pieces import Facts, Piece, Player, not_found
from trundle._scripts.runtime.guards import controller_builtins, refuse_controller

if TYPE_CHECKING:
    from trundle._physics.stage import Stage

COMMENT = "comment: "  # before each one, among what the scripts print
_MOST_COMMENTS = 100

GAME_FORMS = (
    "Trundle makes the game, runs the loop, and hands the game to the referee. Write one of these two forms:\n"
    "    def step(game):  # called after every tick\n"
    "        game.score = game.time\n"
    "    async def run(game):  # called once\n"
    "        await game.wait(5.0)\n"
    '        game.succeed("five seconds have passed")'
)


class LapCounter(Protocol):
    """How far a robot has truly come along the track. A short cut earns nothing."""

    @property
    def laps(self) -> float:
        """Done so far, such as 1.5."""

    @property
    def is_lost(self) -> bool:
        """Whether it is further from the line than `max_offset`."""

    @property
    def max_offset(self) -> float:
        """Metres."""

    @property
    def closed(self) -> bool:
        """Whether the track is a loop."""

    @property
    def width(self) -> float:
        """Of the track's line, in metres."""

    def update(self) -> None:
        """Call it on every tick."""

    def where(self) -> str:
        """Its place on the lap, in words."""


class Game(ScriptInterface, Judgeable):
    """Given to a referee's functions. A verdict given to it ends the run, for each robot that has none of its own."""

    __slots__ = ("_named", "_own_state", "_patches", "_robots", "_settings", "_things", "_walls")

    _noun = "game"
    _hooks = ("run", "step", "time_up", "all_finished")
    _own_state: GameState
    _settings: dict[str, Any]
    _walls: tuple[Piece, ...] | None
    _named: dict[str, Piece]
    _robots: tuple[Player, ...]
    _things: tuple[Piece, ...]
    _patches: tuple[Piece, ...]

    def __init__(self, *arguments: object, **options: object) -> None:
        raise MisuseError(f"a referee does not make its own Game(). {GAME_FORMS}")

    @classmethod
    def _blank(cls, connection: BaseConnection) -> "Game":
        """Enough to load a referee with, before there is a world."""
        game = object.__new__(cls)
        game._connection, game._draw, game._walls = connection, Draw(), None
        return game

    @classmethod
    def _make(
        cls, connection: BaseConnection, state: GameState, robots: Sequence[tuple[Connection, Briefing]]
    ) -> "Game":
        game, stage = cls._blank(connection), state.stage
        game._own_state = state
        game._settings = copy.deepcopy(stage.world.task.settings) if stage.world.task else {}
        game._random = Random(f"{stage.world.seed}:game")
        players = []
        for entry, chassis, own in zip(stage.world.robots, stage.robots, robots, strict=True):
            body = entry.model.body
            radius = None if any(body.at) else body.circle
            facts = Facts("robot", entry.name, color_name(entry.color), entry.start, entry.model.outline, radius)
            players.append(player := Player(game, facts, chassis))
            player._connection, player._briefing = own
        pieces = list(_pieces_of(game, stage))
        game._robots = tuple(players)
        game._things = tuple(piece for piece in pieces if piece._owner is not None)
        game._patches = tuple(piece for piece in pieces if piece._owner is None)
        game._named = {piece.name: piece for piece in (*pieces, *players) if piece.name}
        return game

    @property
    def _state(self) -> GameState:
        if controller_builtins() is not None:
            refuse_controller()
        return self._own_state

    # What there is

    @property
    def robots(self) -> tuple[Player, ...]:
        """In the world's order."""
        return self._robots

    @property
    def things(self) -> tuple[Piece, ...]:
        """The obstacles, balls and lights, in the world's order."""
        return self._things

    @property
    def patches(self) -> tuple[Piece, ...]:
        """The patches, and then the baskets."""
        return self._patches

    @property
    def walls(self) -> tuple[Piece, ...]:
        """The pieces of the arena's walls, and of those of a maze, a map, a basket or a track."""
        if self._walls is None:
            facts = (Facts("wall", "", w.color, w.pose, w.outline, w.circle) for w in self._state.stage.world.walls)
            self._walls = tuple(Piece(self, each) for each in facts)
        return self._walls

    def __getitem__(self, name: str) -> Any:
        """The robot, thing or patch with this name."""
        if not isinstance(name, str) or name not in self._named:
            raise not_found(name, list(self._named), "thing, patch or robot")
        return self._named[name]

    def __contains__(self, name: object) -> bool:
        return name in self._named

    @property
    def judged(self) -> list[Player]:
        """The robots under test: the first in a batch, in tuning and in Gymnasium, and otherwise all."""
        return [self._robots[robot] for robot in self._state.judged]

    @property
    def collided(self) -> list[Player]:
        """The robots that had a new collision in this tick."""
        collided = self._state.stage.collided
        return [self._robots[robot] for robot in collided] if collided else []

    @property
    def time_limit(self) -> float | None:
        return self._connection.time_limit

    @property
    def arena_size(self) -> Point | None:
        return self._state.stage.world.arena.size

    @property
    def seed(self) -> int:
        return self._state.stage.world.seed

    @property
    def friction(self) -> float:
        """Between a tyre and the floor, away from any patch."""
        return self._state.stage.world.arena.friction

    @property
    def settings(self) -> dict[str, Any]:
        """What the world's `[task]` gives as its `settings`."""
        return self._settings

    @property
    def goal(self) -> Point:
        """The `goal` of the world's `[task]`, or the one that its `[field]` picked."""
        if (goal := self._state.stage.world.goal) is None:
            raise MisuseError("this world has no goal. Add one to its [task], such as goal = [1.0, 0.5].")
        return goal

    @property
    def maze(self) -> Maze:
        """The world's `[maze]`."""
        if (maze := self._state.stage.world.maze) is None:
            raise MisuseError("this world has no [maze]. Add one, with a 'file' or with random = {}.")
        return maze

    @property
    def tile_map(self) -> TileMap:
        """The world's `[tiles]`."""
        if (tiles := self._state.stage.world.tiles) is None:
            raise MisuseError("this world has no [tiles]. Add one, with a 'map' or with random = {}.")
        return tiles

    @property
    def track(self) -> Course:
        """The world's `[track]`."""
        if not isinstance(track := self._state.stage.world.track, Tape):
            raise MisuseError("this world has no [track] with 'points', a 'file' or 'random'. Add one.")
        return Course(track)

    def lap_counter(
        self, robot: Player | str, max_offset: float | None = None, checkpoints: Sequence[Sequence[float]] = ()
    ) -> LapCounter:
        """Follows a robot along the world's `[track]`, from where it is now. A picture needs `checkpoints`.

        `max_offset` is 0.1 by default. Between walls, it is by default so wide that only a wrong turning exceeds it.
        """
        from trundle._things.lap_progress import offset_in, progress_of

        world, chassis = self._state.stage.world, self._player(robot)._body
        if world.track is None:
            raise MisuseError("this world has no [track] to count laps of. Add one.")
        stops = [point(stop, "a checkpoint") for stop in checkpoints]
        offset = offset_in(world) if max_offset is None else finite(max_offset, "max_offset")
        return progress_of(world.track, chassis, offset, stops)

    # What is shown and reported

    @property
    def metrics(self) -> dict[str, Any]:
        """Figures for the result. A batch puts them in its CSV, and `tune` can minimise one."""
        return self._state.metrics

    @metrics.setter
    def metrics(self, metrics: dict[str, Any]) -> None:
        if not isinstance(metrics, dict):
            raise MisuseError('game.metrics is a dictionary. Write game.metrics["name"] = value.')
        self._state.metrics = metrics

    @property
    def score(self) -> str:
        """Text for the top of the window and of GIFs."""
        return self._state.score

    @score.setter
    def score(self, score: object) -> None:
        self._state.score = words(score)

    @property
    def landmarks(self) -> tuple[Point, ...]:
        """Places to keep in view if the world is too large to show whole. Set them before the first tick."""
        return self._state.landmarks

    @landmarks.setter
    def landmarks(self, places: Sequence[Sequence[float]]) -> None:
        self._state.landmarks = points(places, "a landmark")

    def comment(self, text: object, robot: Player | str | None = None) -> None:
        """A line of feedback for whoever wrote a robot's script, or with no robot, for everyone. It is kept once."""
        if isinstance(text, Player):
            raise MisuseError('comment() takes the text first, and then the robot: game.comment("too fast", robot).')
        comments, connection = self._state.comments, self._connection
        comment = (None if robot is None else self._player(robot)._body.index, words(text))
        if comment in comments:
            return
        if sum(index == comment[0] for index, _ in comments) >= _MOST_COMMENTS:
            connection.note(f"only the first {_MOST_COMMENTS} comments for a robot are kept.")
            return
        comments[comment] = None
        index = connection.index if comment[0] is None else comment[0]
        connection.events.append(Event(connection.time, "print", index, f"{COMMENT}{comment[1]}"))

    def rank_by(self, metric: str, *, highest: bool = False) -> None:
        """Has `batch` and `tune` compare successes by this metric, in place of their time. The lowest is best."""
        self._state.ranking = (words(metric), -1 if highest else 1)

    def announce(self, text: object, robot: Player | str | None = None) -> None:
        """Puts a mark on the timeline, such as for a goal."""
        connection = self._connection
        if robot is None:
            connection.tell("score", words(text))
        else:
            connection.events.append(Event(connection.time, "score", self._player(robot)._body.index, words(text)))

    def reward(self, amount: float) -> None:
        """Adds to what Gymnasium gives the first robot. Its success adds 1 by itself, and its failure -1."""
        self._state.reward += amount if type(amount) is float and abs(amount) < 1e300 else finite(amount, "the reward")

    # Verdicts between sides

    def win(self, winner: Player | str, reason: str = "") -> None:
        """A robot or a team wins, and the others fail. The metric `winner` is its name."""
        teams = list(dict.fromkeys(robot.team for robot in self._robots if robot.team))
        if winner in teams:
            side = [robot for robot in self._robots if robot.team == winner]
        else:
            first = self._player(winner, teams)
            side = [robot for robot in self._robots if robot is first or robot.team == (first.team or "")]
        if self._state.verdict is None:
            self.metrics["winner"] = str(winner)
            reason = reason or f"{winner} wins"
            for robot in self._robots:
                if robot not in side:
                    robot.fail(reason)
            self.succeed(reason)

    def tie(self, reason: str = "") -> None:
        """Nobody wins: the outcome is `timeout`, and the metric `winner` is None."""
        if self._state.verdict is None:
            self.metrics["winner"] = None
            self.time_out(reason or "a tie")

    def _doubt(self, advice: str) -> None:
        raise MisuseError(advice)  # or it would give wrong marks

    def _decide(self, verdict: Verdict) -> None:
        self._state.verdict = self._state.verdict or verdict

    def _piece(self, piece: Piece | str) -> Piece:
        return piece if isinstance(piece, Piece) else self[piece]

    def _player(self, robot: Player | str, teams: Sequence[str] = ()) -> Player:
        if isinstance(found := self._named.get(robot) if isinstance(robot, str) else robot, Player):
            return found
        raise not_found(robot, [*teams, *map(str, self._robots)], "robot or team" if teams else "robot")


quicken(Game, robots="_robots", things="_things")


def _pieces_of(game: Game, stage: "Stage") -> Iterator[Piece]:
    bodies, obstacles = iter(stage.things), 0
    table: Any
    for table in stage.world.things:
        kind = table.kind
        if kind == "ball":
            facts = Facts(kind, table.name, table.color, Pose(*table.at), circle_corners(table.radius), table.radius)
        elif kind == "light":
            radius = table.look().shape.radius
            facts = Facts(kind, table.name, None, Pose(*table.at), circle_corners(radius), radius)
        elif kind == "basket":
            facts = Facts(kind, "", None, table.pose, box_corners(*table.size))
        else:
            parts = table.parts if table.line else ()
            facts = Facts(kind, table.name, table.color, table.pose, table.outline, table.circle, parts)
        yield Piece(game, facts, next(bodies) if table.look() else None, obstacles if kind == "obstacle" else None)
        obstacles += kind == "obstacle"
