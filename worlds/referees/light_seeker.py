"""Drive under the lamp, and it goes to another place. Each time is a point, and five of them are a success.

The world needs an arena with a size, and a light called "lamp".
"""

import math

from trundle import Game, Layout, param

LAMPS = param(5, 1, 20)
OBSTACLES = param(6, 0, 10)
NEAR = 0.12  # metres from the robot's middle to the lamp
MARGIN = 0.25  # metres from a lamp to anything solid
SPACING = 0.62  # metres between the middles of two obstacles
COLOR = "#8f9bb8"


def build(world: Layout) -> None:
    """The obstacles keep to the middle of the arena, and leave its corners to the robot and the lamp."""
    if world.arena_size is None:
        raise ValueError("light_seeker needs an [arena] with a size, such as size = [3.0, 2.0].")
    (width, depth), random = world.arena_size, world.random
    places: list[tuple[float, float]] = []
    for _ in range(1000):
        place = (random.uniform(-0.27, 0.27) * width, random.uniform(-0.33, 0.33) * depth)
        if len(places) < round(OBSTACLES) and all(math.dist(place, other) > SPACING for other in places):
            places.append(place)
    for place in places:
        if random.random() < 0.5:
            world.add("obstacle", circle=random.uniform(0.07, 0.14), at=place, color=COLOR)
        else:
            wall = [[-0.17, 0], [0.17, 0]]
            world.add("obstacle", line=wall, width=0.05, at=place, heading_deg=random.uniform(0, 180), color=COLOR)


async def run(game: Game) -> None:
    lamp, wanted = game["lamp"], round(LAMPS)
    for robot in game.robots:
        robot.points = 0
    for found in range(wanted):
        game.score, game.metrics["lamps"] = f"{found} of {wanted} lamps", found
        await game.until(lambda: any(robot.pose.distance_to(lamp.position) < NEAR for robot in game.robots))
        finder = min(game.robots, key=lambda robot: robot.pose.distance_to(lamp.position))
        finder.points += 1
        game.reward(1.0 if finder is game.robots[0] else 0.0)
        game.announce(f"lamp {found + 1}", finder)
        if found + 1 < wanted:
            lamp.move_to(next_place(game))
    game.score, game.metrics["lamps"] = f"{wanted} of {wanted} lamps", wanted
    best = max(robot.points for robot in game.robots)
    for robot in (robot for robot in game.robots if robot.points < best):
        robot.fail("another robot found more lamps")
    game.succeed(f"all {wanted} lamps were found")


def next_place(game: Game) -> tuple[float, float]:
    """Clear of everything solid, and as far from the last as the best of three tries is."""
    width, depth = (side / 2 - MARGIN for side in game.arena_size or (0, 0))
    solids, last = [thing for thing in game.things if thing.kind == "obstacle"], game["lamp"].position
    tries = [(game.random.uniform(-width, width), game.random.uniform(-depth, depth)) for _ in range(50)]
    clear = [place for place in tries if all(solid.gap_to(place) > MARGIN for solid in solids)]
    return max(clear[:3] or tries, key=lambda place: math.dist(place, last))
