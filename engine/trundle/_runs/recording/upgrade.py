"""Reads the blocks of a recording of format 1 as those of the present format."""

from typing import Any

import msgspec

from trundle._parts.actuators.roller import roller_picture


class FromFormat1:
    """Converts format 1's roller fields to actuator drawings. Call it with the header first."""

    def __init__(self) -> None:
        self._looks: list[Any] = []

    def __call__(self, block: Any) -> Any:
        if "scenery" in block:
            self._looks = block["scenery"]["robots"]
            for wheel in (wheel for look in self._looks for wheel in look["wheels"]):
                wheel["slant"] = wheel.get("roller_angle")
        for frame in block.get("frames", ()):
            for look, robot in zip(self._looks, frame["robots"], strict=True):
                if look.get("roller"):
                    picture = roller_picture(look["outline"], look["roller"], robot["roller"], robot["held"])
                    robot["parts"] = msgspec.to_builtins(picture)
        for _, change in block.get("inputs", ()):
            if change["type"] == "steer":
                change["actuators"] = {"roller": change["roller"]}
        return block
