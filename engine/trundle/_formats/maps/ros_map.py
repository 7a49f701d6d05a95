"""Reads a ROS map: a YAML file and the picture that it names, as map_server defines them."""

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
from trundle._files.pictures import read_picture
from trundle._files.text import read_text
from trundle._formats.maps.wall_blocks import Cells
from trundle._formats.reading.explain import explain_validation
from trundle._formats.reading.tables import Coordinate, Fraction, Table

_TRUTHS = dict.fromkeys(("true", "yes", "y", "on"), True) | dict.fromkeys(("false", "no", "n", "off"), False)


class OccupancyTable(Table, frozen=True, kw_only=True):
    file: str
    unknown: Literal["floor", "wall"] = "floor"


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
            padded = np.pad(inner, 1)
            shrunk = inner & padded[:-2, 1:-1] & padded[2:, 1:-1] & padded[1:-1, :-2] & padded[1:-1, 2:]
            inner = shrunk if shrunk.any() else inner
        cells = np.argwhere(inner)
        row, column = cells[len(cells) // 2].tolist() if len(cells) else (0, 0)
        return self.corner.to_world(((column + 0.5) * self.size, -(row + 0.5) * self.size)) if len(cells) else None


def read_occupancy(path: Path, unknown_is_wall: bool) -> Occupancy:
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
