"""The kinds of sensor. To add one, write its file and list it here."""

from typing import Any

from trundle._sensors.base import Sensor
from trundle._sensors.bumper import Bumper
from trundle._sensors.camera import Camera
from trundle._sensors.counter import Counter
from trundle._sensors.encoders import Encoders
from trundle._sensors.free_wheel import FreeWheel
from trundle._sensors.gyro import Gyro
from trundle._sensors.infrared import Infrared
from trundle._sensors.lidar import Lidar
from trundle._sensors.position_fix import PositionFix
from trundle._sensors.reflectance import Reflectance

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
}
