"""A basket: three walls, a soft floor, and a marker at each end of its open side."""

from typing import Any, ClassVar

from trundle._core.colors import COLORS
from trundle._core.frame import Patch, Shape
from trundle._core.geometry import Point, Polygon, box_corners, placed
from trundle._formats.reading.document import Document
from trundle._formats.reading.tables import Placed, Size
from trundle._formats.world import Marker, Obstacle, ThingTable

MARKER_RADIUS = 0.02
_WALL_THICKNESS = 0.02


class Basket(Placed, ThingTable, frozen=True, kw_only=True):
    kind: ClassVar[str] = "basket"
    size: Size = (0.15, 0.55)  # inside: depth, width

    @property
    def corners(self) -> Polygon:
        return placed(box_corners(*self.size), self.pose)

    def holds(self, point: Point) -> bool:
        ahead, aside = self.pose.to_local(point)
        return abs(ahead) <= self.size[0] / 2 and abs(aside) <= self.size[1] / 2

    def markers(self) -> list[Marker]:
        depth, width = self.size
        ends = ((depth / 2, side * (width / 2 + MARKER_RADIUS)) for side in (1, -1))
        return [(self.pose.to_world(end), MARKER_RADIUS, "green") for end in ends]

    def walls(self) -> list[Obstacle]:
        (depth, width), thick = self.size, _WALL_THICKNESS
        boxes = [((-(depth + thick) / 2, 0.0), (thick, width + 2 * thick))]
        boxes += [((-thick / 2, side * (width + thick) / 2), (depth + thick, thick)) for side in (1, -1)]
        sides = [
            Obstacle(box=size, at=self.pose.to_world(at), heading_deg=self.heading_deg, color="#8a6d4b")
            for at, size in boxes
        ]
        return sides + [Obstacle(circle=radius, at=at, color=COLORS[color]) for at, radius, color in self.markers()]

    def floor_look(self) -> Patch:
        return Patch(Shape(self.corners), 1.0, "#ecdfc4")


def read_baskets(tables: dict[str, Any] | tuple[dict[str, Any], ...], document: Document) -> list[Basket]:
    """There may be one [basket], or several [[basket]]."""
    if isinstance(tables, dict):
        return [document.convert(tables, Basket, ("basket",))]
    return [document.convert(table, Basket, ("basket", number)) for number, table in enumerate(tables)]
