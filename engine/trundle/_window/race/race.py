"""One person against a ghost, or two against each other, from the countdown to the result."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace

from trundle._core.errors import InputError
from trundle._core.geometry import Pose, wrap_angle
from trundle._formats.robots.model import Model
from trundle._runs.setup import KEYBOARD, RunSetup
from trundle._runs.workers.job import TRACK_INTERVAL, Moment
from trundle._runs.workers.preview import Previewer
from trundle._window.live.live_run import LiveRun, sliders_of
from trundle._window.race.bests import Best, attempt_of, load_best, save_best

COUNTDOWN = 3.0  # seconds
LONGEST_BEAT = 0.1  # seconds; a stall, such as the loading of the world, takes no more off the countdown


class Race:
    def __init__(self, run: LiveRun, robots: Sequence[int], ghost_script: str = "") -> None:
        """With `ghost_script`, the ghost is the robot's script, which has that name. Otherwise it is the best."""
        self.robots, self.ghost_script = robots, ghost_script
        self.countdown = COUNTDOWN
        self.best: Best | None = None  # before this attempt
        self.attempt: Best | None = None
        self.practice = ""  # why this attempt cannot be a best
        self.is_over = self.is_record = False
        self._run, self._before = run, (run.setup.chosen, run.setup.params)
        self.sliders = [slider for slider in sliders_of(run.simulation) if slider.robot in robots]
        self._ghost = Previewer()
        self._track: list[Moment] = []
        self._tick = 0

    @property
    def is_duel(self) -> bool:
        return len(self.robots) > 1

    @property
    def can_finish(self) -> bool:
        """Whether the referee waits to be told that the robot has done all that it means to."""
        referee = self._run.simulation.referee
        return not self.is_duel and referee is not None and referee.has_hook("all_finished")

    @property
    def model(self) -> Model:
        return self._run.simulation.world.robots[self.robots[0]].model

    def with_people(self, setup: RunSetup) -> RunSetup:
        return setup.choosing(dict.fromkeys(self.robots, KEYBOARD), self._run.simulation.sources)

    def with_scripts(self, setup: RunSetup) -> RunSetup:
        return replace(setup, chosen=self._before[0], params=self._before[1])

    def restart(self) -> None:
        run = self._run
        self.countdown, self.practice, self.attempt, self._track, self._tick = COUNTDOWN, "", None, [], 0
        self.is_over = self.is_record = False
        self.best = None if self.is_duel else load_best(run.simulation, self.robots[0])
        run.speed, run.paused = 1.0, False
        if self.ghost_script:
            try:
                package = self.with_scripts(run.setup).pack()[0]
                for robot, name, _, value in self.sliders:
                    package.params[-1 if robot is None else robot][name] = value
                self._ghost.request(package, traced=self.robots[0])
            except InputError as error:
                run.notify(f"There is no ghost: {error}")

    def wait(self, elapsed: float) -> bool:
        """Counts down. Returns whether the run must still wait."""
        if self._run.simulation.tick:  # it was stepped by hand
            self.countdown = 0.0
        if self.countdown > 0 and not self._run.paused:
            self.countdown -= min(elapsed, LONGEST_BEAT)
        return self.countdown > 0

    def watch(self) -> None:
        run, simulation = self._run, self._run.simulation
        if self.is_over or self.is_duel:
            self.is_over = simulation.verdict is not None
            return
        if simulation.tick < self._tick:
            self.practice = "you went back in time"
        elif simulation.tick > self._tick and (run.speed < 1 or run.paused):
            self.practice = "it ran slowly"
        elif simulation.judge.helped.keys() & {"drag", "edit"}:
            self.practice = "something was moved or changed"
        self._tick, self.is_over = simulation.tick, simulation.verdict is not None
        if self.is_over or not self._track or simulation.time >= self._track[-1][0] + TRACK_INTERVAL - 1e-9:
            self._track.append((simulation.time, *simulation.poses()[self.robots[0]]))
        if self.is_over:
            self._finish()

    def ghost_at(self, time: float) -> Pose | None:
        source = self._ghost.current if self.ghost_script else self.best
        if not (track := source.track if source else []):
            return None
        after = min(bisect_left(track, time, key=lambda moment: moment[0]), len(track) - 1)
        (then, *start), (later, *end) = track[max(after - 1, 0)], track[after]
        share = min(max((time - then) / (later - then), 0.0), 1.0) if later > then else 0.0
        x, y = (a + share * (b - a) for a, b in zip(start[:2], end[:2], strict=True))
        return Pose(x, y, start[2] + share * wrap_angle(end[2] - start[2]))

    @property
    def ghost_result(self) -> str:
        ghost = self._ghost.current
        if ghost is None or ghost.verdict is None:
            return ""
        return f"{self.ghost_script}: {ghost.outcome_of(self.robots[0])} at {ghost.time:.2f} s"

    @property
    def beat(self) -> str:
        """What the countdown shows."""
        return str(math.ceil(self.countdown)) if self.countdown > 0 else "Go!" * (self._run.end < 0.6)

    def close(self) -> None:
        self._ghost.close()

    def _finish(self) -> None:
        self.attempt = attempt = attempt_of(self._run.simulation, self.robots[0], self._track)
        if attempt and not self.practice and (self.best is None or attempt.beats(self.best)):
            self.is_record = True
            try:
                save_best(self._run.simulation, self.robots[0], attempt)
            except InputError as error:
                self._run.notify(f"Your best was not kept: {error}")
