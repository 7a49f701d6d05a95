"""From the worlds, scripts and seeds on a command line to the jobs of a batch or a tournament."""

import os
import sys
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

import msgspec

from trundle._cli.options import inputs_of
from trundle._core.errors import InputError, printable
from trundle._core.inputs import ScriptSource
from trundle._files.bundled import is_bundled
from trundle._files.paths import find_entry
from trundle._formats.world import World
from trundle._runs.batch.submissions import Inbox, Submission
from trundle._runs.package import PackedRun
from trundle._runs.setup import KEYBOARD, RunSetup, param_in, sides_of
from trundle._runs.simulation import Simulation
from trundle._runs.workers.job import OWN, Job
from trundle._scripts.runtime.own_folder import Home
from trundle._scripts.source import declares

_WORLDS_OWN = Submission(OWN, OWN)


class Plan:
    def __init__(self, setup: RunSetup, inbox: Inbox, entries: list[str], seeds: list[int]) -> None:
        """`entries` are scripts, and folders and zips of them."""
        found = inbox.submissions_in(entries)
        if entries and not found:
            raise InputError(f"there is no script or sketch in {entries[0]}. Name the folder that has them.")
        for note in inbox.notes:
            print(printable(f"note: {note}"), file=sys.stderr)
        self.submissions = {printable(submission.controller): submission for submission in found or [_WORLDS_OWN]}
        # One pupil's random.py must not be what the others get when they import random.
        libraries = tuple(path.stem for path in (Path(each.file) for each in found) if _hides_a_library(path))
        self.setup = replace(setup, seed=seeds[0], libraries=libraries)
        self._inbox, self._seeds = inbox, seeds
        self._plain: dict[str, PackedRun] = {}  # each world with no script for the first side
        self.private: list[Path] = []  # the marker's outputs, which no submission may find in the current folder
        self.inputs = set(map(Path, entries))  # the files that no output may replace

    def job_for(self, world: str, name: str, rival: str = "") -> Job:
        """A submission that cannot be read becomes a job that fails. Any other bad input stops the batch."""
        if world not in self._plain:
            self._plain[world], loaded = replace(self.setup, world=world, controller=KEYBOARD).pack()
            _check_rules(self._plain[world], loaded)
        entrants = [self.submissions[each] for each in (name, rival) if each]
        refusal = next((f"{each.controller}: {each.remark}" for each in entrants if each.remark and not each.file), "")
        try:
            if not refusal:
                return self._runnable(world, entrants, name, rival)
        except (InputError, UnicodeEncodeError) as error:
            if not all(os.path.lexists(each.file) for each in entrants):
                raise
            refusal = str(error) if isinstance(error, InputError) else "its name cannot be stored. Rename it."
        return Job(self._plain[world], world, name, refusal=printable(self._inbox.shown(refusal)), rival=rival)

    def on_each_seed(self, templates: list[Job]) -> list[Job]:
        scripts = [source for job in templates for source in job.package.sources if source]
        for name in self.setup.params:
            if not any(declares(source, param_in(name)) for source in scripts):
                raise InputError(f"--set {name}: no script here has a param of that name.")
        return [job.with_seed(seed) for job in templates for seed in self._seeds]

    def _runnable(self, world: str, entrants: list[Submission], name: str, rival: str) -> Job:
        files = [*(each.file or None for each in entrants), None]
        package, loaded = replace(self.setup, world=world, controller=files[0], rival=files[1]).pack()
        self.inputs |= inputs_of(package, loaded)
        sides = sides_of(loaded) if rival else [loaded.side_of(0)]
        homes = {side.robots[0]: self._home(each) for side, each in zip(sides, entrants, strict=True) if each.folders}
        sources = tuple(source and self._shown(source) for source in package.sources)
        job = Job(msgspec.structs.replace(package, sources=sources), world, name, rival=rival, homes=homes)
        msgspec.msgpack.encode(job)
        return job

    def _home(self, submission: Submission) -> Home:
        names = (
            path.resolve().relative_to(Path.cwd().resolve()).as_posix()
            for path in self.private
            if path.resolve().is_relative_to(Path.cwd().resolve())
        )
        hidden = (name for name in names if not any(find_entry(name, Path(own)) for own in submission.folders))
        return Home(submission.folders, dict.fromkeys(hidden))

    def _shown(self, source: ScriptSource) -> ScriptSource:
        helpers = {name: self._shown(helper) for name, helper in source.helpers.items()}
        return ScriptSource(self._inbox.shown(source.file), source.text, helpers)


def _check_rules(package: PackedRun, world: World) -> None:
    """One of Trundle's own referees says at once if it cannot judge a world. No script of the user's is run."""
    if world.referee and is_bundled(world.referee):
        alone = msgspec.structs.replace(package, sources=(*[None] * len(world.robots), package.sources[-1]))
        simulation = Simulation(alone, world, is_dry=True)
        simulation.close(discard=True)
        if complaint := simulation.judge.complaint:
            raise complaint


def _hides_a_library(script: Path) -> bool:
    spec = find_spec(script.stem) if script.stem.isidentifier() and script.stem != "__main__" else None
    origin = spec and spec.origin
    is_installed = origin and Path(origin).resolve().parent not in (script.resolve().parent, Path().resolve())
    return script.stem in sys.stdlib_module_names or bool(is_installed)
