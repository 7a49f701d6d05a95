"""Where jobs run: on this machine's cores, or on a Dask cluster."""

import os
import queue
import sys
import threading
import uuid
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

import msgspec

from trundle._core.errors import InputError, needs_extra
from trundle._runs.workers.job import Job, JobResult
from trundle._runs.workers.worker import Worker
from trundle._scripts.runtime.own_folder import packed_for

_CONNECT_TIMEOUT = 10


def open_pool(jobs: int | None, scheduler: str | None) -> "Pool":
    if scheduler is not None:
        return ClusterPool(scheduler)
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count()
    return LocalPool(jobs or cores or 1)


class LocalPool:
    def __init__(self, size: int) -> None:
        self._workers = [Worker() for _ in range(size)]
        self._idle: queue.LifoQueue[Worker] = queue.LifoQueue()
        for worker in self._workers:
            self._idle.put(worker)
        self._threads = ThreadPoolExecutor(size)

    def run(self, jobs: Sequence[Job]) -> Iterator[tuple[int, JobResult]]:
        """Each job's index and its result, as they end."""
        futures = {self._threads.submit(self._run_one, job): index for index, job in enumerate(jobs)}
        ended: queue.SimpleQueue[Future[JobResult]] = queue.SimpleQueue()
        for future in futures:
            future.add_done_callback(ended.put)
        while futures:
            try:
                future = ended.get(timeout=0.2)  # on Windows, Ctrl-C cannot break into a wait
            except queue.Empty:
                continue
            yield futures.pop(future), future.result()

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        for worker in self._workers:
            worker.close()

    def _run_one(self, job: Job) -> JobResult:
        worker = self._idle.get()
        try:
            return worker.grade(job)
        finally:
            self._idle.put(worker)


class ClusterPool:
    """A job carries all its files, so the workers need only Trundle. Dask runs again what a lost one had."""

    def __init__(self, address: str) -> None:
        with needs_extra("cluster", "--scheduler"):
            import distributed
        self._dask: Any = distributed
        self.address = address
        try:
            self._client = self._dask.Client(address, timeout=_CONNECT_TIMEOUT, set_as_default=False)
        except (OSError, ValueError):
            advice = "Start one with 'dask scheduler', and give its address, such as tcp://127.0.0.1:8786."
            raise InputError(f"--scheduler {address}: no scheduler answers there. {advice}") from None

    @property
    def has_workers(self) -> bool:
        return bool(self._client.nthreads())

    def run(self, jobs: Sequence[Job]) -> Iterator[tuple[int, JobResult]]:
        # Each package travels once, however many seeds it is run with.
        templates: dict[bytes, Any] = {}
        name, futures = uuid.uuid4().hex, {}
        for index, job in enumerate(jobs):
            packed = msgspec.msgpack.encode(job.with_seed(0))
            if packed not in templates:
                whole = msgspec.msgpack.encode(_with_data_files(job))
                templates[packed] = self._client.submit(bytes, whole, key=f"files-{name}-{len(templates)}")
            future = self._client.submit(_run_on_worker, templates[packed], job.package.seed, key=f"run-{name}-{index}")
            futures[future] = index
        for future in self._dask.as_completed(list(futures), loop=self._client.loop):
            index = futures.pop(future)
            try:
                content = future.result()
            except Exception as error:
                advice = "Each needs the same Trundle as here. Run the command again to carry on."
                raise InputError(f"a worker of the cluster failed: {error!r:.300}. {advice}") from None
            yield index, msgspec.msgpack.decode(content, type=JobResult)

    def close(self) -> None:
        self._client.close()


Pool = LocalPool | ClusterPool


class _OfThisThread(threading.local):
    worker: Worker | None = None


_local = _OfThisThread()


def _with_data_files(job: Job) -> Job:
    sources = job.package.sources
    homes = {robot: packed_for(source, home) for robot, home in job.homes.items() if (source := sources[robot])}
    return msgspec.structs.replace(job, homes=homes)


def _run_on_worker(packed: bytes, seed: int) -> bytes:
    if _local.worker is None:
        _local.worker = Worker()
    return msgspec.msgpack.encode(_local.worker.grade(msgspec.msgpack.decode(packed, type=Job).with_seed(seed)))
