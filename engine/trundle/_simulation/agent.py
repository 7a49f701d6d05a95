"""One robot in a run: its chassis, its sensors, its script and the keyboard, wired together."""

import math
from random import Random

import numpy as np

from trundle._files.sketch_files import is_sketch
from trundle._frame import Event, Fault, RobotFrame
from trundle._inputs import ScriptSource, Steer
from trundle._knowledge import Briefing, RobotSpec, SensorSpec
from trundle._physics.stage import Stage
from trundle._scripting.link import Link
from trundle._scripting.robot import Robot
from trundle._scripting.script import Script
from trundle._scripting.sketch import Sketch
from trundle._sensors import SENSORS
from trundle._sensors.channel import Channel, read_all
from trundle._spec.base import color_code

# Keys are all or nothing, so they ask for no more than a person can follow.
_KEYBOARD_SPEED = 0.5
_KEYBOARD_TURN_RATE = 2.5
_SIGNAL_SHOWS = 1.0  # seconds


class Agent:
    def __init__(
        self,
        index: int,
        stage: Stage,
        briefing: Briefing,
        source: ScriptSource | None,
        timeout: float,
        events: list[Event],
        is_dry: bool,
    ) -> None:
        self.entry = entry = stage.world.robots[index]
        self.chassis = stage.robots[index]
        self._stage = stage
        self._period = round(1 / (entry.model.control_rate * stage.dt))
        seed = f"{stage.world.seed}:{index}"

        self._channels: list[Channel] = []
        by_kind: dict[str, list[Channel]] = {}
        for table in entry.model.sensors:
            # Seeded by kind and rank, so that adding one sensor leaves the noise of the others as it was.
            name = f"{seed}:{table.kind}:{len(by_kind.setdefault(table.kind, []))}"
            self._channels.append(Channel(SENSORS[table.kind](table, self.chassis, stage, Random(f"{name}:own")), name))
            by_kind[table.kind].append(self._channels[-1])
        readers = {kind: [channel.read for channel in channels] for kind, channels in by_kind.items()}
        banks = {kind: read_all(channels) for kind, channels in by_kind.items()}
        self._sampled = [channel for channel in self._channels if channel.needs_sampling]

        self._estimates, self._estimate_error = 0, 0.0
        self._intake = stage.intakes.get(index)
        self._at_rest = ((0.0,) * len(entry.model.wheels), 0.0)
        self._steered: tuple[tuple[float, ...], float] | None = None  # the wheels' powers, and the roller's
        self.link = Link(index, entry.model, events, readers, banks, self._at_rest[0])
        self._robot = Robot._make(self.link, self._spec(), briefing, Random(f"{seed}:robot"))
        self.script: Script | Sketch | None = None
        if source is not None and is_sketch(source.file):
            self.script = Sketch(source, self._robot, self.link, timeout)
        elif source is not None:
            self.script = Script(source, entry.params, self._robot, self.link, timeout, f"{seed}:script", is_dry)

    @property
    def is_due(self) -> bool:
        return self._stage.tick % self._period == 0

    @property
    def estimate_rms(self) -> float | None:
        return self._estimate_error / math.sqrt(self._estimates) if self._estimates else None

    @property
    def finished(self) -> str | None:
        """The script's reason for finishing. While a person drives, the robot has not finished."""
        return self.link.finished if self._steered is None else None

    @property
    def fault(self) -> Fault | None:
        """What has stopped its script."""
        return self.script.fault if self.script is not None and self.script.is_halted else None

    def sense(self) -> None:
        self.link.time = self._stage.time
        if self._sampled and self.is_due:
            for channel in self._sampled:
                channel.sample()

    def act(self) -> None:
        # The script runs on under the keyboard, so that its odometry is right when it gets the robot back.
        if self.script is not None and self.is_due:
            self.script.tick()
            if self.link.estimate is not None and self.link.estimated_at == self.link.time:
                self._estimates += 1
                self._estimate_error = math.hypot(
                    self._estimate_error, self.chassis.pose.distance_to(self.link.estimate)
                )
        is_idle = self.script is not None and self.script.is_halted
        powers, roller = self._steered or (self._at_rest if is_idle else (self.link.powers, self.link.roller))
        self.chassis.set_powers(powers)
        if self._intake is not None:
            self._intake.power = roller

    def steer(self, keys: Steer) -> None:
        if self._steered is None:
            self.link.tell("take_over")
        spec = self._robot.spec
        speed, turn_rate = min(spec.max_speed, _KEYBOARD_SPEED), min(spec.max_turn_rate, _KEYBOARD_TURN_RATE)
        powers = self.entry.model.drive_powers(keys.forward * speed, keys.turn * turn_rate, keys.sideways * speed)
        self._steered = (powers, keys.roller)

    def detach_script(self) -> Robot:
        if self.script is not None:
            self.script.close(discard=True)
        self.script = None
        self.link.stop()
        return self._robot

    def hand_back(self) -> None:
        if self._steered is not None:
            self.link.tell("hand_back")
        self._steered = None

    def frame(self) -> RobotFrame:
        chassis = self.chassis
        readings = [(channel.sensor, channel.read()) for channel in self._channels]
        words: dict[str, list[str]] = {}
        for sensor, reading in readings:
            words.setdefault(sensor.label, []).append(sensor.describe(reading))
        return RobotFrame(
            pose=chassis.pose,
            speed=abs(chassis.body.velocity),
            wheel_angles=tuple(wheel.travel / wheel.radius for wheel in chassis.wheels),
            wheel_slips=chassis.slips(),
            touching=chassis.touching,
            collisions=chassis.collisions,
            manual=self._steered is not None or self.script is None,
            roller=self._intake.power if self._intake else 0.0,
            held=tuple(color_code(ball.color) or "" for ball in self._intake.held) if self._intake else (),
            estimate=self.link.estimate,
            signal=self.link.signal if self.link.time < self.link.signalled_at + _SIGNAL_SHOWS else "",
            state=self.link.state,
            plots=dict(self.link.plots),
            rays=tuple(rays for sensor, reading in readings if (rays := sensor.rays(reading))),
            sensed=tuple(drawing for sensor, reading in readings for drawing in sensor.drawings(reading)),
            drawings=self._robot.draw._shown(),
            fault=self.script.fault.without_folder() if self.script and self.script.fault else None,
            readings={label: "  ".join(parts) for label, parts in words.items()},
        )

    def _spec(self) -> RobotSpec:
        model = self.entry.model
        sides = [wheel.at[1] for wheel in model.wheels]
        top_speed, radii = model.motor.max_speed, [wheel.radius for wheel in model.wheels]
        sensors = [channel.sensor for channel in self._channels]
        return RobotSpec(
            model=model.name,
            mass=model.body.mass,
            outline=model.outline,
            radius=model.radius,
            wheel_radius=radii[0],
            wheel_base=max(sides) - min(sides),
            max_speed=top_speed,
            max_wheel_rate=top_speed / radii[0],
            max_turn_rate=top_speed / (max(abs(turn) for _, turn, _ in model.wheel_mix) or float("inf")),
            motor_lag=model.motor.lag,
            dead_band=model.motor.dead_band,
            mouth=model.roller.pose if model.roller else None,
            capacity=model.roller.capacity if model.roller else 0,
            _motion_per_turn=tuple(map(tuple, (np.linalg.pinv(model.wheel_mix, 1e-9) * radii).round(14).tolist())),
            sensors=tuple(
                SensorSpec(
                    kind=s.table.kind, name=s.table.name, delay=s.table.delay, **s.mount._asdict(), **s.nominal()
                )
                for s in sensors
            ),
        )
