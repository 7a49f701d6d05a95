"""Grip each block, and let it go on a patch of its colour. Nothing may touch the patrol.

The world needs an obstacle called "patrol", and patches called "lane" and "store".
Every other thing with a colour is a block, and every other patch with a colour is a home.
"""

import math
from dataclasses import dataclass, field

from trundle import Game, Piece, Pose, param

PATROL_SPEED = param(0.3, 0.05, 0.6)  # m/s
SPACINGS = (0.25, 0.15, 0.08)  # metres from a block's middle to anything else; the first that fits is used
TRIES = 200  # random places for a block, at each spacing
AT_REST = 0.01  # m/s
SETTLE_TIME = 2.0  # seconds that the game goes on after the script has finished
DISC_SIZE = 1.4  # of the disc under a sorted block, in the block's radius
GRIP_REWARD = 0.5  # for the first grip of each block
SORT_REWARD = 0.5  # for each sorted block; it is taken back if the block leaves its home


@dataclass
class Memory:
    direction: int = 1  # of the patrol: 1 is along the lane's heading, -1 is back
    delivered: set[Piece] = field(default_factory=set)  # gripped on its home, and there ever since
    earned: float = 0.0  # the rewards so far
    finished_at: float = math.inf
    homes: dict[Piece, list[Piece]] = field(default_factory=dict)  # for each block, the patches of its colour
    lane: Pose = field(default_factory=Pose)  # its middle, facing along it
    travel: float = 0.0  # metres that the patrol goes each way from there


memory = Memory()


async def run(game: Game) -> None:
    check_world(game)
    lane, travel = memory.lane, memory.travel = beat_of(game)
    game["patrol"].move_to(lane.to_world((game.random.uniform(-travel, travel), 0.0)))
    memory.direction = game.random.choice((1, -1))
    scatter_blocks(game)
    homes = homes_of(game)
    for block in blocks_of(game):
        memory.homes[block] = [home for home in homes if color_of(home) == color_of(block)]
    for robot in game.robots:
        robot.tell(
            blocks=len(blocks_of(game)),
            home_colors=[color_of(home) for home in homes],
            homes=[(*middle_of(home).position, min(size_of(home)) / 2) for home in homes],
            store=middle_of(game["store"]),
            store_size=size_of(game["store"]),
            lane=lane,
            lane_width=2 * radius_of(game["patrol"]),
        )


def step(game: Game) -> None:
    move_patrol(game)
    blocks = list(memory.homes)
    for block, homes in memory.homes.items():
        if block.holder or block in memory.delivered:
            if any(block.is_in(home) for home in homes):
                memory.delivered.add(block)
            else:
                memory.delivered.discard(block)
    done = [block for block in memory.delivered if not block.holder]
    gripped = [block for block in blocks if block.carried_by]

    if len(done) > game.metrics.get("sorted", 0):
        game.announce(f"{len(done)} of {len(blocks)} sorted")
    # A block is hard to see on its own colour, so each one that counts gets a white disc.
    game.draw.clear()
    for block in memory.delivered:
        game.draw.point(block.position, "white", radius=DISC_SIZE * radius_of(block))
    game.score = f"sorted {len(done)} of {len(blocks)}"
    game.metrics.update(blocks=len(blocks), gripped=len(gripped), sorted=len(done))
    earned = GRIP_REWARD * len(gripped) + SORT_REWARD * len(done)
    game.reward(earned - memory.earned)
    memory.earned = earned

    if any(robot.touches("patrol") for robot in game.robots):
        game.fail("the robot touched the patrol")
    elif any(block.touches("patrol") for block in blocks):
        game.fail("a block touched the patrol")
    elif len(done) == len(blocks) and all(block.speed < AT_REST for block in blocks):
        game.succeed("every block is sorted")


def time_up(game: Game) -> None:
    game.time_out(f"time is up, with {game.metrics['sorted']} of {game.metrics['blocks']} sorted")


def all_finished(game: Game) -> None:
    # A script may finish as it lets go, so the jaws and the last block get time to come to rest.
    memory.finished_at = min(memory.finished_at, game.time)
    if game.time - memory.finished_at > SETTLE_TIME:
        game.fail(f"the script finished with {game.metrics['sorted']} of {game.metrics['blocks']} sorted")


