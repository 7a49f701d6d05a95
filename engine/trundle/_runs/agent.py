"""One robot in a run: its chassis, its sensors, its script and the keyboard, wired together."""

import math
from collections.abc import Sequence
from random import Random

from trundle._core.frame import CROWD, Event, Fault, Readout, RobotFrame
from trundle._core.inputs import ScriptSource, Steer
from trundle._core.robot_info import Briefing
from trundle._parts.actuators import ACTUATORS
from trundle._parts.actuators.servo import Servo
from trundle._parts.channel import Channel, read_all
from trundle._parts.sensors import SENSORS
from trundle._physics.stage import Stage
from trundle._runs.controllers import language_of
from trundle._runs.robot_spec import spec_of
from trundle._scripts.connection import Connection
from trundle._scripts.controller import Controller, Options
from trundle._scripts.robot import Robot

# Keys are all or nothing, so they ask for no more than a person can follow.
_KEYBOARD_SPEED = 0.5
_KEYBOARD_TURN_RATE = 2.5
_SIGNAL_SHOWS = 1.0  # seconds
_KEYBOARD_CAR_SPEED = 4.0  # of its own radii in a second, since a car needs room to turn

_Keyed = tuple[Sequence[float], float, dict[str, float]]  # the keyboard's powers, steering and actuator commands


