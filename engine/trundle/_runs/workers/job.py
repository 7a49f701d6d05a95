"""One run of many, as it travels to a worker and back."""

import hashlib

import msgspec
from msgspec import Struct

from trundle._core.explanation import Explanation, Question
from trundle._core.frame import Frame
from trundle._core.geometry import Point, Pose
from trundle._core.result import Result, RobotResult
from trundle._core.side import Side
from trundle._runs.package import PackedRun
from trundle._runs.ranking import Attempt, RankBy
from trundle._scripts.runtime.own_folder import Home

OWN = "(the world's own)"  # in place of a controller's name

Moment = tuple[float, float, float, float]  # a time, and a robot's pose then
TRACK_INTERVAL = 0.05  # seconds between them


class Job(Struct, frozen=True, omit_defaults=True):
    package: PackedRun
    world: str  # as the user named them
    controller: str
    is_preview: bool = False  # otherwise the first robot is graded
    # Set when the run has killed its process, to find whose script does it. For each one found: its last turn, and why.
    crashes: dict[int, tuple[int, str]] | None = None
    refusal: str = ""  # why its script could not be read
    rival: str = ""  # the second side's controller. With one it is a match, which the first fault of any script ends.
    is_quiet: bool = False  # it reports no paths
    traced: int | None = None  # the robot whose track it reports
    homes: dict[int, Home] = {}  # for each robot whose script is a submission
    is_recorded: bool = False
    question: Question | None = None  # then it explains one tick, and no more

    @property
    def key(self) -> str:
        """A hash of everything that could change the run, apart from its data files."""
        content = msgspec.msgpack.encode(msgspec.structs.replace(self, homes={}), order="sorted")
        return hashlib.blake2b(content, digest_size=16).hexdigest()

    def with_seed(self, seed: int) -> "Job":
        return msgspec.structs.replace(self, package=msgspec.structs.replace(self.package, seed=seed))

    def failed(self, reason: str, time: float = 0.0) -> "JobResult":
        """Makes an `error` result, for a run that left none of its own."""
        seed = self.package.seed
        return JobResult(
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


class JobResult(Struct, frozen=True):
    result: Result
    last_frame: Frame | None = None
    paths: tuple[tuple[Point, ...], ...] = ()
    ranked_time: float | None = None  # the time limit, if the scripts quit before the task's own end
    others_faults: tuple[str, ...] = ()
    files_read: dict[str, str] | None = None  # a fingerprint of each; None in what Trundle 0.1 stored
    ranking: RankBy | None = None
    sides: tuple[Side, ...] = ()  # the graded one first; none in what Trundle 0.1 and 0.2 stored
    notes: tuple[str, ...] = ()  # Trundle's advice to the graded side's scripts
    printed: tuple[str, ...] = ()  # the last lines that they printed
    trace: tuple[str, ...] = ()  # of the error that stopped them
    recording: bytes | None = None
    mishap: str = ""  # what went wrong with the machine, so that this is no fair result

    @property
    def attempt(self) -> Attempt:
        result = self.result
        return Attempt(result.outcome, self.ranked_time or result.time, result.points, result.metrics)

    @property
    def own_robots(self) -> list[RobotResult]:
        """Those of the graded side."""
        robots = self.result.robots
        return [robots[robot] for robot in self.sides[0].robots] if self.sides else list(robots[:1])


class Progress(Struct, frozen=True):
    """What a worker says. An empty one says only that it is ready for a job."""

    time: float = 0.0
    score: str = ""
    poses: list[Pose] = []
    points: list[list[Point]] = []  # of each robot's path, since the last report
    track: list[Moment] = []  # likewise
    finished: JobResult | None = None
    turn: tuple[int, int] | None = None  # the robot whose script is about to run, and how many times it has
    explanation: Explanation | None = None
    stamps: list[list[tuple[float, int]]] = []  # for each of `points`: its time, and the teleports before it
