"""Scenery and frames built without a simulation, for testing what draws them."""

from msgspec.structs import replace

from trundle._core.frame import Frame, RobotFrame, RobotLook, Scenery, Shape, Solid, WheelLook
from trundle._core.geometry import Pose, box_corners, circle_corners, placed

ROBOT_COLOR = (32, 112, 224)
ROBOT = RobotLook(
    name="robot",
    color="#2070e0",
    outline=circle_corners(0.065),
    wheels=tuple(WheelLook(Pose(0, side * 0.045), 0.021, 0.01) for side in (1, -1)),
    sensors=(),
    controller="script.py",
)
BOX = Solid(Shape(placed(box_corners(0.4, 0.4), Pose(1, 1, 0.3))), "obstacle")


def scenery(**changes) -> Scenery:
    plain = Scenery(
        title="A box",
        description="",
        seed=0,
        bounds=(-2, -1.5, 2, 1.5),
        arena=None,
        patches=(),
        solids=(BOX,),
        objects=(),
        robots=(ROBOT,),
    )
    return replace(plain, **changes)


def frame(time: float = 0.0, at: tuple[float, ...] = (0, 0), **changes) -> Frame:
    robot = RobotFrame(
        pose=Pose(*at),
        speed=0,
        wheel_angles=(0, 0),
        wheel_slips=(0, 0),
        touching=False,
        collisions=0,
        manual=False,
        state="",
        plots={},
        rays=(),
        sensed=(),
        drawings=(),
        fault=None,
    )
    robots = (replace(robot, **changes),)
    return Frame(tick=0, time=time, time_limit=None, robots=robots, objects=(), marks=(), score="", verdict=None)
