"""Personal bests: a small file for each world, seed and robot, in the user's own data folder."""

import hashlib
import zipfile
from contextlib import suppress
from pathlib import Path

import msgspec
import pygame
from msgspec import Struct

from trundle._core.errors import InputError
from trundle._core.inputs import ScriptSource
from trundle._files.bundled import ASSETS, is_bundled
from trundle._files.output import write_file
from trundle._runs.ranking import Attempt, Tally, points_text, rank_by_fault
from trundle._runs.simulation import Simulation
from trundle._runs.workers.job import Moment


class Best(Struct, frozen=True, kw_only=True):
    format: int = 1
    merit: tuple[float, ...]  # lower is better
    words: str  # such as "12.3 s"
    track: list[Moment]
    has_points: bool = False

    def beats(self, other: "Best") -> bool:
        """A best that was stored before its rules gave points is compared without them."""
        is_from_before_points = not other.has_points and other.merit[0] == 0
        return self.merit[1:] < other.merit[1:] if is_from_before_points else self.merit < other.merit


def attempt_of(simulation: Simulation, robot: int, track: list[Moment]) -> Best | None:
    """A finished run, ranked as a batch would rank it. None unless the robot succeeded."""
    judge, result = simulation.judge, simulation.result()
    if judge.verdict_of(robot).outcome != "success":
        return None
    time, points = judge.state.decided_at.get(robot, simulation.time), judge.points_of(simulation.world.side_of(robot))
    tally = Tally([Attempt("success", time, points, result.metrics)], judge.state.ranking)
    tally = tally._replace(rank_by=None) if rank_by_fault(tally) else tally
    figure = f"{tally.rank_by[0]} {tally.figure:.4g}" if tally.rank_by and tally.figure is not None else f"{time:.2f} s"
    return Best(
        merit=tuple(min(part, 1e300) for part in tally.merit),
        words=figure if points is None else f"{points_text(points)}, {figure}",
        track=[(round(t, 3), round(x, 4), round(y, 4), round(heading, 3)) for t, x, y, heading in track],
        has_points=points is not None,
    )


def load_best(simulation: Simulation, robot: int) -> Best | None:
    try:
        return msgspec.json.decode(_path(simulation, robot).read_bytes(), type=Best)
    except (OSError, InputError, msgspec.DecodeError):
        return None


def save_best(simulation: Simulation, robot: int, best: Best) -> None:
    write_file(_path(simulation, robot), msgspec.json.encode(best))


def data_folder() -> Path:
    try:
        return Path(pygame.system.get_pref_path("", "Trundle"))
    except pygame.error as error:
        raise InputError(f"there is no folder to keep it in: {error}") from None


def _path(simulation: Simulation, robot: int) -> Path:
    """Named by all that makes the race what it is, so that an edited world starts with no best."""
    package = simulation.package
    scripts = [script and (_text_in_key(script.source), dict(script.params)) for script in simulation.scripts]
    files = sorted(package.files.contents.values())
    facts = (files, scripts, robot, package.time_limit, package.ideal, package.realistic)
    key = hashlib.blake2b(msgspec.msgpack.encode(facts, order="sorted"), digest_size=8).hexdigest()
    return data_folder() / f"best-{key}-seed-{package.seed}.json"


def _text_in_key(source: ScriptSource) -> str:
    """A bundled script that has been improved still goes by its first text, so that no best is lost."""
    if is_bundled(path := Path(source.file)):
        with suppress(KeyError), zipfile.ZipFile(ASSETS / "first-texts.zip") as first:
            return first.read(f"{path.parent.name}/{path.name}").decode()
    return source.text
