"""Base classes for TOML tables, and number types with their allowed ranges."""

import math
from typing import Annotated

from msgspec import Meta, Struct

from trundle._core import limits
from trundle._core.colors import COLOR_ADVICE, color_code
from trundle._core.geometry import NO_AREA, Polygon, Pose, box_corners, circle_corners, is_tangled, placed, signed_area

FORMAT = 1

Coordinate = Annotated[float, Meta(ge=-limits.COORDINATE, le=limits.COORDINATE)]
Length = Annotated[float, Meta(ge=1e-4, le=limits.COORDINATE)]
Positive = Annotated[float, Meta(gt=0, le=1e9)]
NonNegative = Annotated[float, Meta(ge=0, le=1e9)]
Fraction = Annotated[float, Meta(ge=0, le=1)]
Friction = Annotated[float, Meta(ge=0, le=10)]
Mass = Annotated[float, Meta(ge=1e-4, le=1e6)]
Count = Annotated[int, Meta(ge=1, le=10**9)]
Place = tuple[Coordinate, Coordinate]
Size = tuple[Length, Length]


class RuleError(ValueError):
    """Raised while a table is built. The reader adds the file, the line and the table's name."""

    def __init__(self, message: str, key: str | None = None) -> None:
        super().__init__(message)
        self.key = key


def check_color(color: str | None) -> None:
    if color is not None and color_code(color) is None:
        raise RuleError(f"has the unknown color '{color}'. {COLOR_ADVICE}", "color")


def plain_color(color: str) -> str:
    """Checks a colour and normalises its spelling, so that a ball's colour can be compared with a task's."""
    check_color(color)
    return "grey" if color.lower() == "gray" else color.lower()


def check_order(table: object, *keys: str) -> None:
    for key in keys:
        low, high = getattr(table, key)
        if low > high:
            raise RuleError(f"has '{key}' backwards. Write the smaller number first: [{high}, {low}].", key)


class Table(Struct, frozen=True, forbid_unknown_fields=True, kw_only=True):
    """A TOML table. A key that it does not know is an error."""

    def one_of(self, *keys: str) -> None:
        given = [key for key in keys if getattr(self, key) is not None]
        if not given:
            raise RuleError(f"needs one of these keys: {', '.join(keys)}.")
        if len(given) > 1:
            raise RuleError(f"has both '{given[0]}' and '{given[1]}'. Keep one of them.", given[1])


class Placed(Table, frozen=True, kw_only=True):
    at: Place = (0.0, 0.0)
    heading_deg: float = 0.0

    @property
    def pose(self) -> Pose:
        return Pose(*self.at, math.radians(self.heading_deg))


class Shaped(Placed, frozen=True, kw_only=True):
    box: Size | None = None
    circle: Length | None = None
    polygon: Annotated[tuple[Place, ...], Meta(min_length=3, max_length=limits.POLYGON_CORNERS)] | None = None

    def __post_init__(self) -> None:
        self.one_of("box", "circle", "polygon")
        if self.polygon is None:
            return
        if is_tangled(self.polygon):
            raise RuleError("has a polygon that crosses itself. List its corners in order round the edge.", "polygon")
        if abs(signed_area(self.polygon)) < NO_AREA:
            raise RuleError("has a polygon with no area. Move a corner off the line.", "polygon")

    @property
    def outline(self) -> Polygon:
        """In the shape's own frame. A circle's is an approximation."""
        if self.box is not None:
            return box_corners(*self.box)
        return circle_corners(self.circle) if self.circle is not None else self.polygon or ()

    @property
    def parts(self) -> tuple[Polygon, ...]:
        """Polygons that cover it exactly, in its own frame. Only a line has several, and an outline that is larger."""
        return (self.outline,)

    @property
    def corners(self) -> Polygon:
        """The outline, moved to `at` and turned by `heading_deg`."""
        return placed(self.outline, self.pose)

    @property
    def placed_parts(self) -> list[Polygon]:
        return [placed(part, self.pose) for part in self.parts]
