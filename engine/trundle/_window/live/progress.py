"""Notices when the user's script passes the world that is open, and offers the next one."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from trundle._core.errors import InputError
from trundle._runs.workers.preview import SEEDS, Sweep
from trundle._window import lessons
from trundle._window.live.live_run import LiveRun


class Progress:
    def __init__(self, run: LiveRun, open_world: Callable[[Path], None] | None) -> None:
        self._run, self._open_world = run, open_world
        self._judged: Sweep | None = None
        self._is_passing = False  # with the script as it is now
        self.restarted()

    def restarted(self) -> None:
        self._world = self._run.world_as_read.path
        self.is_passed = lessons.has_passed(self._world)
        self._next = lessons.next_after(self._world) if self.is_passed else None

    def update(self) -> None:
        sweep = self._run.preview.sweep
        if sweep is None or sweep is self._judged or len(sweep.runs) < len(SEEDS):
            return
        self._judged, script = sweep, sweep.package.sources[0]
        try:
            self._is_passing = lessons.is_passing(self._run)
            if script and self._is_passing and not self.is_passed:
                lessons.save_pass(self._world, script.file)
                self.restarted()
                self._run.notify(f"Passed! {Path(script.file).name} succeeds on all {len(SEEDS)} seeds.")
                print(f"Passed {self._world.stem}", flush=True)
        except (InputError, OSError) as error:
            self._run.notify(f"Your pass was not kept: {error}")

    def actions(self) -> dict[str, Callable[[], None]]:
        label = "Passed! Next lesson" if self._is_passing else "Passed before. Next lesson"
        return {label: partial(self._open_world, self._next)} if self._next and self._open_world else {}
