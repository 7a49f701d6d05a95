"""Drive through each circle of the route, in order. The directions are in robot.briefing.route, in degrees."""

from trundle import Game

STEP, STEPS, NEAR = 0.3, 6, 0.08  # metres, how many, and metres
WAYS = {0: (1, 0), 90: (0, 1), 180: (-1, 0), 270: (0, -1)}
REACH = 2  # steps from the middle


async def run(game: Game) -> None:
    robot, cells, route = game.robots[0], [(0, 0)], list[int]()
    while len(route) < STEPS:
        beside = {way: (cells[-1][0] + x, cells[-1][1] + y) for way, (x, y) in WAYS.items()}
        free = [way for way, cell in beside.items() if cell not in cells and max(map(abs, cell)) <= REACH]
        if free:
            route.append(game.random.choice(free))
            cells.append(beside[route[-1]])
        else:
            cells, route = [(0, 0)], []
    robot.tell(route=route)
    places = [(x * STEP, y * STEP) for x, y in cells]
    game.draw.path(places, "grey", name="route")
    for number, place in enumerate(places[1:], 1):
        game.draw.circle(place, NEAR, "green", name=f"stop {number}")
    for number, place in enumerate(places[1:], 1):
        game.score = f"{number - 1} of {STEPS} steps"
        while robot.pose.distance_to(place) > NEAR:
            await game.tick()
        game.draw.clear(f"stop {number}")
    game.score = f"all {STEPS} steps"
    game.succeed("the robot followed the route")


def step(game: Game) -> None:
    if game.robots[0].collisions:
        game.fail("the robot bumped into something")


def all_finished(game: Game) -> None:
    game.fail(f"the script ended after {game.score}")
