"""`Piece` and `Player`: a thing and a robot, as a referee sees and moves them."""

import copy
import math
import numbers
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple, Protocol

from trundle._core import limits
from trundle._core.errors import MisuseError, suggest
from trundle._core.frame import Outcome, Verdict
from trundle._core.geometry import (
    Point,
    Polygon,
    Pose,
    bounds_of,
    bounds_overlap,
    centroid,
    contains,
    distance_to_polygon,
    placed,
    polygons_overlap,
)
from trundle._core.robot_info import Briefing
from trundle._scripts.checks import finite, point
from trundle._scripts.connection import BaseConnection, Connection
from trundle._scripts.game_state import GameState, Judgeable
from trundle._scripts.runtime.guards import controller_builtins, refuse_controller

if TYPE_CHECKING:  # `import trundle` must not wait for the physics
    from trundle._physics.chassis import Chassis
    from trundle._physics.mover import Mover, Owner

_MOST_POINTS = 1e15
_TOUCHING = 0.002  # metres
_FASTEST = 100.0  # m/s or rad/s
_UNCHANGING = (float, int, str, bool, type(None), Pose)


class Facts(NamedTuple):
    """What a world says of a piece."""

    kind: str
    name: str
    color: str | None
    start: Pose
    outline: Polygon  # in its own frame
    radius: float | None = None  # if it is a circle
    parts: tuple[Polygon, ...] = ()  # if it is a line, whose outline is larger than it is


class _Board(Protocol):
    """What a piece needs of its `Game`."""

    _connection: BaseConnection

    @property
    def _state(self) -> GameState: ...

    @property
    def robots(self) -> "tuple[Player, ...]": ...

    def __contains__(self, name: object) -> bool: ...

    def _piece(self, piece: "Piece | str") -> "Piece": ...