class Agent:
    def __init__(
        self,
        index: int,
        stage: Stage,
        briefing: Briefing,
        source: ScriptSource | None,
        options: Options,
        events: list[Event],
    ) -> None:
        self.entry = entry = stage.world.robots[index]
        self.chassis = stage.robots[index]
        self._stage = stage
        self._period = round(1 / (entry.model.control_rate * stage.dt))
        seed = f"{stage.world.seed}:{index}"

        self._channels: list[Channel] = []
        by_kind: dict[str, list[Channel]] = {}
        for table in self.chassis.model.sensors:
            # Seeded by kind and rank, so that adding one sensor leaves the noise of the others as it was.
            name = f"{seed}:{table.kind}:{len(by_kind.setdefault(table.kind, []))}"
            self._channels.append(Channel(SENSORS[table.kind](table, self.chassis, stage, Random(f"{name}:own")), name))
            by_kind[table.kind].append(self._channels[-1])
        banks = {kind: read_all(channels) for kind, channels in by_kind.items()}
        self._sampled = [channel for channel in self._channels if channel.needs_sampling]

        self._estimates, self._estimate_error = 0, 0.0
        self._actuators = [
            ACTUATORS[table.kind](table, self.chassis, stage, Random(f"{seed}:{table.kind}:{table.own_name}"))
            for table in entry.model.actuators
        ]
        servos = {actuator.name: actuator for actuator in self._actuators if isinstance(actuator, Servo)}
        for sensor in (channel.sensor for channel in self._channels):
            if sensor.table.on is not None:
                servos[sensor.table.on].carry(sensor)
        self._at_rest = (0.0,) * len(entry.model.wheels)
        self._steered: _Keyed | None = None
        self.briefing = briefing
        self.connection = Connection(
            index=index,
            events=events,
            dt=1 / entry.model.control_rate,
            time_limit=briefing.time_limit,
            model=entry.model,
            sensors=by_kind,
            banks=banks,
            actuators=self._actuators,
            powers=self._at_rest,
        )
        spec = spec_of(entry.model, [channel.sensor for channel in self._channels], self._actuators)
        self._robot = Robot._make(self.connection, spec, briefing, Random(f"{seed}:robot"))
        self.controller: Controller | None = None
        if source is not None:
            self.controller = language_of(source.file)(source, self._robot, options)

    @property
    def is_due(self) -> bool:
        return self._stage.tick % self._period == 0

    @property
    def estimate_rms(self) -> float | None:
        return self._estimate_error / math.sqrt(self._estimates) if self._estimates else None

    @property
    def finished(self) -> str | None:
        """The script's reason for finishing. While a person drives, the robot has not finished."""
        return self.connection.finished if self._steered is None else None

    @property
    def fault(self) -> Fault | None:
        """The error that has stopped its script, if any."""
        return self.controller.fault if self.controller is not None and self.controller.is_halted else None

    def sense(self) -> None:
        self.connection.time = self._stage.time
        if self._sampled and self._stage.tick % self._period == 0:
            for channel in self._sampled:
                channel.sample()

    def act(self) -> None:
        controller, connection, chassis = self.controller, self.connection, self.chassis
        # The script runs on under the keyboard, so that its odometry is right when it gets the robot back.
        if controller is not None and self._stage.tick % self._period == 0:
            controller.tick()
            if connection.estimate is not None:  # an old one counts too, or reporting once would give no error
                self._estimates += 1
                self._estimate_error = math.hypot(self._estimate_error, chassis.pose.distance_to(connection.estimate))
        powers, steering, commands = connection.powers, connection.steering, None
        if self._steered is not None and not connection.is_held:
            powers, steering, commands = self._steered
        elif connection.is_held or (controller is not None and controller.is_halted):
            powers, commands = self._at_rest, {}
        if powers is not chassis.powers:
            chassis.set_powers(powers, self._stage.time)
        if chassis.steering is not None:
            chassis.steer(steering, self._stage.dt)
        for actuator in self._actuators:
            actuator.obey(None if commands is None else commands.get(actuator.table.kind, 0.0))

    def steer(self, keys: Steer) -> None:
        if self._steered is None:
            self.connection.tell("take_over")
        model, spec, steering = self.entry.model, self._robot.spec, 0.0
        if linkage := model.linkage:
            speed = min(spec.max_speed, max(_KEYBOARD_SPEED, _KEYBOARD_CAR_SPEED * spec.radius))
            steering = keys.turn * math.copysign(linkage.lock, linkage.length)
            powers = model.car_powers(keys.forward * speed, steering)
        else:
            speed, turn_rate = min(spec.max_speed, _KEYBOARD_SPEED), min(spec.max_turn_rate, _KEYBOARD_TURN_RATE)
            powers = model.drive_powers(keys.forward * speed, keys.turn * turn_rate, keys.sideways * speed)
        self._steered = (powers, steering, keys.actuators)

    def detach_script(self) -> Robot:
        if self.controller is not None:
            self.controller.close(discard=True)
        self.controller = None
        self.connection.stop()
        return self._robot

    def hand_back(self) -> None:
        if self._steered is not None:
            self.connection.tell("hand_back")
        self._steered = None

    def readouts(self) -> tuple[Readout, ...]:
        banks = self.connection.sensors.values()
        return tuple(channel.sensor.readout(n, len(bank)) for bank in banks for n, channel in enumerate(bank))

    def frame(self) -> RobotFrame:
        chassis, channels, distances = self.chassis, self._channels, []
        if len(self._stage.robots) >= CROWD and "ir" in self.connection.banks and not chassis.model.servos:
            # Rays and words for every robot would cost more than the tick, and only one robot's are looked at.
            distances = self.connection.banks["ir"]()
            channels = [channel for kind, bank in self.connection.sensors.items() if kind != "ir" for channel in bank]
        readings = [(channel.sensor, channel.read()) for channel in channels]
        words: dict[str, list[str]] = {}
        for sensor, reading in readings:
            words.setdefault(sensor.label, []).append(sensor.describe(reading))
        for actuator in self._actuators:
            if state := actuator.describe():
                words.setdefault(actuator.name or actuator.table.kind, []).append(state)
        if chassis.steering is not None:
            words["steering"] = [f"{round(math.degrees(chassis.steering.angle))}°"]
        parts = [drawing for actuator in self._actuators for drawing in actuator.drawings()]
        return RobotFrame(
            pose=chassis.pose,
            speed=abs(chassis.body.velocity),
            wheel_angles=tuple(wheel.travel / wheel.radius for wheel in chassis.wheels),
            wheel_slips=chassis.slips(),
            touching=chassis.touching,
            collisions=chassis.collisions,
            placings=chassis.placings,
            manual=self._steered is not None or self.controller is None,
            parts=(*parts, *(drawing for sensor, reading in readings for drawing in sensor.on_body(reading))),
            steer_angles=() if chassis.steering is None else tuple(chassis.steering.angles),
            estimate=self.connection.estimate,
            signal=self.connection.signal
            if self.connection.time < self.connection.signalled_at + _SIGNAL_SHOWS
            else "",
            state=self.connection.shown_state,
            plots=dict(self.connection.plots),
            rays=tuple(rays for sensor, reading in readings if (rays := sensor.rays(reading))),
            sensed=tuple(drawing for sensor, reading in readings for drawing in sensor.drawings(reading)),
            drawings=self._robot.draw._shown(),
            fault=self.controller.fault.without_folder() if self.controller and self.controller.fault else None,
            readings={label: "  ".join(parts) for label, parts in words.items()},
            distances=tuple(distances),
        )
