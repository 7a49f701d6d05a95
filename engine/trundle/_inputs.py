"""Every way to change a run from outside. A run is its world, its seed, and a journal of these."""

from msgspec import Struct

ParamValue = float | str


class ScriptSource(Struct, frozen=True):
    """A script's text, with that of the files beside it that it imports, by module name."""

    file: str
    text: str
    helpers: dict[str, "ScriptSource"] = {}


class Steer(Struct, frozen=True, tag="steer"):
    """The keyboard takes a robot, or changes its command. Each amount runs from -1 to 1."""

    robot: int
    forward: float = 0.0
    turn: float = 0.0  # positive is left
    sideways: float = 0.0  # positive is left
    roller: float = 0.0  # positive takes in


class HandBack(Struct, frozen=True, tag="hand_back"):
    robot: int


class Revise(Struct, frozen=True, tag="revise"):
    """A robot's script was saved."""

    robot: int
    source: ScriptSource


Input = Steer | HandBack | Revise
