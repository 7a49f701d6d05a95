"""Every way to change a run from outside. A run is its world, its seed, and a journal of these."""

from msgspec import Struct

from trundle._core.geometry import Pose

ParamValue = float | str


class ScriptSource(Struct, frozen=True):
    """A script's text, with that of the files beside it that it imports, by module name."""

    file: str
    text: str
    helpers: dict[str, "ScriptSource"] = {}


class Steer(Struct, frozen=True, tag="steer"):
    """The keyboard takes control of a robot, or changes its command. An amount of 1 is one key held."""

    robot: int
    forward: float = 0.0
    turn: float = 0.0  # positive is left
    sideways: float = 0.0  # positive is left
    actuators: dict[str, float] = {}  # by kind


class HandBack(Struct, frozen=True, tag="hand_back"):
    robot: int


class Revise(Struct, frozen=True, tag="revise"):
    """A script was saved. Here and in `Tune`, the number after the last robot's is the referee."""

    robot: int
    source: ScriptSource


class Tune(Struct, frozen=True, tag="tune"):
    """A slider was moved."""

    robot: int
    name: str
    value: ParamValue


class Drag(Struct, frozen=True, tag="drag"):
    """The mouse puts a robot somewhere, or else one of the movable objects."""

    robot: int
    pose: Pose
    object: int | None = None


class Send(Struct, frozen=True, tag="send"):
    """A line was typed for a controller that has a serial port, or a key of its remote control was pressed."""

    robot: int
    text: str
    is_key: bool = False


class Finish(Struct, frozen=True, tag="finish"):
    """A person who drives says what a script says with `finish()`."""

    robot: int


Input = Steer | HandBack | Finish | Revise | Tune | Drag | Send
