"""Base class for whatever drives a robot, in any language."""

from abc import abstractmethod
from collections.abc import Callable, Collection, Mapping
from pathlib import Path
from typing import ClassVar, NamedTuple

from trundle._core.frame import Fault
from trundle._core.inputs import ParamValue, ScriptSource
from trundle._scripts.connection import BaseConnection
from trundle._scripts.params import Param
from trundle._scripts.runtime.data_files import DataFiles


class Options(NamedTuple):
    params: Mapping[str, ParamValue] = {}  # in place of the defaults
    timeout: float = 0.0  # seconds for one tick; 0 for no limit
    seed: str = ""
    is_dry: bool = False  # it must leave the user's files as they are
    on_turn: Callable[[], None] | None = None  # called each time before its code runs; what this raises is its fault
    data: DataFiles | None = None


class Controller:
    has_serial: ClassVar[bool] = False  # lines can be typed to it, with `send`
    remote_keys: Collection[str] = ()  # each can be pressed, with `press`
    params: Mapping[str, ParamValue] = {}  # the present value of each parameter
    declared: Mapping[str, Param] = {}

    def __init__(self, source: ScriptSource, connection: BaseConnection) -> None:
        self.source = source  # as last saved, even if that did not load
        self.fault: Fault | None = None
        self.is_halted = True
        self.tuned: dict[
            str, tuple[ParamValue, ParamValue]
        ] = {}  # for each moved slider, the default then and the value
        self._connection = connection

    @property
    def starts_again(self) -> bool:
        """Whether a save starts it from its top."""
        return False

    @property
    def has_ended(self) -> bool:
        """Whether it is a program that has come to its end, so that only a new run can show an edit."""
        return False

    @staticmethod
    @abstractmethod
    def read(path: Path, libraries: Collection[str] = ()) -> tuple[ScriptSource, list[Path]]:
        """The source, and every path whose change, or whose appearing, would change it."""

    def prepare(self, source: ScriptSource) -> None:
        """Does slow work on a saved source ahead of time, such as compiling. It runs in another thread."""

    @abstractmethod
    def tick(self) -> None: ...

    @abstractmethod
    def revise(self, source: ScriptSource) -> None:
        """Takes up a saved source. If that does not load, the earlier one drives on."""

    @abstractmethod
    def close(self, *, discard: bool = False) -> None:
        """Ends it. With `discard`, nothing more that it writes is kept."""

    def tune(self, name: str, value: ParamValue) -> None: ...

    def send(self, text: str) -> None: ...

    def press(self, key: str) -> None: ...

    def flush(self) -> None: ...

    def _report(self, fault: Fault) -> None:
        self.fault = fault
        self._connection.tell("fault", str(fault.without_folder()))
