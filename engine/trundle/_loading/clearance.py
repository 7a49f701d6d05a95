"""Refuses a robot that starts inside something."""

from trundle._geometry import Bounds, Polygon, bounds_of, bounds_overlap, convex_overlap, convex_pieces, placed
from trundle._spec.document import Document
from trundle._spec.world import World

_TOUCHING = 0.0005  # metres of overlap that count as resting against something


def check_starts(world: World, document: Document) -> None:
    solids: list[tuple[str, Polygon]] = [("a wall", wall.corners) for wall in world.walls]
    solids += [(f"obstacle number {n}", obstacle.corners) for n, obstacle in enumerate(world.obstacles, 1)]
    taken: list[tuple[str, Polygon, Bounds]] = [(name, corners, bounds_of(corners)) for name, corners in solids]
    for number, robot in enumerate(world.robots):
        keys = ("robot", number, "at")
        where = f"[[robot]] starts at [{robot.start.x:g}, {robot.start.y:g}]"
        if not world.arena.holds(robot.start.position):
            message = f"{where}, outside the arena, which is centred on [0, 0]. Change its 'at', which is in metres."
            raise document.error(keys, message)
        body = placed(robot.model.outline, robot.start)
        bounds = bounds_of(body)
        for name, corners, other_bounds in taken:
            if bounds_overlap(bounds, other_bounds) and _overlap(body, corners):
                raise document.error(keys, f"{where}, inside {name}. Move one of them, with 'at'.")
        taken.append((f"the robot '{robot.name}'", body, bounds))


def _overlap(a: Polygon, b: Polygon) -> bool:
    others = convex_pieces(b)
    return any(convex_overlap(piece, other, _TOUCHING) for piece in convex_pieces(a) for other in others)
