"""The process in which jobs run. It reads them from standard input, and answers with signs of life and a result."""

import os
import queue
import struct
import threading
import time
from collections.abc import Callable
from typing import IO

import msgspec

from trundle._batch.job import Finished, Job
from trundle._errors import InputError
from trundle._geometry import Point
from trundle._simulation.simulation import WITHOUT_A_TASK, Simulation

_LENGTH = struct.Struct("<I")
_SIGN_OF_LIFE = 0.5  # seconds of the wall clock
_PATH_POINTS = 150


def send(stream: IO[bytes], value: object) -> None:
    content = msgspec.msgpack.encode(value)
    stream.write(_LENGTH.pack(len(content)) + content)
    stream.flush()


def receive(stream: IO[bytes]) -> bytes | None:
    """None once the other side has gone."""
    if len(heading := stream.read(_LENGTH.size)) < _LENGTH.size:
        return None
    (length,) = _LENGTH.unpack(heading)
    return content if len(content := stream.read(length)) == length else None


def run_job(job: Job, report_time: Callable[[float], None]) -> Finished:
    try:
        simulation = Simulation(job.package)
    except InputError as error:
        return job.failed(str(error))
    simulation.time_limit = simulation.time_limit or WITHOUT_A_TASK
    places, stride = [simulation.poses()], 1
    started = reported = time.perf_counter()
    while not simulation.is_over:
        simulation.step()
        simulation.take_events()
        if simulation.tick % stride == 0:
            places.append(simulation.poses())
            if len(places) > 2 * _PATH_POINTS:
                places, stride = places[::2], 2 * stride
        if (now := time.perf_counter()) > reported + _SIGN_OF_LIFE:
            reported = now
            report_time(simulation.time)
    result = msgspec.structs.replace(simulation.result(), wall_time=time.perf_counter() - started)
    frame = simulation.frame()
    simulation.close()
    plain = (
        msgspec.structs.replace(r, rays=(), sensed=(), drawings=(), readings={}, plots={}, estimate=None)
        for r in frame.robots
    )
    paths: list[tuple[Point, ...]] = [
        tuple((round(x, 3), round(y, 3)) for x, y, _ in path) for path in zip(*places, strict=True)
    ]
    return Finished(result, msgspec.structs.replace(frame, robots=tuple(plain)), tuple(paths))


def main() -> None:
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nothing = os.open(os.devnull, os.O_RDWR)
    for stream in (0, 1, 2):  # so that nothing a script reads or prints gets between us
        os.dup2(nothing, stream)
    jobs: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def listen() -> None:
        while (request := receive(requests)) is not None:
            jobs.put(request)
        os._exit(0)  # with the parent gone, even in the middle of a run

    threading.Thread(target=listen, daemon=True).start()
    while True:
        job = msgspec.msgpack.decode(jobs.get(), type=Job)
        send(answers, run_job(job, lambda time: send(answers, time)))
