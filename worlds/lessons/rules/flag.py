"""Drive into the cell with the flag. Touch no wall."""

from trundle import Game


def step(game: Game) -> None:
    robot, maze = game.robots[0], game.maze
    flag = maze.centre((maze.columns - 1, maze.rows - 1))
    game.draw.goal(flag, maze.cell / 4)
    if robot.collisions:
        game.fail("the robot touched a wall")
    elif robot.pose.distance_to(flag) < maze.cell / 4:
        game.succeed("the robot found the flag")


def all_finished(game: Game) -> None:
    game.fail("the script ended before the robot found the flag")
