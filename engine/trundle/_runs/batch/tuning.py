"""Searches a script's parameters, and numbers of its robot, with Optuna."""

from bisect import bisect_right
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from random import Random
from typing import Any, NamedTuple

import msgspec

from trundle._core.errors import InputError, needs_extra, suggest
from trundle._core.inputs import ParamValue
from trundle._core.result import Result
from trundle._editing.draft import Draft
from trundle._loading.model import value_of
from trundle._runs.batch.standings import Standing
from trundle._runs.package import PackedRun
from trundle._runs.ranking import Merit, RankBy, Tally, rank_by_fault
from trundle._runs.setup import RunSetup, param_in
from trundle._runs.workers.job import Job
from trundle._runs.workers.pools import Pool
from trundle._runs.write_back import WriteBack, Written, loaded, with_numbers
from trundle._scripts.params import Param

Values = dict[str, ParamValue]

_ROUND = 4  # trials asked for at once. It is fixed, so that the search is the same on any number of cores.
_FINALISTS = 3
_PERTURBATION = 0.08
_NEIGHBOURS, _NEAR = 3, 0.15  # the first trials lie within this share of each range from the script's own values
POINTS = "points"


class _Trial(NamedTuple):
    merit: Merit
    cost: float
    values: Values


class Search:
    def __init__(
        self, setup: RunSetup, only: Sequence[str], ranges: Mapping[str, tuple[float, float]], metric: RankBy | None
    ) -> None:
        """`ranges` are of the first robot's numbers, named PART.KEY as in a world's `override`.

        With a `metric`, that decides between runs in place of the rules' own ranking.
        """
        self._package, packed = setup.pack()  # so that a save during the search changes no trial
        simulation = setup.start_from(self._package, packed, is_dry=True)
        simulation.close()
        if (script := simulation.agents[0].controller) is None:
            raise InputError("the world's first robot has no script to tune. Name one with -c.")
        if script.fault:
            raise InputError(script.fault.message, script.fault.file, script.fault.line)
        if simulation.world.task is None and metric is None:
            raise InputError("has no [task], so no run is better than another. Add one.", simulation.world.path)
        if fault := simulation.judge.referee_fault:
            raise simulation.judge.complaint or InputError(str(fault))
        self._metric = self.rank_by = metric
        self.warning = ""
        if simulation.referee is None:  # a referee may set its metrics later
            self._check_metric([simulation.result()])
        for name in set(only) - script.declared.keys():
            raise InputError(f"--only {name}: the script has no param of that name. {suggest(name, script.declared)}")
        self.setup, self.path = setup, simulation.world.path
        self._draft = Draft(self.path)
        self._as_read = WriteBack(setup, self._draft, 0)
        self._has_referee = simulation.referee is not None  # which might take an early time limit for a success
        world, sources = simulation.world, simulation.package.sources
        # For each robot that runs this script on its side, the params that the world keeps apart.
        given = [robot.params.keys() for robot in packed.robots]
        self._alike = {
            robot: set() if robot in world.copies_of(0) else given[0] | given[robot]
            for robot in world.side_of(0).robots
            if sources[robot] == sources[0]
        }
        held = {param_in(name) for name in setup.params if param_in(name) in simulation.package.params[0]}
        names = only or script.declared.keys() - held
        self.params = [param for name, param in script.declared.items() if name in names]
        self.defaults: Values = {param.name: script.params[param.name] for param in self.params}
        self._space = list(self.params)
        for name, (low, high) in ranges.items():
            for end in (low, high):
                self._job({name: end})  # reports a bad range before the search starts
            self.defaults[name] = value_of(simulation.world.robots[0].model, *name.split(".", 1))
            self._space.append(Param(name, "", self.defaults[name], low, high, ()))
        if not self._space:
            raise InputError("has nothing to tune. Make a constant a param(), or use --vary.", script.source.file)

    def write(self, best: Values) -> Written:
        """Raises InputError unless the files then give the very runs that were measured."""
        numbers = {name: value for name, value in best.items() if "." in name and value != self.defaults[name]}
        scripts = loaded(self._job(best).package).scripts
        values, *others = (script.params if script else {} for script in scripts)
        try:
            back = WriteBack(self.setup, Draft(self.path), 0)
            if back.package != self._package:
                raise InputError("the world or a script has changed during the search, so nothing was written.")
        except InputError as error:
            raise InputError("\n".join([str(error), *self._as_read.places(values, numbers)])) from None
        return back.write(values, numbers, dict(enumerate(others, 1)))

    def best(self, pool: Pool, seeds: Sequence[int], trials: int, advance: Callable[[], None]) -> Values:
        """Each trial runs on a few seeds. The best of them then run on all, because a few can be lucky."""
        with needs_extra("tune", "trundle tune"):
            import optuna
        optuna.logging.set_verbosity(optuna.logging.ERROR)
        study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=0))
        few = seeds[: max(len(seeds) // 10, 3)]
        (baseline,) = self.measure(pool, [self.defaults], few)
        self._check_metric(baseline.results)
        self.rank_by = self._metric or next((run.ranking for _, run in baseline.runs if run.ranking), None)
        if not self._metric and (fault := rank_by_fault(Tally(baseline.tally.attempts, self.rank_by))):
            self.warning = fault
        limit = None
        if not (self._metric or self._has_referee) and baseline.tally.points is None and baseline.successes == len(few):
            limit = max(attempt.time for attempt in baseline.tally.attempts) * 1.2
        random = Random(0)
        for spread in (0.0, *[_NEAR] * _NEIGHBOURS):
            study.enqueue_trial({param.name: self._near_default(param, spread, random) for param in self._space})
        tried: list[_Trial] = []  # the best first
        while len(tried) < trials:
            asked = [study.ask() for _ in range(min(_ROUND, trials - len(tried)))]
            candidates = [{param.name: self._suggest(trial, param) for param in self._space} for trial in asked]
            standings = self.measure(pool, candidates, few, limit)
            for trial, values, standing in zip(asked, candidates, standings, strict=True):
                study.tell(trial, _insert(tried, self.merit_of(standing), values))
                advance()
        ranked = [trial.values for trial in tried]
        # The fastest values are often close to failing. So the best are also moved towards the defaults, and each
        # finalist is tested with small random changes to its values, different for each seed.
        steadied = (self._towards_defaults(values, share) for values in ranked[:2] for share in (0.1, 0.25))
        finalists = [self.defaults, *ranked[:_FINALISTS], *steadied]
        merits = list(map(self.merit_of, self.measure(pool, finalists, seeds, noise=_PERTURBATION)))
        return finalists[merits.index(min(merits))]

    def merit_of(self, standing: Standing) -> Merit:
        """As in a batch. Between equals, the mean, the time, and how far the failures got show a way on."""
        attempts = [each._replace(points=None) if self._metric else each for each in standing.tally.attempts]
        tally, by_time = Tally(attempts, self.rank_by), Tally(attempts)
        costs = [Tally([attempt], self.rank_by).merit[-1] for attempt in tally.successes]
        failures = (attempt for attempt in attempts if not attempt.succeeded)
        shortfall = sum((each.figure("distance_to_goal") or 0) - (each.figure("progress") or 0) for each in failures)
        return (*tally.merit, sum(costs), by_time.merit[-1], shortfall)

    def measure(
        self, pool: Pool, candidates: list[Values], seeds: Sequence[int], limit: float | None = None, noise: float = 0.0
    ) -> list[Standing]:
        plain = [self._job(values, limit) for values in candidates]
        jobs = [self._perturbed(job.with_seed(seed), noise) for job in plain for seed in seeds]
        runs = dict(pool.run(jobs))
        if mishap := next(filter(None, (run.mishap for run in runs.values())), None):
            raise InputError(mishap)
        if failed := next((run.result for run in runs.values() if run.result.referee_failed), None):
            raise InputError(f"seed {failed.seed}: {failed.reason}")
        groups = (range(first, first + len(seeds)) for first in range(0, len(jobs), len(seeds)))
        return [Standing(self.setup.world, "", [(jobs[index], runs[index]) for index in group]) for group in groups]

    def _check_metric(self, results: Sequence[Result]) -> None:
        metrics = dict.fromkeys([*(name for result in results for name in result.metrics), "estimate_rms"])
        if self._metric is None or self._metric[0] in metrics:
            return
        if self._metric != (POINTS, -1):
            raise InputError(
                f"this world's runs have no metric '{self._metric[0]}'. {suggest(self._metric[0], metrics)}"
            )
        self._metric = None  # the ranking climbs them anyway

    def _near_default(self, param: Param, spread: float, random: Random) -> ParamValue:
        if param.choices:
            return self.defaults[param.name]
        value = float(self.defaults[param.name]) + random.uniform(-spread, spread) * (param.high - param.low)
        return min(max(value, param.low), param.high)

    def _suggest(self, trial: Any, param: Param) -> ParamValue:
        if param.choices:
            return str(trial.suggest_categorical(param.name, param.choices))
        value = trial.suggest_float(param.name, param.low, param.high)
        return self.defaults[param.name] if value == self.defaults[param.name] else _tidy(value, param)

    def _towards_defaults(self, values: Values, share: float) -> Values:
        moved = dict(values)
        for param in self._space:
            if not param.choices:
                value, default = float(values[param.name]), float(self.defaults[param.name])
                moved[param.name] = _tidy((1 - share) * value + share * default, param)
        return moved

    def _perturbed(self, job: Job, noise: float) -> Job:
        if not noise:
            return job
        random, own = Random(job.package.seed), job.package.params[0]
        numbers = (param for param in self.params if not param.choices)
        own = {p.name: _tidy(float(own[p.name]) * (1 + random.uniform(-noise, noise)), p) for p in numbers}
        return msgspec.structs.replace(job, package=self._with_params(job.package, own))

    def _with_params(self, package: PackedRun, own: Values) -> PackedRun:
        params = list(package.params)
        for robot, apart in self._alike.items():
            params[robot] = params[robot] | {name: value for name, value in own.items() if name not in apart}
        return msgspec.structs.replace(package, params=tuple(params))

    def _job(self, values: Values, limit: float | None = None) -> Job:
        package = self._package
        if numbers := {name: value for name, value in values.items() if "." in name}:
            varied, _ = replace(self.setup, draft=with_numbers(self._draft.text, numbers)).pack()
            package = msgspec.structs.replace(package, files=varied.files)
        package = self._with_params(package, {n: v for n, v in values.items() if "." not in n})
        limit = min(filter(None, (limit, package.time_limit)), default=None)
        return Job(msgspec.structs.replace(package, time_limit=limit), self.setup.world, "")


def _insert(tried: list[_Trial], merit: Merit, values: Values) -> float:
    """Returns a cost for Optuna. Its sampler looks only at their order, so any between the neighbours' will do."""
    place = bisect_right(tried, merit, key=lambda trial: trial.merit)
    below = tried[place - 1].cost if place else (tried[0].cost - 2 if tried else 0.0)
    above = tried[place].cost if place < len(tried) else below + 2
    tried.insert(place, _Trial(merit, (below + above) / 2, values))
    return tried[place].cost


def _tidy(number: float, param: Param) -> float:
    """Rounds a value before it is run, so that what is reported and written is exactly what was measured."""
    return min(max(float(f"{number:.4g}"), param.low), param.high)
