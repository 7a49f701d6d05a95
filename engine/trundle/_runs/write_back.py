"""Writes the values of a script's parameters where each of them came from: the world's `params`, or the script."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import tomli

from trundle._core.errors import InputError
from trundle._core.inputs import ParamValue
from trundle._editing.defaults import literal, with_defaults
from trundle._editing.draft import Draft
from trundle._editing.rewrite import Rewrite
from trundle._editing.sections import dumps, parse
from trundle._editing.toml_values import path_from, set_inside, set_value
from trundle._files.archive import ArchiveWriter, files_through
from trundle._files.bundled import is_bundled
from trundle._files.output import free_name
from trundle._formats.world import World
from trundle._runs.package import PackedRun
from trundle._runs.setup import RunSetup, param_in
from trundle._runs.simulation import Simulation
from trundle._scripts.controller import Controller
from trundle._scripts.source import declares

Values = Mapping[str, ParamValue]


class Written(NamedTuple):
    files: list[Rewrite]
    setup: RunSetup  # with which they give these values


def with_numbers(text: str, numbers: Values) -> str:
    """A world, with numbers of its first robot overridden. They are named PART.KEY."""
    document = parse(text)
    for name, value in numbers.items():
        set_inside(document["robot"][0], ["override", *name.split(".", 1)], value)
    return dumps(document)


def values_in_files(world: World, index: int, script: Controller) -> dict[str, ParamValue]:
    """What a script's parameters are with no slider and no --set. `world` is as a setup packs it."""
    given = _given(world, index)
    return {name: given.get(name, param.default) for name, param in script.declared.items()}


def loaded(package: PackedRun, world: World | None = None) -> Simulation:
    """A run whose scripts have declared their parameters, and done nothing else."""
    (simulation := Simulation(package, world, is_dry=True)).close(discard=True)
    return simulation


