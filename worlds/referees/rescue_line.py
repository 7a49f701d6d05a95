"""Follow the line, and stop on the tile with the red strip. Each tile, gap, crossing and obstacle earns points.

At a crossing, turn to the side that has a green marker just before it. With none, go straight on.
The run ends if the robot leaves the line. The first robot starts in the middle of the south-west tile, facing east.
"""

import itertools
import math
from dataclasses import dataclass
from random import Random

from trundle import Game, Layout, Player, Pose, param

LENGTH = param(18, 12, 22)  # tiles
COLUMNS, ROWS, TILE = 6, 5, 0.3
TAPE, MARKER = 0.016, 0.025  # metres across
GAP = (0.08, 0.18)  # metres
STUB = 0.125  # metres from a crossing to the end of a wrong way
OFF_THE_LINE, ROUND_THE_OBSTACLE = 0.1, 0.35  # metres that the robot's middle may be from each
STOP = 2.0  # seconds to stand still at the end
POINTS = {"tile": 5, "gap": 10, "crossing": 10, "obstacle": 20, "stop": 60}

Point = tuple[float, float]
Cell = tuple[int, int]


@dataclass
class Tile:
    pose: Pose  # its middle, facing the way that the line comes in
    turn: int  # 1 to the left, -1 to the right, or 0
    kind: str = "plain"

    @property
    def way(self) -> list[Point]:
        """The course across it, in its own frame."""
        half, steps = TILE / 2, [step / 12 for step in range(13)]
        if self.kind == "wave":
            return [(TILE * t - half, 0.045 * math.sin(math.pi * t) ** 2) for t in steps]
        if self.kind == "plain" and self.turn:
            arc = [t * math.pi / 2 for t in steps]
            return [(half * math.sin(a) - half, self.turn * half * (1 - math.cos(a))) for a in arc]
        return [(-half, 0.0), (0.0, 0.0), (0.0, self.turn * half) if self.turn else (half, 0.0)]


tiles: list[Tile] = []  # build() fills it, and the rules read it


def build(world: Layout) -> None:
    tiles[:] = pick_course(world.random)
    for cell in itertools.product(range(COLUMNS), range(ROWS)):
        world.add("patch", box=[TILE, TILE], at=middle_of(cell), color="white")
    for tile in tiles:
        lay(world, tile)


def middle_of(cell: Cell) -> Point:
    return ((cell[0] - (COLUMNS - 1) / 2) * TILE, (cell[1] - (ROWS - 1) / 2) * TILE)


def pick_course(random: Random) -> list[Tile]:
    """Tries walks over the tiles until one has room for every hazard."""
    while True:
        cells = [(0, 0), (1, 0)]
        while len(cells) < round(LENGTH) and (ways := free_beside(cells)):
            cells.append(random.choice(ways))
        headings = [0.0, *(math.atan2(b[1] - a[1], b[0] - a[0]) for a, b in itertools.pairwise(cells))]
        turns = [round(math.sin(b - a)) for a, b in itertools.pairwise(headings)] + [0]
        course = [Tile(Pose(*middle_of(c), h), turn) for c, h, turn in zip(cells, headings, turns, strict=True)]
        if len(cells) == round(LENGTH) and add_hazards(course, random):
            return course


def free_beside(cells: list[Cell]) -> list[Cell]:
    """Straight on is listed twice, so that there are straights."""
    (last_x, last_y), (x, y) = cells[-2:]
    beside = [(x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1), (2 * x - last_x, 2 * y - last_y)]
    return [cell for cell in beside if cell not in cells and 0 <= cell[0] < COLUMNS and 0 <= cell[1] < ROWS]


def add_hazards(course: list[Tile], random: Random) -> bool:
    """The obstacle needs a straight tile before it and after it, and empty ones on both sides."""
    course[0].kind, course[-1].kind = "start", "end"
    roomy = [
        number
        for number in range(2, len(course) - 2)
        if not any(tile.turn for tile in course[number - 1 : number + 2])
        and sum(course[number].pose.distance_to(other.pose) < 1.1 * TILE for other in course) == 3
    ]
    if not roomy:
        return False
    number = random.choice(roomy)
    course[number].kind = "obstacle"
    rest = course[1 : number - 1] + course[number + 2 : -1]
    random.shuffle(rest)
    straights, bends = [tile for tile in rest if not tile.turn], [tile for tile in rest if tile.turn]
    for tile, kind in zip(straights, itertools.cycle(["gap", "crossing", "wave"])):
        tile.kind = kind
    for tile, kind in zip(bends, itertools.cycle(["crossing", "plain", "corner", "plain"])):
        tile.kind = kind
    return len(straights) >= 2 and len(bends) >= 3


