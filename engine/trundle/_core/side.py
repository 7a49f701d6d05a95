"""The robots that one controller drives, and that are marked together."""

from collections.abc import Iterable

from msgspec import Struct

from trundle._core.frame import Outcome

_BEST_FIRST = ("success", "done", "timeout", "failure", "error")


class Side(Struct, frozen=True):
    robots: tuple[int, ...]  # their places in the world's order
    team: str | None = None


def best_outcome(outcomes: Iterable[Outcome], *, is_game_lost: bool = False) -> Outcome:
    """Returns a side's outcome, from those of its robots.

    In a game that is lost, `done` says only that a robot was stopped early. It does not rescue its team-mates.
    """
    ordered = sorted(outcomes, key=_BEST_FIRST.index)
    return next((outcome for outcome in ordered if outcome != "done" or not is_game_lost), "done")
