"""What the sweeps share: running many set-ups on all cores."""

import os
from collections.abc import Iterable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from trundle._core.result import Result
from trundle._runs.setup import RunSetup

SAMPLES = Path(os.environ["TRUNDLE_SAMPLES"]).resolve() if os.environ.get("TRUNDLE_SAMPLES") else None


def run_one(setup: RunSetup) -> Result:
    simulation = setup.start()
    simulation.time_limit = simulation.time_limit or 60.0
    while not simulation.is_over:
        simulation.step()
        simulation.take_events()
    return simulation.result()


def run_all(setups: Iterable[RunSetup]) -> list[Result]:
    with ProcessPoolExecutor() as pool:
        return list(pool.map(run_one, setups))


def print_failures(results: list[Result], most: int = 12) -> None:
    for result in [result for result in results if result.outcome != "success"][:most]:
        print(f"    {result.world}, seed {result.seed}: {result.outcome} at {result.time:.1f} s, {result.reason}")
