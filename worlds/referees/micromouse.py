"""The quickest run from the start cell to a goal cell counts, however long the search took.

The clock starts when the mouse's origin leaves the start cell, and stops when it enters a goal cell.
"""

from dataclasses import dataclass, field

from trundle import Game


@dataclass
class Memory:
    left_at: float | None = None  # when the mouse was last in the start cell; None once it has reached the goal
    runs: list[float] = field(default_factory=list)  # seconds


memory = Memory()


async def run(game: Game) -> None:
    maze = game.maze
    game.robots[0].tell(
        maze_size=(maze.columns, maze.rows),
        cell_size=maze.cell,
        wall_thickness=maze.wall,
        start_cell=maze.start,
        goal_cells=maze.goals,
    )
    game.rank_by("best_run")
    game.draw.cells(map(maze.centre, maze.goals), maze.cell, "green", name="goal")


def step(game: Game) -> None:
    cell = game.maze.cell_at(game.robots[0].position)
    if cell == game.maze.start:
        memory.left_at = game.time
    elif cell in game.maze.goals and memory.left_at is not None:
        memory.runs.append(round(game.time - memory.left_at, 3))
        memory.left_at = None
        game.announce(f"run {len(memory.runs)}: {memory.runs[-1]:.2f} s")

    runs = memory.runs
    game.metrics.update(best_run=min(runs, default=None), first_run=runs[0] if runs else None, runs=len(runs))
    clock = "" if memory.left_at is None else f"run {len(runs) + 1}: {game.time - memory.left_at:.1f} s"
    best = f"best {min(runs):.2f} s" if runs else ""
    game.score = ", ".join(filter(None, (clock, best)))


def time_up(game: Game) -> None:
    if memory.runs:
        game.succeed(f"its best run took {min(memory.runs):.2f} s")


def all_finished(game: Game) -> None:
    if memory.runs:
        time_up(game)
    else:
        game.fail("it finished without reaching the goal")
