"""Starts and ends races in a live run, and offers those that its world allows."""

from contextlib import suppress
from functools import partial
from pathlib import Path

from trundle._core.errors import InputError
from trundle._runs.setup import RunSetup, sides_of
from trundle._window.input.layout import name_of
from trundle._window.live.live_run import LiveRun, moves_for
from trundle._window.live.project import Project
from trundle._window.race.race import Race
from trundle._window.widgets.menu import Item


class Racing:
    def __init__(self, run: LiveRun, project: Project) -> None:
        self.race: Race | None = None
        self._run, self._project = run, project

    def items(self, robot: int) -> list[Item]:
        race, world = self.race, self._run.simulation.world
        if world.task is None:
            raise InputError("This world has no task, so there is nothing to race for. The arrows drive.")
        robot = race.robots[0] if race else robot
        is_best = race is not None and not race.is_duel and not race.ghost_script
        items = [Item("Race my best", partial(self.start, [robot]), "on this seed", is_best)]
        scripted = race.with_scripts(self._run.setup).pack()[0].sources if race else self._run.simulation.sources
        if source := scripted[robot]:
            name, is_on = Path(source.file).name, race is not None and bool(race.ghost_script)
            items.append(Item(f"Race {name}", partial(self.start, [robot], name), "as a ghost", is_on))
        with suppress(InputError):
            firsts, is_on = [side.robots[0] for side in sides_of(world)], race is not None and race.is_duel
            items.append(
                Item(
                    "Two players",
                    partial(self.start, firsts),
                    f"{''.join(map(name_of, 'WASD'))} against the arrows",
                    is_on,
                )
            )
        return items + [Item("Stop racing", self.stop, "the scripts drive again")] * (race is not None)

    def start(self, robots: list[int], ghost_script: str = "") -> None:
        if self.race:
            self.stop()
        self.race = Race(self._run, robots, ghost_script)
        if not self._project.restart(self.race.with_people(self._run.setup)):
            self.leave()

    def stop(self) -> None:
        sliders = self.race.sliders if self.race else []
        if self._project.restart(self.leave()):
            self._run.apply(*moves_for(sliders, self._run.simulation))

    def leave(self) -> RunSetup:
        """Ends any race. Returns the setup in which the scripts drive again."""
        race, self.race = self.race, None
        if race is None:
            return self._run.setup
        race.close()
        return race.with_scripts(self._run.setup)

    def restarted(self) -> None:
        if self.race and max(self.race.robots) >= len(self._run.frame.robots):
            self.leave()  # the world was edited
        elif self.race:
            self.race.restart()
