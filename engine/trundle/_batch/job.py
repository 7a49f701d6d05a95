"""One run of many, as it travels to a worker and back."""

import hashlib

import msgspec
from msgspec import Struct

from trundle._frame import Frame
from trundle._geometry import Point
from trundle._simulation.package import Package
from trundle._simulation.result import Result

OWN = "(the world's own)"  # in place of a controller's name


class Job(Struct, frozen=True):
    package: Package
    world: str  # as the user named them
    controller: str

    @property
    def key(self) -> str:
        """Changes with anything that could change the run."""
        return hashlib.blake2b(msgspec.msgpack.encode(self, order="sorted"), digest_size=16).hexdigest()

    def with_seed(self, seed: int) -> "Job":
        return msgspec.structs.replace(self, package=msgspec.structs.replace(self.package, seed=seed))

    def failed(self, reason: str, time: float = 0.0) -> "Finished":
        """For a run that left no result of its own."""
        seed = self.package.seed
        return Finished(
            Result(
                world=self.world,
                seed=seed,
                outcome="error",
                reason=reason,
                time=time,
                digest="",
                metrics={},
                robots=(),
                objects=(),
            )
        )


class Finished(Struct, frozen=True):
    result: Result
    last_frame: Frame | None = None
    paths: tuple[tuple[Point, ...], ...] = ()