class Piece:
    """An obstacle, a ball, a light, a patch, a basket or a wall. All that it tells is true, with no noise."""

    __slots__ = ("_body", "_facts", "_game", "_is_solid", "_owner", "_reach")

    def __init__(
        self, _game: _Board, _facts: Facts, _body: "Mover | None" = None, _owner: "Owner | None" = None
    ) -> None:
        self._game, self._facts = _game, _facts
        self._body = _body  # if it can move
        self._is_solid = _facts.kind != "light"
        self._reach = max(math.hypot(*corner) for corner in _facts.outline) + _TOUCHING
        self._owner = _body or _owner  # what the stage calls it, if it is solid

    def __str__(self) -> str:
        return self._facts.name or self._facts.kind

    def __repr__(self) -> str:
        return f"<{f'{self.kind} {self.name}'.strip()} at ({self.pose.x:.3f}, {self.pose.y:.3f})>"

    def __hash__(self) -> int:
        return hash(self._facts.start)  # and not by its address, so that a set of pieces has one order in every run

    def __deepcopy__(self, _: object) -> "Piece":
        raise MisuseError(f"a {self.kind} cannot be copied, or told to a robot. Use its position, or its name.")

    @property
    def kind(self) -> str:
        """One of "obstacle", "ball", "light", "patch", "basket", "wall" and "robot"."""
        return self._facts.kind

    @property
    def name(self) -> str:
        """Empty if the world gives it none."""
        return self._facts.name

    @property
    def color(self) -> str | None:
        """As the world writes it, such as "red"."""
        return self._facts.color

    @property
    def start(self) -> Pose:
        """Where the world put it."""
        return self._facts.start

    @property
    def outline(self) -> Polygon:
        """Its corners, in its own frame. For a line, they are those of a band stretched round it."""
        return self._facts.outline

    @property
    def is_fixed(self) -> bool:
        """Whether no robot can push it."""
        return self._body is None or self._body.is_fixed

    @property
    def pose(self) -> Pose:
        """Where its origin is, and which way it faces."""
        if controller_builtins() is not None:
            refuse_controller()
        return self._facts.start if self._body is None else self._body.pose

    @property
    def position(self) -> Point:
        if controller_builtins() is not None:
            refuse_controller()
        return (self._facts.start if self._body is None else self._body.pose)[:2]

    @property
    def velocity(self) -> Point:
        """East and north, in m/s."""
        return (0.0, 0.0) if self._body is None else (self._body.holder or self._body).velocity_of_centre()

    @property
    def speed(self) -> float:
        return 0.0 if self._body is None else math.hypot(*(self._body.holder or self._body).velocity_of_centre())

    @property
    def holder(self) -> "Player | None":
        """The robot that carries it or grips it now."""
        chassis = self._body and (self._body.holder or self._body.gripped_by)
        return None if chassis is None or chassis is self._body else self._game.robots[chassis.index]

    @property
    def touched_by(self) -> "list[Player]":
        """The robots that have ever touched it, if it can move."""
        robots = self._body and self._body.touched_by
        return [self._game.robots[robot] for robot in sorted(robots)] if robots else []

    @property
    def carried_by(self) -> "list[Player]":
        """The robots that have ever carried it."""
        robots = self._body and self._body.carried_by
        return [self._game.robots[robot] for robot in sorted(robots)] if robots else []

    def gap_to(self, place: Sequence[float]) -> float:
        """Metres from its outline to a point, or zero for a point inside it."""
        at = point(place, "gap_to()'s place")
        return min(distance_to_polygon(at, part) for part in self._placed_parts())

    def is_in(self, patch: "str | Piece") -> bool:
        """Whether its origin, or the middle of a line, is in a patch or a basket."""
        area = self._game._piece(patch)
        if area._owner is not None and self._owner is not None and area._is_solid:
            raise MisuseError(f"{area} is solid, so nothing can be in it. Use touches(), or make it a [[patch]].")
        if (self._body and self._body.holder is self._body) or (area._body and area._is_removed):
            return False
        place, origin = self._middle if self._facts.parts else self.pose, area.pose
        if radius := area._facts.radius:
            return origin.distance_to(place) <= radius
        if origin.distance_to(place) > area._reach or not contains(area.outline, local := origin.to_local(place)):
            return False
        return not area._facts.parts or any(contains(part, local) for part in area._facts.parts)

    def touches(self, other: "str | Piece") -> bool:
        """Whether it met another piece in this tick, or has any part over a patch. "wall" means any wall."""
        stage = self._game._state.stage
        if other == "wall" and other not in self._game:
            return self._body is not None and stage.WALL in stage.met_by(self._body)
        piece = self._game._piece(other)
        mover, met = (self, piece) if self._body is not None else (piece, self)
        if mover._body is not None and met._owner is not None and mover._is_solid and met._is_solid:
            return stage.has_met(mover._body, met._owner)
        if self._is_removed or piece._is_removed:
            return False
        if (
            mover._body is not None and mover._is_solid and met.kind == "wall"
        ):  # the physics does not say which of the walls it was
            return stage.WALL in stage.met_by(mover._body) and mover._overlaps(met, _TOUCHING)
        return piece is not self and self._overlaps(piece)

    def move_to(self, at: "Sequence[float] | Piece | str", heading: float | None = None) -> None:
        """Sets it down at rest, on a point or a patch. Without a `heading`, it takes a Pose's, or keeps its own."""
        x, y = self._game._piece(at)._middle if isinstance(at, Piece | str) else point(at, "move_to()'s place")
        if heading is None:
            heading = at.heading if isinstance(at, Pose) else self.pose.heading
        if max(abs(x), abs(y)) > limits.COORDINATE:
            raise MisuseError(f"({x:g}, {y:g}) is over {limits.COORDINATE:,.0f} m away. Places are in metres.")
        pose, body = Pose(x, y, finite(heading, "move_to()'s heading")), self._movable()
        if body.allowed(pose).distance_to(pose) > 2 * self._reach:
            raise MisuseError(f"{self} is on a hinge, so it can only turn. Give its own position, and a heading.")
        if not self._game._state.stage.teleport(body, pose):
            raise MisuseError(f"({x:.3g}, {y:.3g}) is inside a wall or an obstacle, so {self} cannot go there.")
        self._check_place()

    def remove(self) -> None:
        """Takes it out of the game, until `move_to` brings it back. Meanwhile it touches nothing, and is in nothing."""
        if self.kind == "robot":
            raise MisuseError("a robot cannot be removed. Use move_to() to put it aside, and hold() to keep it there.")
        stage = self._game._state.stage
        stage.remove(stage.things[self._movable().index])

    @property
    def _middle(self) -> Point:
        """Its origin, except that a line may be far from that."""
        parts = self._facts.parts
        return self.pose.to_world(centroid(parts[len(parts) // 2])) if parts else self.position

    @property
    def _is_removed(self) -> bool:
        return self._body is not None and self._body.holder is self._body

    def _placed_parts(self) -> list[Polygon]:
        return [placed(part, self.pose) for part in self._facts.parts or (self.outline,)]

    def _check_place(self) -> None:
        """Hook, after it has been moved."""

    def set_velocity(self, east: float, north: float, turn_rate: float = 0.0) -> None:
        """In m/s and rad/s. A fixed obstacle keeps it, and pushes what it meets. Anything else slows down."""
        rates = [finite(rate, "a velocity") for rate in (east, north, turn_rate)]
        if max(map(abs, rates)) > _FASTEST:
            raise MisuseError(f"set_velocity() takes m/s and rad/s, up to {_FASTEST:g}.")
        if self._is_removed:
            raise MisuseError(f"{self} has been removed. Bring it back with move_to() first.")
        self._movable().launch(*rates)

    def _movable(self) -> "Mover":
        if controller_builtins() is not None:
            refuse_controller()
        if self._body is None and self.kind == "obstacle":
            raise MisuseError(
                'to be moved or removed, a fixed obstacle needs a name. Add one in the world, such as name = "door".'
            )
        if self._body is None:
            raise MisuseError(f"a {self.kind} is part of the floor, and cannot move. Use game.draw to show a place.")
        return self._body

    def _overlaps(self, other: "Piece", gap: float = 0.0) -> bool:
        own_radius, radius = self._facts.radius, other._facts.radius
        if own_radius and radius:
            return self.pose.distance_to(other.pose) <= own_radius + radius + gap
        if own_radius:
            return other._overlaps(self, gap)
        parts = self._placed_parts()
        if radius:
            return min(distance_to_polygon(other.position, part) for part in parts) <= radius + gap
        others = [(bounds_of(part, 2 * gap), part) for part in other._placed_parts()]
        return any(
            bounds_overlap(bounds, box) and polygons_overlap(part, other_part, -gap)
            for bounds, part in zip(map(bounds_of, parts), parts, strict=True)
            for box, other_part in others
        )


class Player(Piece, Judgeable):
    """A robot. A verdict given to it is its own, and the game goes on until all robots have one."""

    __slots__ = ("_briefing", "_connection")

    _body: "Chassis"
    _briefing: Briefing
    _connection: Connection

    @property
    def team(self) -> str | None:
        return self._game._state.stage.world.robots[self._connection.index].team

    @property
    def points(self) -> float:
        """Its mark. It starts at 0, and the rules set it or add to it."""
        return self._game._state.points.get(self._body.index, 0)

    @points.setter
    def points(self, points: float) -> None:
        if abs(number := finite(points, "robot.points")) > _MOST_POINTS:
            raise MisuseError(f"robot.points is {number:g}, which is too large. Look at the sum that made it.")
        is_whole = type(points) is int or isinstance(points, numbers.Integral)
        self._game._state.points[self._body.index] = int(points) if is_whole else number

    @property
    def nose(self) -> Point:
        """The point that follows a line, as (ahead, left): the middle of its floor sensors, or else its origin."""
        ahead, left = self._body.model.nose
        return (ahead, left)

    @property
    def collisions(self) -> int:
        """How many it has had. Meeting a ball is none."""
        return self._body.collisions

    @property
    def distance(self) -> float:
        """Metres that it has driven."""
        return self._body.distance

    @property
    def is_still(self) -> bool:
        return self._body.is_still()

    @property
    def signal(self) -> str | None:
        """What its script signalled on this tick, or None."""
        connection = self._connection
        return connection.signal if connection.signalled_at == self._game._state.acted_at else None

    @property
    def is_finished(self) -> bool:
        """Whether its script has called `finish()`."""
        return self._connection.finished is not None

    @property
    def outcome(self) -> Outcome | None:
        """Its own verdict, if it has been given one."""
        verdict = self._game._state.own.get(self._body.index)
        return None if verdict is None else verdict.outcome

    def hold(self, held: bool = True) -> None:
        """Turns its motors off, whoever drives. Its script runs on. `hold(False)` lets it go."""
        if controller_builtins() is not None:
            refuse_controller()
        self._connection.is_held = bool(held)

    def tell(self, **facts: object) -> None:
        """Each fact is copied into its script's `robot.briefing`."""
        if controller_builtins() is not None:
            refuse_controller()
        told = vars(self._briefing)
        for name, value in facts.items():
            told[name] = value if type(value) in _UNCHANGING else copy.deepcopy(value)

    def _check_place(self) -> None:
        """A robot that is set down badly would be blamed for what follows."""
        stage, note, (x, y) = self._game._state.stage, self._game._connection.note, self.position
        sunk_in = stage.sunk_in(self._body)
        if any(isinstance(owner, int) for owner in sunk_in):
            advice = f"Keep its origin {self._body.model.radius:.2f} m from them."
            raise MisuseError(f"at ({x:.3g}, {y:.3g}), {self} overlaps a wall or an obstacle. {advice}")
        if any(not isinstance(owner, int) and owner.is_fixed for owner in sunk_in):
            note(f"{self} was set down in a fixed obstacle, which will throw it out unless that is moved too.", "sunk")
        if not stage.world.arena.holds((x, y)):
            note(f"{self} was set down at ({x:g}, {y:g}), outside the arena. Places are in metres.", "outside")
        if stage.tick == 0:
            self._briefing.start = self.pose

    def _decide(self, verdict: Verdict) -> None:
        if (state := self._game._state).verdict is None:
            state.own.setdefault(self._body.index, verdict)
            state.decided_at.setdefault(self._body.index, state.stage.time)


def not_found(name: object, names: Sequence[str], what: str) -> MisuseError:
    advice = suggest(str(name), names) if names else 'Give one a name in the world, such as name = "puck".'
    return MisuseError(f"there is no {what} called {name!r:.60}. {advice}")
