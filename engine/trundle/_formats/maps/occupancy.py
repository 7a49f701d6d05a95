"""What `[occupancy]` may say: a plain picture, or a ROS map, which is a YAML file and the picture that it names."""

import math
from pathlib import Path, PureWindowsPath
from typing import Annotated, Literal, NamedTuple

import msgspec
import numpy as np
from msgspec import Meta, Struct

from trundle._core import limits
from trundle._core.errors import InputError
from trundle._core.geometry import Point, Pose
from trundle._files.paths import find_file, missing_file_advice
from trundle._files.pictures import PICTURE_ENDINGS, darkness_in, pixel_size, read_picture
from trundle._files.text import read_text
from trundle._formats.maps.wall_blocks import Cells, shrunk
from trundle._formats.reading.document import Document
from trundle._formats.reading.explain import explain_validation
from trundle._formats.reading.tables import Coordinate, Fraction, RuleError, Table

ROS_ENDINGS = (".yaml", ".yml")
_UNKNOWN_GREY = 205
_TRUTHS = dict.fromkeys(("true", "yes", "y", "on"), True) | dict.fromkeys(("false", "no", "n", "off"), False)


class OccupancyTable(Table, frozen=True, kw_only=True):
    file: str | None = None
    unknown: Literal["floor", "wall"] = "floor"
    image: str | None = None
    scale: Annotated[float, Meta(ge=1e-5, le=4)] | None = None  # metres in a pixel

    def __post_init__(self) -> None:
        self.one_of("file", "image")
        if self.file is not None and self.file.lower().endswith(PICTURE_ENDINGS):
            raise RuleError("has a picture as its 'file', which is for a ROS map. Write image =, with a scale.", "file")
        if self.image is not None and self.scale is None:
            raise RuleError("needs a 'scale' for its image: the metres in a pixel, such as scale = 0.01.", "image")
        if self.file is not None and self.scale is not None:
            raise RuleError("has no use for 'scale', since a ROS map gives its own resolution. Remove it.", "scale")


class _MapFile(Struct, frozen=True, kw_only=True):
    image: str
    resolution: Annotated[float, Meta(ge=0.001, le=4)]
    origin: tuple[Coordinate, Coordinate, Coordinate]
    negate: bool = False
    occupied_thresh: Fraction = 0.65
    free_thresh: Fraction = 0.196
    mode: Literal["trinary", "scale", "raw"] = "trinary"


