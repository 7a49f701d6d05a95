"""A plain script while it is under way. To the host it looks like a `run` that is resumed once a tick."""

import threading
from collections.abc import Callable, Iterator
from contextvars import Context
from types import CodeType, FrameType

from greenlet import getcurrent

from trundle._core.errors import MisuseError
from trundle._core.inputs import ScriptSource
from trundle._scripts.checks import words
from trundle._scripts.connection import BaseConnection
from trundle._scripts.plain.advice import about_ending
from trundle._scripts.plain.pace import Fiber, Pace
from trundle._scripts.runtime.guards import RunEnded


class Program:
    def __init__(
        self, source: ScriptSource, main: Callable[[], object], pace: Pace, connection: BaseConnection, context: Context
    ) -> None:
        self._source, self._main, self._pace, self._connection = source, main, pace, connection
        self._fiber = Fiber(self._run)
        self._fiber.gr_context, self._fiber.host = context, getcurrent()
        self._thread = threading.get_ident()
        self._reason: str | None = None  # once it has come to its end
        self.ticks = 0

    def load(self) -> None:
        """Runs it as far as its first use of the robot or the clock."""
        self._pace.stop_at_first_use(True)
        self._pace.fiber = self._fiber
        try:
            self._fiber.switch()
        finally:
            self._pace.stop_at_first_use(False)

    def resume(self) -> None:
        pace, fiber = self._pace, self._fiber
        self.ticks += 1
        if self._reason is None:
            if fiber.host is not getcurrent():
                self._adopt()
            pace.fiber, pace.is_planning, pace.readings = fiber, False, {}
            fiber.switch()
        if self._reason is not None and self._connection.finished is None:
            self._finish(self._reason)

    def close(self, signal: type[BaseException] = GeneratorExit) -> None:
        """Runs its `finally` blocks."""
        if self._fiber and self._thread == threading.get_ident():
            self._adopt()
            self._pace.fiber = self._fiber
            self._fiber.start_closing()
            self._fiber.throw(signal)

    def interrupt(self) -> None:
        """As `close`, but an `except KeyboardInterrupt:` runs too."""
        self.close(RunEnded)

    def frames(self) -> Iterator[FrameType]:
        """The functions that are waiting, outermost first."""
        frames, frame = [], self._fiber.gr_frame
        while frame is not None:
            frames.append(frame)
            frame = frame.f_back
        return reversed(frames)

    def current_line(self, code: CodeType, line: int) -> int:
        return line  # a save starts it again, so its lines never move

    def _adopt(self) -> None:
        """Makes it come back to the present caller when it pauses."""
        try:
            self._fiber.parent = self._fiber.host = getcurrent()
        except ValueError:
            advice = "Call trundle.load() in this thread too, or give the script a step function."
            raise MisuseError(f"a plain script can run only in the thread that loaded it. {advice}") from None

    def _run(self) -> None:
        try:
            self._main()
            self._reason = ""
        except SystemExit as end:
            self._reason = (
                "" if end.code in (None, 0) else words(end.code if type(end.code) is str else f"exit({end.code})")
            )
        except (GeneratorExit, RunEnded):
            if self._fiber.pauses_left is None:
                raise

    def _finish(self, reason: str) -> None:
        connection, is_at_once = self._connection, self.ticks == 1
        if not reason and (found := about_ending(self._source, is_at_once, not self._fiber.is_loading)):
            line, advice = found
            connection.note(advice, place=(self._source.file, line))
            reason = "the program ended at once" if is_at_once else ""
        connection.finished = reason
