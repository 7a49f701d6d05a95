"""Stay 15 to 35 cm behind the cart for 15 seconds. The robot carries a glass of water, and each jerk spills some."""

from trundle import Game

NEAREST, FURTHEST = 0.15, 0.35  # metres
SPILLS_AT = 1.5  # m/s²; each tick with more than this spills some of the water
SPILL = 4  # per cent of the glass
CART_SPEEDS = (-0.05, 0.22)  # m/s
CART_ACCELERATION = 0.3  # m/s²


async def run(game: Game) -> None:
    cart, speed = game["cart"], 0.0
    while True:
        wanted, until = game.random.uniform(*CART_SPEEDS), game.time + game.random.uniform(1.5, 3.0)
        while game.time < until:
            most = CART_ACCELERATION * game.dt
            speed += min(max(wanted - speed, -most), most)
            cart.set_velocity(speed, 0.0)
            await game.tick()


memory = {"speed": 0.0, "water": 100.0}


def step(game: Game) -> None:
    robot = game.robots[0]
    gap = game["cart"].gap_to(robot.pose.to_world((max(x for x, _ in robot.outline), 0.0)))
    if abs(robot.velocity[0] - memory["speed"]) > SPILLS_AT * game.dt:
        memory["water"] -= SPILL
    memory["speed"] = robot.velocity[0]
    game.score = f"{100 * gap:.0f} cm behind, glass {memory['water']:.0f}% full"
    if memory["water"] <= 0:
        game.fail("the speed kept changing suddenly, and all the water spilled")
    elif not NEAREST <= gap <= FURTHEST:
        game.fail("the robot came nearer than 15 cm" if gap < NEAREST else "the robot fell more than 35 cm behind")


def time_up(game: Game) -> None:
    game.succeed("the robot kept its distance, and has water left")


def all_finished(game: Game) -> None:
    game.fail("the script ended before the time was up")