def lay(world: Layout, tile: Tile) -> None:
    random, half, degrees = world.random, TILE / 2, math.degrees(tile.pose.heading)
    lines = [tile.way]
    if tile.kind == "gap":
        end = random.uniform(*GAP) / 2 + TAPE / 2
        lines = [[(-half, 0), (-end, 0)], [(end, 0), (half, 0)]]
    elif tile.kind == "end":
        lines = [[(-half, 0), (0, 0)]]
    elif tile.kind == "obstacle":
        world.add("obstacle", name="obstacle", circle=random.uniform(0.03, 0.045), at=tile.pose.position, color="brown")
    elif tile.kind == "crossing":
        wrong = [way for turn, way in ((1, (0, STUB)), (0, (STUB, 0)), (-1, (0, -STUB))) if turn != tile.turn]
        wrong = random.sample(wrong, random.choice((1, 2)))
        lines += [[(0, 0), way] for way in wrong]
        # A marker beyond the crossing is for a robot that comes the other way.
        corners = [(-1, tile.turn)] if tile.turn else [(1, math.copysign(1, wrong[0][1]))] * random.choice((0, 1))
        for ahead, left in corners:
            at = tile.pose.to_world((ahead * (TAPE + MARKER) / 2, left * (TAPE + MARKER) / 2))
            world.add("patch", box=[MARKER, MARKER], at=at, color="green")
    for line in lines:
        world.add("patch", line=line, width=TAPE, at=tile.pose.position, heading_deg=degrees, color="black")
    if tile.kind == "end":
        world.add("patch", box=[MARKER, TILE], at=tile.pose.position, heading_deg=degrees, color="red")


async def run(game: Game) -> None:
    robot = game.robots[0]
    robot.points = 0
    game.metrics.update(tiles=0, gap=0, crossing=0, obstacle=0)
    for number, (tile, coming) in enumerate(itertools.pairwise(tiles)):
        game.score, collisions = f"tile {number + 1} of {len(tiles)}  ·  {robot.points} points", robot.collisions
        while not is_on(robot, coming):
            await keep_to_line(game, tiles[max(number - 1, 0) : number + 3], f"on tile {number + 1}, {words_for(tile)}")
        game.metrics["tiles"] += 1
        award(game, "tile")
        if robot.collisions > collisions:
            game.comment("The robot touched the obstacle, so that earned nothing.", robot)
        elif tile.kind in POINTS:
            game.metrics[tile.kind] += 1
            game.announce(tile.kind, robot)
            award(game, tile.kind)
    game.score, moved_at = f"stop here  ·  {robot.points} points", game.time
    while game.time - moved_at < STOP:
        await keep_to_line(game, tiles[-2:], "on the last tile, where it should stop")
        moved_at = moved_at if robot.is_still and is_on(robot, tiles[-1]) else game.time
    award(game, "stop")
    game.score = f"{robot.points} points"
    game.succeed(f"the robot stopped on the last tile, with {robot.points} points")


def award(game: Game, deed: str) -> None:
    game.robots[0].points += POINTS[deed]
    game.reward(POINTS[deed] / 50)


def words_for(tile: Tile) -> str:
    return f"at the {tile.kind}" if tile.kind != "plain" else "in a bend" if tile.turn else "on a straight"


def is_on(robot: Player, tile: Tile) -> bool:
    return max(map(abs, tile.pose.to_local(robot.position))) <= TILE / 2


async def keep_to_line(game: Game, near: list[Tile], where: str) -> None:
    """Lets a tick pass, or all the rest if the robot has failed."""
    robot = game.robots[0]
    if not any(is_near_line(robot.position, tile) for tile in near):
        game.fail(f"the robot left the line {where}")
    elif robot.is_finished and robot.is_still and not is_on(robot, tiles[-1]):
        game.fail(f"the script finished {where}")
    await game.tick()


def is_near_line(place: Point, tile: Tile) -> bool:
    if tile.kind == "obstacle":
        return tile.pose.distance_to(place) <= ROUND_THE_OBSTACLE
    x, y = tile.pose.to_local(place)
    for (ax, ay), (bx, by) in itertools.pairwise(tile.way) if max(abs(x), abs(y)) < TILE else ():
        along = min(max(((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2), 0), 1)
        if math.hypot(ax + along * (bx - ax) - x, ay + along * (by - ay) - y) <= OFF_THE_LINE:
            return True
    return False


def all_finished(game: Game) -> None:
    """The game goes on, since the robot may have finished where it should stand still."""
