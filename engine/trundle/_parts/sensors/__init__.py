"""The kinds of sensor. To add one, write its file and list it here."""

from typing import Any

from trundle._parts.sensors.base import Sensor
from trundle._parts.sensors.bumper import Bumper
from trundle._parts.sensors.camera import Camera
from trundle._parts.sensors.color import ColorSensor
from trundle._parts.sensors.compass import Compass
from trundle._parts.sensors.counter import Counter
from trundle._parts.sensors.encoders import Encoders
from trundle._parts.sensors.free_wheel import FreeWheel
from trundle._parts.sensors.gyro import Gyro
from trundle._parts.sensors.infrared import Infrared
from trundle._parts.sensors.lidar import Lidar
from trundle._parts.sensors.light import LightSensor
from trundle._parts.sensors.position_fix import PositionFix
from trundle._parts.sensors.reflectance import Reflectance
from trundle._parts.sensors.ultrasonic import Ultrasonic

SENSORS: dict[str, type[Sensor[Any, Any]]] = {
    "ir": Infrared,
    "encoders": Encoders,
    "gyro": Gyro,
    "bumper": Bumper,
    "lidar": Lidar,
    "reflectance": Reflectance,
    "position_fix": PositionFix,
    "free_wheel": FreeWheel,
    "camera": Camera,
    "counter": Counter,
    "compass": Compass,
    "color": ColorSensor,
    "ultrasonic": Ultrasonic,
    "light": LightSensor,
}
