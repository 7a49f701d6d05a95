"""Searches a script's parameters, and numbers of its robot, with Optuna."""

import statistics
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from random import Random
from typing import Any

import msgspec
import tomlkit

from trundle._core.errors import InputError, needs_extra, suggest
from trundle._core.inputs import ParamValue
from trundle._core.result import Result
from trundle._files.text import read_text
from trundle._loading.model import value_of
from trundle._runs.batch.standings import Standing, figure, succeeded
from trundle._runs.package import PackedRun
from trundle._runs.setup import RunSetup
from trundle._runs.workers.job import Job
from trundle._runs.workers.pools import Pool
from trundle._scripts.params import Param

Values = dict[str, ParamValue]

_ROUND = 4  # trials asked for at once. It is fixed, so that the search is the same on any number of cores.
_FINALISTS = 3
_PERTURBATION = 0.08
_FAILURE = 1e4  # the cost of a failed run; larger than any time


@dataclass(frozen=True)
class Objective:
    """What the search minimises. With no metric, it is the time, or minus the goals of a goal rush."""

    metric: str | None = None
    sign: float = 1.0  # -1 to maximise

    def check(self, results: Sequence[Result]) -> None:
        metrics = dict.fromkeys([*(name for result in results for name in result.metrics), "estimate_rms"])
        if self.metric is not None and self.metric not in metrics:
            raise InputError(f"this world's runs have no metric '{self.metric}'. {suggest(self.metric, metrics)}")

    def cost(self, result: Result) -> float:
        value: Any = result.metrics.get(self.metric or "goals")
        if isinstance(value, list) and value:
            value = value[-1]
        if self.metric is None and isinstance(value, int | float):
            return 0.5 * (not succeeded(result)) - float(value)  # so a late crash beats an early stop
        if not succeeded(result) or (self.metric and not isinstance(value, int | float)):
            # Getting further before failing is better, which shows the search a way out.
            return _FAILURE + 100 * ((figure(result, "distance_to_goal") or 0) - (figure(result, "progress") or 0))
        return float(value) * self.sign if self.metric else result.time


