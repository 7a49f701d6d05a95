"""What the gallery offers: lessons, the bundled worlds in groups, and what is in the current folder."""

import re
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path

import pygame
from msgspec.structs import replace

from trundle._core import limits
from trundle._core.errors import InputError
from trundle._core.frame import Frame, Scenery
from trundle._files.bundled import bundled_names, bundled_path, is_bundled
from trundle._files.paths import in_number_order, is_hidden
from trundle._runs.recording.frame_store import FrameStore
from trundle._runs.setup import KEYBOARD, RunSetup
from trundle._runs.simulation import Simulation
from trundle._window.lessons import bundled_course, course_in, has_passed, is_world

# The groups, and the worlds in each, go from easy to hard.
GROUPS = {
    "First worlds": ("obstacles", "sandbox", "line", "line-random", "light-seeker", "kit-car"),
    "Plan and race": ("goal-rush", "tiles", "rescue-line", "circuit", "mapping", "balls", "line-contest", "micromouse"),
    "With and against others": ("sumo", "swarm", "sorting", "ball-duel", "soccer"),
}
RECORDING = ".trundle"
MOST_OWN = 40  # the newest are shown
MOST_FOLDERS = 100  # that are looked into for worlds


@dataclass(eq=False)
class Card:
    path: Path
    changed: float = 0.0  # when its file last was
    title: str = ""  # empty until it is loaded
    description: str = ""
    is_broken: bool = False
    is_lesson: bool = False  # its group is taken in order
    is_passed: bool = False
    opening: tuple[Scenery, Frame] | None = None
    picture: pygame.Surface | None = None

    @property
    def is_recording(self) -> bool:
        return self.path.suffix.lower() == RECORDING

    def load(self) -> None:
        self.title = self.path.stem
        self.is_passed = not self.is_recording and has_passed(self.path)
        try:
            self.opening = scenery, frame = _last_moment(self.path) if self.is_recording else _opening(self.path)
        except InputError as error:
            words = str(error).removeprefix(f"{self.path}:")
            self.description, self.is_broken = re.sub(r"^(?=\d)", "Line ", words).lstrip(), True
            return
        if self.is_recording:
            ending = f"{frame.verdict.outcome} at" if frame.verdict else "stopped at"
            self.description = f"A recording of {scenery.title}, seed {scenery.seed}: {ending} {frame.time:.1f} s."
        elif is_bundled(self.path) or self.is_lesson:
            self.title, self.description = scenery.title or self.path.stem, scenery.description
        else:
            self.description = ". ".join(filter(None, (scenery.title, scenery.description)))


def bundled_groups() -> dict[str, list[Card]]:
    names = bundled_names("worlds")
    groups = {**GROUPS, "More": [name for name in names if not any(name in group for group in GROUPS.values())]}
    cards = {
        title: [Card(bundled_path("worlds", name)) for name in group if name in names]
        for title, group in groups.items()
    }
    lessons = [Card(path, is_lesson=True) for path in bundled_course()]
    return {title: group for title, group in {"Lessons": lessons, **cards}.items() if group}


def own_cards(earlier: list[Card]) -> list[Card]:
    """With the newest first. Those of the `earlier` cards whose files have not changed are kept."""
    known, cards = {(card.path, card.changed): card for card in earlier}, []
    with suppress(OSError):
        for path in Path().iterdir():
            with suppress(OSError):
                if path.suffix.lower() in (".toml", RECORDING) and not is_hidden(path) and path.is_file():
                    changed = path.stat().st_mtime
                    card = known.get((path, changed)) or Card(path, changed)
                    cards += [card] * (card.is_recording or bool(card.title) or is_world(path))
    return sorted(cards, key=lambda card: (-card.changed, card.path))[:MOST_OWN]


def course_cards(folders: list[Path], earlier: list[Card]) -> dict[str, list[Card]]:
    """A group for the lessons of the current folder, for each folder of worlds in it, and for each of `folders`."""
    inside: list[Path] = []
    with suppress(OSError, RuntimeError):
        if Path().resolve() != Path.home().resolve():  # on a Mac, to look into those folders needs permission
            inside = [path for path in Path().iterdir() if not is_hidden(path) and path.is_dir()]
    known, groups = {(card.path, card.changed): card for card in earlier}, {}
    for folder in (*folders, Path(), *sorted(inside, key=lambda path: in_number_order(path.name))[:MOST_FOLDERS]):
        with suppress(OSError):
            keys = [(path, path.stat().st_mtime) for path in course_in(folder) if not is_bundled(path)]
            if keys:
                name = f"{folder.name}/" if folder.name else "Lessons in this folder"
                groups[name] = [known.get(key) or Card(*key, is_lesson=True) for key in keys]
    return groups


def without_scripts(path: Path) -> Simulation:
    """A world at its start. Only a bundled referee is run, to put things in their places."""
    package, world = RunSetup(str(path), chosen=dict.fromkeys(range(limits.ROBOTS), KEYBOARD)).pack()
    if world.referee and not is_bundled(world.referee):
        package = replace(package, sources=package.sources[:-1])
    return Simulation(package, world, is_dry=True)


def _opening(path: Path) -> tuple[Scenery, Frame]:
    with closing(without_scripts(path)) as simulation:
        return simulation.scenery, simulation.frame()


def _last_moment(path: Path) -> tuple[Scenery, Frame]:
    with closing(FrameStore.open(path)) as store:
        return store.head.scenery, store.frame(len(store) - 1)
