"""The kinds of actuator. To add one, write its file, list it here, and give `Robot` a method for it."""

from typing import Any

from trundle._parts.actuators.base import Actuator
from trundle._parts.actuators.roller import Roller

ACTUATORS: dict[str, type[Actuator[Any]]] = {actuator.table_type.kind: actuator for actuator in (Roller,)}
