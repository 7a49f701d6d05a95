"""The kinds of task. To add one, write its file and list it here."""

from typing import Any

from trundle._tasks.ball_duel import BallDuel
from trundle._tasks.base import Task
from trundle._tasks.collect_balls import CollectBalls
from trundle._tasks.goal_rush import GoalRush
from trundle._tasks.laps import Laps
from trundle._tasks.reach_goal import ReachGoal
from trundle._tasks.visit_targets import VisitTargets

TASKS: dict[str, type[Task[Any]]] = {
    "reach_goal": ReachGoal,
    "laps": Laps,
    "visit_targets": VisitTargets,
    "goal_rush": GoalRush,
    "collect_balls": CollectBalls,
    "ball_duel": BallDuel,
}
