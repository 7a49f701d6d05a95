"""Reads a ROS map: a YAML file and the picture that it names, as map_server defines them."""

from pathlib import Path
from typing import Annotated, Literal

import msgspec
import numpy as np
from msgspec import Meta, Struct

from trundle import _limits
from trundle._errors import InputError
from trundle._files.paths import find_file, missing_file_advice
from trundle._files.pictures import read_picture
from trundle._files.text import read_text
from trundle._geometry import Pose
from trundle._spec.base import Coordinate, Fraction, Table
from trundle._spec.blocks import Cells
from trundle._spec.explain import explain_validation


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


def read_occupancy(path: Path, unknown_is_wall: bool) -> tuple[Cells, float, Pose]:
    """The solid cells with the top row first, the size of a cell, and the pose of the top left corner."""
    file = _read_yaml(path)
    image = find_file(file.image, path.parent)
    if image is None:
        raise InputError(f"there is no image '{file.image}'. {missing_file_advice(file.image, path.parent)}", path)
    picture = read_picture(image)
    if picture.width * picture.height > 4 * _limits.TILES:
        raise InputError(f"has over {4 * _limits.TILES:,} cells. Crop it.", image)
    pixels = np.asarray(picture)
    # Each possible sum of red, green and blue is classed once.
    shade = np.arange(3 * 255 + 1) / 3
    chance = shade / 100 if file.mode == "raw" else shade / 255 if file.negate else (255 - shade) / 255
    is_solid = (
        chance >= file.free_thresh if unknown_is_wall and file.mode == "trinary" else chance > file.occupied_thresh
    )
    is_solid[chance > 1] = unknown_is_wall
    solid: Cells = is_solid[pixels[..., :3].sum(axis=2, dtype=np.uint16)]
    solid[pixels[..., 3] < 255] = unknown_is_wall
    origin = Pose(*file.origin)
    return solid, file.resolution, Pose(*origin.to_world((0.0, len(solid) * file.resolution)), origin.heading)


def _read_yaml(path: Path) -> _MapFile:
    import yaml

    text = read_text(path)
    try:
        # Every value is read as text, and given its type below: YAML's own rules take 5e-2 for a word.
        data = yaml.load(text.replace("\t", " ").replace("\u00a0", " "), yaml.BaseLoader)
    except (yaml.YAMLError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        raise InputError(
            "this is not valid YAML. Write each line as key: value.", path, mark and mark.line + 1
        ) from None
    if not isinstance(data, dict):
        raise InputError("is not a ROS map's YAML, with image, resolution and origin. Name the .yaml file.", path)
    # Other tools add keys of their own. No nested value is kept, since aliases can make one of any size.
    data = {key: value for key, value in data.items() if _is_flat(value)}
    try:
        file = msgspec.convert(data, _MapFile, strict=False)
    except msgspec.ValidationError as error:
        keys, message = explain_validation(error, data, _MapFile, ())
        lines = (number for number, line in enumerate(text.split("\n"), 1) if keys and line.startswith(str(keys[0])))
        raise InputError(message.removesuffix(" Remove the quotes."), path, next(lines, None)) from None
    if file.free_thresh > file.occupied_thresh:
        raise InputError("its free_thresh is above its occupied_thresh. Swap them.", path)
    return file


def _is_flat(value: object) -> bool:
    return all(isinstance(item, str) for item in (value if isinstance(value, list) else [value]))
