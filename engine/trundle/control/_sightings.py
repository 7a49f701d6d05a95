import math
from collections import Counter
from dataclasses import dataclass, field

from trundle._core.geometry import Point, Pose
from trundle._core.robot_info import SensorSpec
from trundle._scripts.robot import Robot

_SAME = 0.2  # metres within which two sightings are of one thing
_SURE = 4  # sightings before a thing is believed in
_GONE = 0.5  # seconds in plain view without a sighting


@dataclass(eq=False)
class Landmark:
    """A thing that the cameras have seen. Its colour is the one most often read."""

    position: Point
    color: str
    _votes: Counter[str] = field(default_factory=Counter, repr=False)
    _missed: float = field(default=0.0, repr=False)


class SightingMap:
    """Remembers what the cameras report, in the world's frame, averaging out noise and misread colours."""

    def __init__(self) -> None:
        self._landmarks: list[Landmark] = []

    def update(self, robot: Robot, pose: Pose) -> None:
        """Call it on every tick."""
        cameras = robot.spec.sensors_of("camera")
        for landmark in self._landmarks:
            local = pose.to_local(landmark.position)
            landmark._missed += robot.dt * any(_is_in_plain_view(camera, local) for camera in cameras)
        for channel in robot._connection.sensors.get("camera", ()):
            for color, x, y in channel.read():
                self._add(pose.to_world((x, y)), color)
        self._landmarks = [landmark for landmark in self._landmarks if landmark._missed < _GONE]

    def of_color(self, color: str) -> list[Landmark]:
        return [mark for mark in self._landmarks if mark.color == color and mark._votes[color] >= _SURE]

    def forget(self, landmark: Landmark) -> None:
        self._landmarks = [other for other in self._landmarks if other is not landmark]

    def _add(self, place: Point, color: str) -> None:
        landmark = min(self._landmarks, key=lambda known: math.dist(known.position, place), default=None)
        if landmark is None or math.dist(landmark.position, place) > _SAME:
            self._landmarks.append(landmark := Landmark(place, color))
        landmark._votes[color] += 1
        if landmark._votes[color] > landmark._votes[landmark.color]:
            landmark.color = color
        landmark._missed = 0.0
        (x, y), share = landmark.position, max(1 / landmark._votes.total(), 0.1)
        landmark.position = (x + share * (place[0] - x), y + share * (place[1] - y))


def _is_in_plain_view(camera: SensorSpec, local: Point) -> bool:
    eye = camera.pose
    is_in_range = camera.min_range + 0.1 < eye.distance_to(local) < camera.range - 0.1
    return is_in_range and abs(eye.bearing_to(local)) < 0.4 * camera.fov
