"""The one mechanism between every sensor and its script: rate, delay, jitter, noise, drop-outs and outages."""

import math
from collections import deque
from collections.abc import Callable, Sequence
from random import Random
from typing import Any

import msgspec
import numpy as np

from trundle._formats.model import SensorTable
from trundle._parts.sensors.base import Noises, Sensor

_SLACK = 1e-9
_NOISE_BLOCK = 4096  # numbers drawn at a time


def idealised(table: SensorTable, kind: type[Sensor[Any, Any]]) -> SensorTable:
    zeroed = dict.fromkeys(("delay", "jitter", "noise", "dropout", *kind.flaws), 0.0)
    return msgspec.structs.replace(table, rate=None, outage_every=None, **zeroed)


def read_all(channels: Sequence["Channel"]) -> Callable[[], list[Any]]:
    """For channels of one kind."""
    if any(channel.needs_sampling or channel.rows != channels[0].rows for channel in channels):
        return lambda: [channel.read() for channel in channels]
    measure = channels[0].sensor.together([channel.sensor for channel in channels])
    if any(channel.is_noisy for channel in channels):
        return _with_noise(measure, channels)
    silence = [channel.noise() for channel in channels]
    return lambda: measure(silence)


def _with_noise(measure: Callable[[Noises], list[Any]], channels: Sequence["Channel"]) -> Callable[[], list[Any]]:
    """Lines up the channels' noise a block at a time, instead of asking each channel on each tick."""
    stage, rows = channels[0].sensor.stage, channels[0].rows
    lined_up: dict[int, list[Noises]] = {}

    def read() -> list[Any]:
        number, row = divmod(stage.tick, rows)
        if number not in lined_up:
            lined_up.clear()
            lined_up[number] = list(zip(*(channel.noise_block(number) for channel in channels), strict=True))
        return measure(lined_up[number][row])

    return read


class Channel:
    """A plain sensor is measured only when it is read. One with timing or losses is sampled as time passes."""

    def __init__(self, sensor: Sensor[Any, Any], seed: str) -> None:
        self.sensor = sensor
        self._table = table = sensor.table
        self.needs_sampling = bool(
            sensor.remembers or table.rate or table.delay or table.jitter or table.dropout or table.outage_every
        )
        self._random = Random(seed)
        self._noise_seed = self._random.getrandbits(64)
        self.is_noisy = any(getattr(table, key) for key in ("noise", *sensor.flaws))
        self._silence = [0.0] * sensor.noise_width
        self.rows = max(_NOISE_BLOCK // sensor.noise_width, 1)
        self._block: tuple[int, list[list[float]]] = (-1, [])
        self._version = -1
        self._reading: Any = None
        self._on_the_way: deque[tuple[float, Any]] = deque()
        self._next_sample = 0.0
        self._next_outage = self._gap_between_outages()

    def read(self) -> Any:
        if not self.needs_sampling and self._version != self.sensor.stage.version:
            self._reading = self._measure()
        return self._reading

    def sample(self) -> None:
        """Called on each of the robot's control ticks. A lost sample leaves the last reading in place."""
        table, now = self._table, self.sensor.stage.time + _SLACK
        if now >= self._next_sample:
            if table.rate:
                self._next_sample = (math.floor(now * table.rate) + 1) / table.rate
            is_first = self._version < 0
            reading = self._measure()
            if is_first:
                self._reading = self.sensor.before_first(reading)
            if not self._is_lost(now):
                late = table.delay + (self._random.uniform(-table.jitter, table.jitter) if table.jitter else 0.0)
                self._on_the_way.append((self.sensor.stage.time + late, reading))
        while self._on_the_way and self._on_the_way[0][0] <= now:
            self._reading = self.sensor.on_arrival(self._on_the_way.popleft()[1])

    def _measure(self) -> Any:
        self._version = self.sensor.stage.version
        return self.sensor.measure(self.noise())

    def noise(self) -> Sequence[float]:
        """A function of the tick alone, so that reading more or less often changes nothing."""
        if not self.is_noisy:
            return self._silence
        number, row = divmod(self.sensor.stage.tick, self.rows)
        return self.noise_block(number)[row]

    def noise_block(self, number: int) -> list[list[float]]:
        if not self.is_noisy:
            return [self._silence] * self.rows
        if self._block[0] != number:
            generator = np.random.default_rng((self._noise_seed, number))
            self._block = (number, generator.standard_normal((self.rows, self.sensor.noise_width)).tolist())
        return self._block[1]

    def _is_lost(self, now: float) -> bool:
        while now > self._next_outage + self._table.outage_length:
            self._next_outage += self._table.outage_length + self._gap_between_outages()
        return now >= self._next_outage or (self._table.dropout > 0 and self._random.random() < self._table.dropout)

    def _gap_between_outages(self) -> float:
        return self._random.expovariate(1 / self._table.outage_every) if self._table.outage_every else math.inf