class Occupancy(NamedTuple):
    solid: Cells  # the top row first
    size: float  # of a cell
    corner: Pose  # the top left one
    known: Cells  # those that were seen to be free

    def is_mapped(self, point: Point) -> bool:
        right, up = self.corner.to_local(point)
        row, column = math.floor(-up / self.size), math.floor(right / self.size)
        return 0 <= row < len(self.known) and 0 <= column < self.known.shape[1] and bool(self.known[row, column])

    def free_place(self) -> Point | None:
        """A known cell with as much known floor round it as any has, within a bound."""
        inner = self.known
        for _ in range(20):
            inner = smaller if (smaller := shrunk(inner)).any() else inner
        cells = np.argwhere(inner)
        row, column = cells[len(cells) // 2].tolist() if len(cells) else (0, 0)
        return self.corner.to_world(((column + 0.5) * self.size, -(row + 0.5) * self.size)) if len(cells) else None


def read_occupancy(table: OccupancyTable, document: Document) -> Occupancy:
    if table.image is not None and table.scale is not None:
        return read_floor_plan(document.named_file(table.image, ("occupancy", "image")), table.scale)
    return read_ros_map(document.named_file(table.file or "", ("occupancy", "file")), table.unknown == "wall")


def read_floor_plan(path: Path, scale: float) -> Occupancy:
    """Dark pixels are walls. A fine picture gets coarser cells, each of which is a wall if any of its pixels is."""
    picture = read_picture(path)
    solid, size = darkness_in(picture) > 127, scale * pixel_size(picture)
    if solid.all() or not solid.any():
        fault = "is dark all over" if solid.all() else "has no dark pixels"
        raise InputError(f"{fault}. Draw the walls in black, on white.", path)
    corner = Pose(-picture.width * size / 2, picture.height * size / 2)
    if max(-corner.x, corner.y) > limits.COORDINATE:
        raise RuleError(f"makes {path.name} {2 * max(-corner.x, corner.y):,.0f} m across. Lower 'scale'.", "scale")
    if (factor := math.ceil(max(solid.shape) / limits.PLAN_CELLS)) > 1:
        rows, columns = (math.ceil(side / factor) for side in solid.shape)
        solid = np.pad(solid, ((0, rows * factor - picture.height), (0, columns * factor - picture.width)))
        solid = np.asarray(solid.reshape(rows, factor, columns, factor).any(axis=(1, 3)))
    return Occupancy(solid, size * factor, corner, ~solid)


def read_ros_map(path: Path, unknown_is_wall: bool) -> Occupancy:
    file = _read_yaml(path)
    # A map that has been copied from another machine may still have its old, absolute path.
    image = find_file(file.image, path.parent) or find_file(PureWindowsPath(file.image).name, path.parent)
    if image is None:
        raise InputError(f"there is no image '{file.image}'. {missing_file_advice(file.image, path.parent)}", path)
    picture = read_picture(image)
    if picture.width * picture.height > 4 * limits.TILES:
        raise InputError(f"has over {4 * limits.TILES:,} cells. Crop it.", image)
    pixels = np.asarray(picture)
    # Each possible sum of red, green and blue is classed once.
    shade = np.arange(3 * 255 + 1) / 3
    chance = shade / 100 if file.mode == "raw" else shade / 255 if file.negate else (255 - shade) / 255
    if file.mode == "trinary" and not file.negate:
        # The savers write unknown cells in this grey, even beside a threshold by which it would be free.
        chance[3 * _UNKNOWN_GREY] = max(chance[3 * _UNKNOWN_GREY], file.free_thresh)
    is_solid = (
        chance >= file.free_thresh if unknown_is_wall and file.mode == "trinary" else chance > file.occupied_thresh
    )
    is_solid[chance > 1] = unknown_is_wall
    sums, is_opaque = pixels[..., :3].sum(axis=2, dtype=np.uint16), pixels[..., 3] == 255
    solid = np.where(is_opaque, is_solid[sums], unknown_is_wall)
    known = (chance < file.free_thresh if file.mode == "trinary" else chance <= file.occupied_thresh)[sums] & is_opaque
    origin = Pose(*file.origin)
    corner = Pose(*origin.to_world((0.0, len(solid) * file.resolution)), origin.heading)
    return Occupancy(solid, file.resolution, corner, known)


def _read_yaml(path: Path) -> _MapFile:
    import yaml

    text = read_text(path)
    try:
        # Every value is read as text, and given its type below: YAML's own rules take 5e-2 for a word.
        data = yaml.load(text.replace("%YAML:", "#").replace("\t", " ").replace("\u00a0", " "), yaml.BaseLoader)
    except (yaml.YAMLError, RecursionError) as error:
        mark = error.problem_mark if isinstance(error, yaml.MarkedYAMLError) else None
        raise InputError(
            "this is not valid YAML. Write each line as key: value.", path, mark.line + 1 if mark else None
        ) from None
    if not isinstance(data, dict):
        raise InputError("is not a ROS map's YAML, with image, resolution and origin. Name the .yaml file.", path)
    # Other tools add keys of their own. No nested value is kept, since aliases can make one of any size.
    data = {key: value if key == "image" else _typed(value) for key, value in data.items() if _is_flat(value)}
    if data.get("negate") in (0, 1):
        data["negate"] = bool(data["negate"])
    try:
        file = msgspec.convert(data, _MapFile, strict=False)
    except msgspec.ValidationError as error:
        keys, message = explain_validation(error, data, _MapFile, ())
        lines = (number for number, line in enumerate(text.split("\n"), 1) if keys and line.startswith(str(keys[0])))
        raise InputError(message.removesuffix(" Remove the quotes."), path, next(lines, None)) from None
    if file.free_thresh > file.occupied_thresh:
        raise InputError("its free_thresh is above its occupied_thresh. Swap them.", path)
    return file


def _typed(value: str | list[str]) -> object:
    """As ROS reads it: a number in any of C's spellings, and a word in any letter case."""
    if isinstance(value, list):
        return [_typed(item) for item in value]
    try:
        return float(value)
    except ValueError:
        return _TRUTHS.get(value.lower(), value.lower())


def _is_flat(value: object) -> bool:
    return all(isinstance(item, str) for item in (value if isinstance(value, list) else [value]))
