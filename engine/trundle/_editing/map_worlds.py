"""Makes a world round a file that is only a maze, a map, a track or a picture."""

import glob
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import tomlkit

from trundle._core.errors import InputError
from trundle._editing.picture_worlds import picture_design
from trundle._editing.toml_values import rebase_paths, tidy
from trundle._files.output import free_name, write_file
from trundle._files.pictures import PICTURE_ENDINGS
from trundle._files.text import read_text
from trundle._formats.maps.occupancy import ROS_ENDINGS, read_ros_map
from trundle._loading.world import load_world

_MAZE = re.compile(r"[o+]-{2,}[o+]")
_TILES = re.compile(r"###|^type octile", re.MULTILINE)


def is_picture(path: Path) -> bool:
    return path.suffix.lower() in PICTURE_ENDINGS and _ros_map_for(path) is None


def world_round(path: Path, use: str = "") -> Path:
    """A world in the current folder. It is written there, unless the same one is there already."""
    failure = InputError(
        "Trundle cannot open this. Drop a world, a script, a recording, a maze, a map, a track or a picture.", path
    )
    for tables in [picture_design(path, use)] if is_picture(path) else _designs(path.absolute()):
        document = tomlkit.parse(tomlkit.dumps({"title": path.stem, **tables}))
        rebase_paths(document, path.parent.absolute(), Path().absolute())
        text = tomlkit.dumps(document)
        for same in sorted(Path().glob(f"{glob.escape(path.stem)}*.toml")):
            with suppress(InputError):
                if read_text(same) == text:
                    return same
        world = write_file(free_name(path.stem, ".toml"), text)
        try:
            load_world(str(world))
        except InputError as error:
            world.unlink()
            failure = error
        else:
            return world
    raise failure


def _ros_map_for(path: Path) -> Path | None:
    return next((each for ending in ROS_ENDINGS if (each := path.with_suffix(ending)).is_file()), None)


def _designs(path: Path) -> Iterator[dict[str, Any]]:
    """The worlds that the file may be for, with the likeliest first."""
    suffix, file = path.suffix.lower(), {"file": path.name}
    if yaml := _ros_map_for(path):
        place = tidy(read_ros_map(yaml, False).free_place() or (0, 0))
        robot = {"model": "khepera3", "controller": "avoid_obstacles", "at": place, "sensor": [{"kind": "lidar"}]}
        yield {"occupancy": {"file": yaml.name}, "robot": [robot]}
    elif suffix not in (".txt", ".map", ".maz", ".num", ".csv", ".tsv"):
        return
    elif suffix in (".maz", ".num") or _MAZE.search(text := read_text(path)):
        task = {"referee": "micromouse", "time_limit": 600}
        yield {"maze": file, "robot": [{"model": "mouse", "controller": "flood_fill"}], "task": task}
    elif suffix not in (".csv", ".tsv") and _TILES.search(text):
        courier = {"model": "tiler", "controller": "tile_courier"}
        for count in (2, 1):
            yield {"tiles": file, "robot": [courier], "task": {"kind": "visit_targets", "count": count}}
        yield {"tiles": file, "robot": [{"model": "tiler"}]}
    else:
        car = {"model": "car", "controller": "follow_the_gap"}  # if the table gives widths
        yield {"track": file | {"walls": True}, "robot": [car], "task": {"referee": "circuit", "time_limit": 900}}
        yield {"track": file, "robot": [{"model": "racer", "controller": "racer"}], "task": {"kind": "laps"}}
