from typing import Generic, TypeVar

from trundle._scripts.robot import Robot

State = TypeVar("State")


class StateMachine(Generic[State]):
    """The current state, which may be a word or an enum's member, and how long it has lasted. Keep it in `memory`."""

    def __init__(self, state: State) -> None:
        self.state = state
        self._since = 0.0

    def switch(self, robot: Robot, state: State) -> None:
        """Enters a state and shows it in the window. Switching to the current state keeps its age."""
        if state != self.state:
            self.state, self._since = state, robot.time
        robot.state = state

    def age(self, robot: Robot) -> float:
        """Seconds in the current state."""
        return robot.time - self._since