class Search:
    def __init__(
        self, setup: RunSetup, only: Sequence[str], ranges: Mapping[str, tuple[float, float]], objective: Objective
    ) -> None:
        """`ranges` are of the first robot's numbers, named PART.KEY as in a world's `override`."""
        simulation = setup.start(is_dry=True)
        simulation.close()
        if (script := simulation.agents[0].controller) is None:
            raise InputError("the world's first robot has no script to tune. Name one with -c.")
        if script.fault:
            raise InputError(script.fault.message, script.fault.file, script.fault.line)
        if simulation.world.task is None and objective.metric is None:
            raise InputError("has no [task], so no run is better than another. Add one.", simulation.world.path)
        if fault := simulation.judge.referee_fault:
            raise InputError(str(fault))
        if simulation.referee is None:  # a referee may set its metrics later
            objective.check([simulation.result()])
        for name in set(only) - script.declared.keys():
            raise InputError(f"--only {name}: the script has no param of that name. {suggest(name, script.declared)}")
        self.setup, self.path, self.objective = setup, simulation.world.path, objective
        self._has_referee = simulation.referee is not None  # which might take an early time limit for a success
        self._alike = simulation.world.copies_of(0)
        names = only or script.declared.keys() - setup.params.keys()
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

    def world_text(self, values: Values) -> str:
        """The world, with the robot's numbers overridden, and the params that it gives brought up to date."""
        document: Any = tomlkit.parse(read_text(self.path))
        robot = document["robot"][0]
        for name, value in values.items():
            if "." in name:
                part, key = name.split(".", 1)
                table = robot
                for step in ("override", part):
                    if step not in table:
                        table[step] = tomlkit.inline_table()
                    table = table[step]
                table[key] = value
            elif name in robot.get("params", ()):
                robot["params"][name] = value
        return tomlkit.dumps(document)

    def best(self, pool: Pool, seeds: Sequence[int], trials: int, advance: Callable[[], None]) -> Values:
        """Each trial runs on a few seeds. The best of them then run on all, because a few can be lucky."""
        with needs_extra("tune", "trundle tune"):
            import optuna
        optuna.logging.set_verbosity(optuna.logging.ERROR)
        study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=0))
        few = seeds[: max(len(seeds) // 10, 3)]
        (baseline,) = self.measure(pool, [self.defaults], few)
        if self.objective.metric is None and baseline.ranking:
            self.objective = Objective(*baseline.ranking)
        else:
            self.objective.check(baseline.results)
        limit = None
        if (
            self.objective.metric is None
            and not self._has_referee
            and baseline.goals is None
            and baseline.successes == len(few)
        ):
            limit = max(run.ranked_time or run.result.time for _, run in baseline.runs) * 1.2
        if all(p.choices or p.low <= float(self.defaults[p.name]) <= p.high for p in self._space):
            study.enqueue_trial(self.defaults)
        tried: list[tuple[float, Values]] = []
        while len(tried) < trials:
            asked = [study.ask() for _ in range(min(_ROUND, trials - len(tried)))]
            candidates = [{param.name: _suggest(trial, param) for param in self._space} for trial in asked]
            standings = self.measure(pool, candidates, few, limit)
            for trial, values, standing in zip(asked, candidates, standings, strict=True):
                study.tell(trial, cost := self._cost(standing))
                tried.append((cost, values))
                advance()
        ranked = [values for _, values in sorted(tried, key=lambda entry: entry[0])]
        # The fastest values are often close to failing. So the best are also moved towards the defaults, and each
        # finalist is tested with small random changes to its values, different for each seed.
        steadied = (self._towards_defaults(values, share) for values in ranked[:2] for share in (0.1, 0.25))
        finalists = [self.defaults, *ranked[:_FINALISTS], *steadied]
        costs = list(map(self._cost, self.measure(pool, finalists, seeds, noise=_PERTURBATION)))
        return finalists[costs.index(min(costs))]

    def measure(
        self, pool: Pool, candidates: list[Values], seeds: Sequence[int], limit: float | None = None, noise: float = 0.0
    ) -> list[Standing]:
        plain = [self._job(values, limit) for values in candidates]
        jobs = [self._perturbed(job.with_seed(seed), noise) for job in plain for seed in seeds]
        runs = dict(pool.run(jobs))
        if failed := next((run.result for run in runs.values() if run.result.referee_failed), None):
            raise InputError(f"seed {failed.seed}: {failed.reason}")
        groups = (range(first, first + len(seeds)) for first in range(0, len(jobs), len(seeds)))
        return [Standing(self.setup.world, "", [(jobs[index], runs[index]) for index in group]) for group in groups]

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
        own = own | {p.name: _tidy(float(own[p.name]) * (1 + random.uniform(-noise, noise)), p) for p in numbers}
        return msgspec.structs.replace(job, package=self._with_params(job.package, own))

    def _with_params(self, package: PackedRun, own: Values) -> PackedRun:
        params = (own if index in self._alike else usual for index, usual in enumerate(package.params))
        return msgspec.structs.replace(package, params=tuple(params))

    def _cost(self, standing: Standing) -> float:
        ranked = (msgspec.structs.replace(r.result, time=r.ranked_time or r.result.time) for _, r in standing.runs)
        return statistics.mean(map(self.objective.cost, ranked))

    def _job(self, values: Values, limit: float | None = None) -> Job:
        package, _ = replace(self.setup, draft=self.world_text({n: v for n, v in values.items() if "." in n})).pack()
        package = self._with_params(package, package.params[0] | {n: v for n, v in values.items() if "." not in n})
        limit = min(filter(None, (limit, package.time_limit)), default=None)
        return Job(msgspec.structs.replace(package, time_limit=limit), self.setup.world, "")


def _suggest(trial: Any, param: Param) -> ParamValue:
    if param.choices:
        return str(trial.suggest_categorical(param.name, param.choices))
    return _tidy(trial.suggest_float(param.name, param.low, param.high), param)


def _tidy(number: float, param: Param) -> float:
    """Rounds a value before it is run, so that what is reported and written is exactly what was measured."""
    return min(max(float(f"{number:.4g}"), param.low), param.high)
