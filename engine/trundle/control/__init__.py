"""Parts that controllers share."""

from trundle._core.geometry import wrap_angle
from trundle._core.grid_search import path_length, shortest_path
from trundle._core.tile_map import TileMap
from trundle.control._line import is_leaving_corner, line_darkness
from trundle.control._navigator import Move, Navigator
from trundle.control._occupancy import OccupancyGrid
from trundle.control._odometry import Odometry
from trundle.control._pid import PID, clamp
from trundle.control._ramp import Ramp
from trundle.control._ranging import range_hits
from trundle.control._sightings import Landmark, SightingMap
from trundle.control._states import StateMachine

__all__ = [
    "PID",
    "Landmark",
    "Move",
    "Navigator",
    "OccupancyGrid",
    "Odometry",
    "Ramp",
    "SightingMap",
    "StateMachine",
    "TileMap",
    "clamp",
    "is_leaving_corner",
    "line_darkness",
    "path_length",
    "range_hits",
    "shortest_path",
    "wrap_angle",
]
