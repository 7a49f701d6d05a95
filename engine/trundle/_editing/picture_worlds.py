"""Guesses what a dropped picture shows, and how large it is, to make a world round it."""

import math
from pathlib import Path
from typing import Any

import numpy as np

from trundle._core.errors import InputError
from trundle._core.geometry import Point
from trundle._editing.toml_values import tidy
from trundle._files.pictures import darkness_in, pixel_size, read_picture
from trundle._formats.maps.wall_blocks import Cells, shrunk

USES = ("walls", "a line", "a mat")
_PLAN, _MAT, _TAPE = 10.0, 2.36, 0.017  # metres: a plan's and a mat's longer side, and a line's width
_NOSE = 0.045  # metres from the line follower's middle to its sensors
_COARSE = 100  # cells along a side, in which a free place is looked for


def picture_design(path: Path, use: str = "") -> dict[str, Any]:
    """The tables of a world. `use` is one of `USES`; without it, the likeliest is taken."""
    picture = read_picture(path)
    width, height = (side * pixel_size(picture) for side in picture.size)
    picture.thumbnail((1500, 1500))
    colors, dark = np.asarray(picture).astype(int), darkness_in(picture) > 127
    is_colorful = ((np.ptp(colors[..., :3], axis=2) > 40) & (colors[..., 3] > 127)).mean() > 0.05
    use = use or ("a mat" if is_colorful or not 0 < dark.mean() < 0.5 else "a line" if _is_line(dark) else "walls")
    advice = f"{path.name}, taken as {use}. Its size is a guess: change it in this world's file."
    if use == "a mat":
        size = tidy([_MAT * side / max(width, height) for side in (width, height)])
        robot: dict[str, Any] = {"model": "rescuer"}
        return {"description": advice, "arena": {"image": path.name, "size": size}, "robot": [robot]}
    if not dark.any():
        raise InputError(f"has no dark pixels, so it cannot be {use}. Draw in black, on white.", path)
    cell = _PLAN / max(dark.shape) if use == "walls" else _TAPE / _stroke_of(dark)
    scale = float(f"{cell * picture.width / width:.5g}")
    image = {"image": path.name, "scale": scale}
    if use == "a line":
        robot = {"model": "rescuer", "controller": "rescuer", **_on_line(dark, cell)}
        return {"description": advice, "track": image, "robot": [robot]}
    place = tidy(_in_metres(_free_place(dark), dark, cell))
    robot = {"model": "khepera3", "controller": "avoid_obstacles", "at": place, "sensor": [{"kind": "lidar"}]}
    arena = {"size": tidy([width * scale, height * scale])}
    return {"description": advice, "arena": arena, "occupancy": image, "robot": [robot]}


def _stroke_of(dark: Cells) -> float:
    """The usual width of its lines, in pixels: twice their area over the length of their edges."""
    return float(2 * dark.sum() / (dark & ~shrunk(dark)).sum())


def _is_line(dark: Cells) -> bool:
    """A plan has hairlines, or solid blocks, or an outer wall along the sides of all that is drawn."""
    rows, columns = np.nonzero(dark)
    drawn, stroke = dark[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1], _stroke_of(dark)
    depth = math.ceil(stroke)
    sides = [side[:depth].any(axis=0).mean() for side in (drawn, drawn[::-1], drawn.T, drawn.T[::-1])]
    return bool(0.005 < stroke / max(dark.shape) < 0.04 and np.median(sides) < 0.75)


def _in_metres(pixel: Point, dark: Cells, cell: float) -> Point:
    return ((pixel[1] + 0.5 - dark.shape[1] / 2) * cell, (dark.shape[0] / 2 - pixel[0] - 0.5) * cell)


def _on_line(dark: Cells, cell: float) -> dict[str, Any]:
    """With its sensors on a plain stretch of the line, near the bottom."""
    pixels = np.argwhere(dark)
    stretches: list[tuple[Any, ...]] = []
    for pixel in pixels[:: -max(len(pixels) // 40, 1)]:
        near = pixels[np.hypot(*(pixels - pixel).T) < 4 * _TAPE / cell]
        spreads, ways = np.linalg.eigh((near - near.mean(axis=0)).T @ (near - near.mean(axis=0)))
        stretches.append((spreads[0] > 0.03 * spreads[1], len(stretches), near.mean(axis=0).tolist(), ways[:, 1]))
    _, _, (row, column), (down, right) = min(stretches, key=lambda stretch: stretch[:2])
    (x, y), heading = _in_metres((row, column), dark, cell), math.atan2(-down, right) % math.pi
    at = (x - _NOSE * math.cos(heading), y - _NOSE * math.sin(heading))
    return {"at": tidy(at), "heading_deg": round(math.degrees(heading), 1)}


def _free_place(dark: Cells) -> Point:
    """The middle of the widest part of the largest room, as a row and a column."""
    step = math.ceil(max(dark.shape) / _COARSE)
    padded = np.pad(dark, [(0, -side % step) for side in dark.shape], constant_values=True)
    free = ~padded.reshape(len(padded) // step, step, -1, step).any(axis=(1, 3))
    unseen, largest = set(map(tuple, np.argwhere(free).tolist())), list[Any]()
    while unseen:
        unseen.remove(first := min(unseen))
        room = [first]
        for row, column in room:
            beside = unseen & {(row - 1, column), (row + 1, column), (row, column - 1), (row, column + 1)}
            unseen -= beside
            room += beside
        largest = max(largest, room, key=len)
    inner = np.zeros(np.shape(free), bool)
    inner[tuple(np.transpose(largest or [(0, 0)]))] = True
    while (smaller := shrunk(inner)).any():
        inner = smaller
    row, column = ((np.argwhere(inner)[0] + 0.5) * step).tolist()
    return (row, column)