class WriteBack:
    """For one script: a robot's, or after those, the referee. It works from the files as they are now."""

    def __init__(self, setup: RunSetup, draft: Draft, index: int) -> None:
        self._setup, self._draft, self._index = replace(setup, draft=draft.text), draft, index
        self.package, self._world = self._setup.pack()
        if (script := loaded(self.package, self._world).scripts[index]) is None or script.fault:
            raise InputError(
                f"{script.fault if script else 'The script has gone'}\nNothing was written. Mend it first."
            )
        self.script = script
        self._is_referee = index == len(self._world.robots)
        self._given = _given(self._world, index)
        self.in_files = values_in_files(self._world, index, script)

    def write(self, values: Values, numbers: Values, others: Mapping[int, Values]) -> Written:
        """`numbers` are the first robot's, and `others` are the values that other scripts must be left with."""
        try:
            return self._write(values, numbers, others)
        except InputError as error:
            raise InputError("\n".join([str(error), *self.places(values, numbers)])) from None

    def places(self, values: Values, numbers: Values) -> list[str]:
        """How to put the values in by hand."""
        lines, table = [], "[task]" if self._is_referee else f"[[robot]] {self._world.robots[self._index].table + 1}"
        for name, value in values.items():
            if (param := self.script.declared.get(name)) and value != self.in_files[name]:
                in_world = f"in the params of {table} in {self._draft.path}"
                place = in_world if name in self._given else f"as the default at {param.file}:{param.line}"
                lines.append(f"  {name} = {literal(value)}  {place}")
        for name, value in numbers.items():
            lines.append(f"  override.{name} = {literal(value)}  in {table} in {self._draft.path}")
        return ["To keep the values, write:", *lines] if lines else []

    def others_changed_by(self, values: Values) -> list[str]:
        """The robots of other [[robot]] tables that would take some of these values from the same script."""
        names = {name for name, value in values.items() if name not in self._given and value != self.in_files[name]}
        if self._is_referee or is_bundled(Path(self.script.source.file)):
            return []
        return [
            robot.name
            for index, robot in enumerate(self._world.robots)
            if self.package.sources[index] == self.script.source
            and robot.table != self._world.robots[self._index].table
            and names - robot.params.keys()
        ]

    def _write(self, values: Values, numbers: Values, others: Mapping[int, Values]) -> Written:
        draft, changed = self._draft, {name: value for name, value in values.items() if value != self.in_files[name]}
        scripts = self._script_changes({name: value for name, value in changed.items() if name not in self._given})
        copy = next((each.target for each in scripts if each.target != each.source), None)
        params = {name: value for name, value in changed.items() if name in self._given}
        named = copy if copy and self._must_name_copy(bool(params or numbers)) else None
        setup, text, changes = self._setup_after(values, copy, named), draft.text, list(scripts)
        if params or numbers or named:
            target = draft.target
            text = self._edited(draft.moved(text, target), target, params, numbers, named)
            if target != draft.path:
                changes.append(draft.saving(text, target))
                setup = replace(setup, world=str(target))
            elif self._tables_in(draft.saved) == self._tables_in(draft.text):  # other unsaved edits stay unsaved
                changes.append(draft.saving(self._edited(draft.saved, target, params, numbers, named), target))
        if not changes and text == draft.text:
            return Written([], setup)
        wanted = {**others, self._index: {**self.script.params, **values}}
        return Written(draft.write(text, changes, lambda: _check(replace(setup, draft=text), scripts, wanted)), setup)

    def _script_changes(self, values: Values) -> list[Rewrite]:
        changes, source = [], self.script.source
        for part in (source, *source.helpers.values()):
            params = [param for param in map(self.script.declared.__getitem__, values) if param.file == part.file]
            if params:
                text, path = (
                    with_defaults(part.text, [(param, values[param.name]) for param in params]),
                    Path(part.file),
                )
                target = free_name(f"my_{path.stem}", path.suffix) if is_bundled(path) else path
                changes.append(Rewrite(path, part.text, text, target))
        return changes

    @property
    def _alike(self) -> list[int]:
        """The robots of its side that run this script."""
        side = () if self._is_referee else self._world.side_of(self._index).robots
        return [robot for robot in side if self.package.sources[robot] == self.script.source]

    def _must_name_copy(self, is_world_written: bool) -> bool:
        """Whether the world must name the copy of a bundled script. A bundled world is spared, if -c can do it."""
        if self._is_referee:
            return True
        own = RunSetup(self._setup.world, seed=self._setup.seed, draft=self._draft.text).pack()[0].sources
        if any(own[robot] != self.script.source for robot in self._alike):
            return False
        is_plain = all(
            r in self._alike and not self._world.robots[r].params for r in self._world.side_of(self._index).robots
        )
        return is_world_written or not is_plain or not is_bundled(self._draft.path)

    def _setup_after(self, values: Values, copy: Path | None, named: Path | None) -> RunSetup:
        """With the copy driving, and with no --set that would hide a value or is needless now."""
        setup, rest = (
            self._setup,
            [source for source in self.package.sources if source and source != self.script.source],
        )
        params = {
            setting: given
            for setting, given in setup.params.items()
            if (name := param_in(setting)) not in values
            or name not in self.package.params[self._index]
            or (values[name] == self.script.params[name] and any(declares(source, name) for source in rest))
            or (name != setting and self.package.params[self._index][name] != given)
        }
        is_chosen = copy and (not named or setup.controller or setup.rival or setup.chosen)
        chosen = dict.fromkeys(self._alike, str(copy)) if is_chosen else {}
        return replace(setup, params=params, chosen={**setup.chosen, **chosen})

    def _edited(self, text: str, target: Path, params: Values, numbers: Values, script: Path | None) -> str:
        document = parse(with_numbers(text, numbers))
        robots = (self._world.robots[robot] for robot in self._alike)
        for table in [document["task"]] if self._is_referee else [document["robot"][r.table] for r in robots]:
            if script:
                set_value(table, "referee" if self._is_referee else "controller", path_from(target.parent, script))
        table = document["task"] if self._is_referee else document["robot"][self._world.robots[self._index].table]
        for name, value in params.items():
            set_inside(table, ["params", name], value)
        return dumps(document)

    def _tables_in(self, text: str) -> object:
        """What says which script each of a world's `params` is for."""
        try:
            data: Any = tomli.loads(text)
            tables = [*data["robot"], data.get("task", {})]
            return [[table.get(key) for key in ("controller", "referee", "params")] for table in tables]
        except (ValueError, LookupError, TypeError, AttributeError):
            return None


def _given(world: World, index: int) -> Values:
    return world.robots[index].params if index < len(world.robots) else world.referee_params


def _check(setup: RunSetup, scripts: list[Rewrite], wanted: Mapping[int, Values]) -> None:
    with files_through(ArchiveWriter({each.target: each.after.encode() for each in scripts})):
        package, world = setup.pack()
    try:
        simulation = loaded(package, world)
    except InputError as error:
        raise InputError(f"the new text would not load, so nothing was written: {error}") from None
    for index, values in wanted.items():
        if (script := simulation.scripts[index]) and script.fault:
            raise InputError(f"the new text would not load, so nothing was written: {script.fault}")
        for name, value in values.items():
            if (found := script.params.get(name) if script else None) != value:
                whose = world.robots[index].name if index < len(world.robots) else "the referee"
                raise InputError(f"{whose} would get {name} = {found} in place of {value}, so nothing was written.")