def check_world(game: Game) -> None:
    if "patrol" not in game or game["patrol"].kind != "obstacle":
        raise ValueError('sorting needs an [[obstacle]] with name = "patrol", and no mass.')
    for name, use in (("lane", "for the patrol to go along"), ("store", "where the blocks start")):
        if name not in game or game[name].kind != "patch":
            raise ValueError(f'sorting needs a [[patch]] with name = "{name}", {use}.')
    if not blocks_of(game):
        raise ValueError("sorting needs a block: an [[obstacle]] with a color and a mass.")
    for block in blocks_of(game):
        if color_of(block) not in map(color_of, homes_of(game)):
            raise ValueError(f'a {block.color} block has no home. Add a [[patch]] with color = "{block.color}".')
    if beat_of(game)[1] <= 0:
        raise ValueError('the patch "lane" is too short for the patrol to move. Make it longer.')
    if any(robot.touches("lane") for robot in game.robots):
        raise ValueError('a robot starts on the patch "lane", where the patrol may start too. Move one of them.')


def scatter_blocks(game: Game) -> None:
    blocks = blocks_of(game)
    others = [thing for thing in game.things if thing not in blocks]
    others += [*game.robots, *homes_of(game), game["lane"]]
    for block in blocks:
        place = free_place(game, others)
        try:
            block.move_to(place, game.random.uniform(0, math.tau))
        except Exception as error:
            advice = "Give it a mass, or take away its color if it is not a block."
            raise ValueError(f"a {block.color} obstacle cannot be moved into the store. {advice}") from error
        others.append(block)


def free_place(game: Game, others: list[Piece]) -> tuple[float, float]:
    """A random place in the store, away from the walls and the other pieces."""
    store = middle_of(game["store"])
    length, width = size_of(game["store"])
    arena_x, arena_y = game.arena_size or (math.inf, math.inf)
    for spacing in SPACINGS:
        for _ in range(TRIES):
            x, y = store.to_world((length * game.random.uniform(-0.5, 0.5), width * game.random.uniform(-0.5, 0.5)))
            to_wall = min(arena_x / 2 - abs(x), arena_y / 2 - abs(y))
            if to_wall > min(SPACINGS) and all(distance_to(other, (x, y)) > spacing for other in others):
                return x, y
    raise ValueError('the patch "store" has no room for all the blocks. Make it larger, or clear it.')


def move_patrol(game: Game) -> None:
    lane, travel = memory.lane, memory.travel
    along, _ = lane.to_local(game["patrol"].position)
    if along * memory.direction + PATROL_SPEED * game.dt > travel:
        memory.direction *= -1
    speed = PATROL_SPEED * memory.direction
    game["patrol"].set_velocity(speed * math.cos(lane.heading), speed * math.sin(lane.heading))


def beat_of(game: Game) -> tuple[Pose, float]:
    """The lane's middle, facing along its longer side; and how many metres the patrol goes each way from there."""
    x, y, heading = middle_of(game["lane"])
    length, width = size_of(game["lane"])
    if width > length:
        heading += math.pi / 2
    return Pose(x, y, heading), max(length, width) / 2 - radius_of(game["patrol"])


def blocks_of(game: Game) -> list[Piece]:
    return [thing for thing in game.things if thing.color and thing.name != "patrol"]


def homes_of(game: Game) -> list[Piece]:
    return [patch for patch in game.patches if patch.color and patch.name not in ("lane", "store")]


def color_of(piece: Piece) -> str:
    """Spelled as a camera reports it."""
    return str(piece.color).lower().replace("gray", "grey")


def radius_of(piece: Piece) -> float:
    return max(math.hypot(*corner) for corner in piece.outline)


def size_of(piece: Piece) -> tuple[float, float]:
    """The length and width of the box round a piece."""
    xs, ys = zip(*piece.outline, strict=True)
    return max(xs) - min(xs), max(ys) - min(ys)


def middle_of(piece: Piece) -> Pose:
    """The middle of the box round a piece. A polygon's own origin may be anywhere."""
    xs, ys = zip(*piece.outline, strict=True)
    x, y = piece.pose.to_world(((max(xs) + min(xs)) / 2, (max(ys) + min(ys)) / 2))
    return Pose(x, y, piece.pose.heading)


def distance_to(piece: Piece, point: tuple[float, float]) -> float:
    """Metres from a point to the box round a piece."""
    x, y = middle_of(piece).to_local(point)
    length, width = size_of(piece)
    return math.hypot(max(abs(x) - length / 2, 0.0), max(abs(y) - width / 2, 0.0))
