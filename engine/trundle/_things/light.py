"""A lamp. It hangs over the floor, so nothing bumps into it."""

import math
from typing import Annotated, ClassVar

from msgspec import Meta

from trundle._core.frame import ObjectLook, Shape
from trundle._core.geometry import Polygon
from trundle._formats.reading.tables import Place, Shaped, Table
from trundle._formats.world import ThingTable
from trundle._physics.ground import Ground
from trundle._physics.thing import Thing

RADIUS = 0.04  # as it is drawn, and as `touches` takes it


class Light(Table, ThingTable, frozen=True, kw_only=True):
    kind: ClassVar[str] = "light"
    at: Place = (0.0, 0.0)
    power: Annotated[float, Meta(ge=0, le=1e6)] = 1.0
    name: str = ""

    @property
    def corners(self) -> Polygon:
        return (self.at,)

    def look(self) -> ObjectLook:
        return ObjectLook(self.kind, Shape(radius=RADIUS), power=self.power)

    def build(self, ground: Ground) -> "Lamp":
        return Lamp(ground, self)


class Lamp(Thing):
    kind = Light.kind
    is_solid = False

    def __init__(self, ground: Ground, table: Light) -> None:
        super().__init__(ground, Shaped(circle=RADIUS, at=table.at), math.inf, None)
        self.power = table.power
