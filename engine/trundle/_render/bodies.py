"""Draws robots and movable objects."""

import math
from collections.abc import Sequence

import numpy as np
import pygame

from trundle._core.frame import ObjectLook, RobotFrame, RobotLook, WheelLook
from trundle._core.geometry import Pose, bounds_of, box_corners, placed
from trundle._render import text, theme
from trundle._render.canvas import Canvas, place
from trundle._render.drawings import draw_marks
from trundle._render.floor_marks import draw_line

BEACON_RADIUS = 13  # pixels; a robot much smaller than this gets a ring round it
SKID_SPEED = 0.03  # m/s of slip at which a tyre lights up
TREADS = 8
_MOST_AVOIDED = 20  # loose things that names keep clear of


def robot_radius(look: RobotLook) -> float:
    """How far the robot reaches from its origin, including its wheels."""
    wheels = (math.hypot(abs(w.pose.x) + w.radius, abs(w.pose.y) + w.width / 2) for w in look.wheels)
    return max([*(math.hypot(*corner) for corner in look.outline), *wheels])


def reach_of(robot: RobotFrame, radius: float) -> float:
    """The radius of its body, or of any parts that stand out further."""
    return max([radius, *(math.hypot(*point) + part.size for part in robot.parts for point in part.points)])


def draw_object(canvas: Canvas, look: ObjectLook, pose: Pose) -> None:
    shape = look.shape
    reach = max((math.hypot(*corner) for corner in shape.polygon), default=math.hypot(*shape.centre) + shape.radius)
    if not canvas.camera.shows(pose.position, reach * canvas.camera.scale + 4):
        return
    color = theme.rgb(look.color, theme.CRATE)
    if look.power is not None:
        _draw_lamp(canvas, pose, max(shape.radius, canvas.metres(7)), look.power > 0)
    elif shape.line:
        line = placed(shape.line, pose)
        draw_line(canvas, line, 2 * shape.radius, theme.darker(color))
        draw_line(canvas, line, max(2 * shape.radius - canvas.metres(3), shape.radius), color)
    else:
        canvas.polygon(place(canvas.outline(shape), pose), color, theme.darker(color), 1.6)
    if look.hinge is not None:
        canvas.dots([pose.to_world(look.hinge)], theme.INK, 5)
        canvas.dots([pose.to_world(look.hinge)], theme.WHITE, 2)
    if look.label and (width := canvas.pixels(reach) * 1.5) > 30:
        canvas.label(look.label, pose.position, theme.mix(color, theme.BLACK, 0.65), 12, min(width, 320))


def _draw_lamp(canvas: Canvas, pose: Pose, radius: float, is_on: bool) -> None:
    rim = theme.darker(theme.WARNING) if is_on else theme.TREAD
    with canvas.magnified(pose.position, 2 * radius) as fine:
        for ray in range(8 * is_on):
            way = Pose(pose.x, pose.y, ray * math.tau / 8)
            fine.polygon(place(np.add(box_corners(0.45, 0.14), (1.5, 0)) * radius, way), rim, width=0)
        fine.polygon(fine.circle(pose.position, radius), theme.mix(theme.LAMP, theme.WHITE, 0.7), rim, 1.6)


def draw_beacon(canvas: Canvas, look: RobotLook, pose: Pose, selected: bool) -> None:
    """A ring with a pointer, which keeps a small robot easy to find and marks the selected one."""
    size = canvas.pixels(robot_radius(look))
    if size > BEACON_RADIUS / 2 and not selected:
        return
    color, unit = theme.rgb(look.color), canvas.metres(1)
    radius = max(BEACON_RADIUS, size + 6)
    ring = canvas.circle(pose.position, radius * unit)
    if size < BEACON_RADIUS:
        canvas.fill(ring, color, 0.16)
    canvas.path(ring, color, 2.4 if selected else 1.4, closed=True)
    canvas.polygon(place(np.array([(radius + 6, 0), (radius, 4), (radius, -4)]) * unit, pose), color)


def draw_names(
    canvas: Canvas, robots: Sequence[tuple[RobotLook, Pose]], things: Sequence[Pose] = ()
) -> list[pygame.Rect]:
    """Each goes under its robot, or else wherever is free beside it. One with no free place is left out."""
    unit, camera = canvas.weight, canvas.camera
    shown = [(look, pose) for look, pose in robots if camera.shows(pose.position)]
    reaches = [min(max(robot_radius(look) * camera.scale, BEACON_RADIUS * unit), 1e4) for look, _ in shown]
    boxes = [
        pygame.Rect(0, 0, 1.7 * reach, 1.7 * reach).move_to(center=camera.to_pixel(pose.position))
        for reach, (_, pose) in zip(reaches, shown, strict=True)
    ]
    spots = [camera.to_pixel(pose.position) for pose in things[:_MOST_AVOIDED] if camera.shows(pose.position)]
    solids = boxes + [pygame.Rect(0, 0, 18 * unit, 18 * unit).move_to(center=spot) for spot in spots]
    names: list[pygame.Rect] = []
    for (look, _), box, reach in zip(shown, boxes, reaches, strict=True):
        words = text.render(look.name, text.Style(11 * unit, theme.WHITE, "bold"), 140 * unit)
        tag, around = (
            words.get_rect().inflate(8 * unit, 0),
            box.inflate(0.3 * reach + 16 * unit, 0.3 * reach + 16 * unit),
        )
        sides = (
            ("midtop", around.midbottom),
            ("midbottom", around.midtop),
            ("midleft", around.midright),
            ("midright", around.midleft),
        )
        places = [place for side, at in sides if (place := tag.move_to(**{side: at})).collidelist(names) < 0]
        if places:
            names.append(place := min(places, key=lambda place: place.collidelist(solids) >= 0))
            pygame.draw.rect(canvas.surface, theme.darker(theme.rgb(look.color)), place, border_radius=round(4 * unit))
            canvas.surface.blit(words, words.get_rect(center=place.center))
    return names


def draw_ghost(canvas: Canvas, look: RobotLook, pose: Pose, color: theme.Color) -> None:
    """Draws a faint outline of the robot, for its estimated pose or its pose at the end of a preview."""
    outline = place(look.outline, pose)
    canvas.fill(outline, color, 0.18)
    canvas.path(outline, theme.mix(color, theme.FLOOR, 0.2), 1.4, closed=True)
    canvas.path(place([(0, 0), (bounds_of(look.outline)[2], 0)], pose), color, 1.4)


def draw_signal(canvas: Canvas, look: RobotLook, robot: RobotFrame) -> None:
    radius, color = max(robot_radius(look), canvas.metres(BEACON_RADIUS)), theme.darker(theme.WARNING)
    for gap in (5, 11):
        canvas.path(canvas.circle(robot.pose.position, radius + canvas.metres(gap)), color, 2, closed=True)
    canvas.label(robot.signal, (robot.pose.x, robot.pose.y + radius + canvas.metres(22)), color)


def draw_robot(canvas: Canvas, look: RobotLook, robot: RobotFrame) -> None:
    pose, radius = robot.pose, robot_radius(look)
    if not canvas.camera.shows(pose.position, radius * canvas.camera.scale + 4):
        return
    color, size = theme.rgb(look.color), canvas.pixels(radius)
    rim = theme.RAY_HIT if robot.touching else theme.darker(color)
    back, right, front, left = bounds_of(look.outline)
    chevron = np.array([(0.55, 0), (-0.25, 0.42), (-0.02, 0), (-0.25, -0.42)]) * min(front - back, left - right) / 2
    with canvas.magnified(pose.position, reach_of(robot, radius)) as fine:
        fine.polygon(place(look.outline, pose), color, rim, min(size / 12, 2.0) + robot.touching)
        if size < 7:
            return
        fine.polygon(place(np.add(chevron, ((back + front) / 2, 0)), pose), theme.WHITE, width=0)
        steering = robot.steer_angles or (0.0,) * len(look.wheels)
        for wheel, steer, angle, slip in zip(look.wheels, steering, robot.wheel_angles, robot.wheel_slips, strict=True):
            _draw_wheel(fine, wheel, pose, steer, angle, slip)
        draw_marks(fine, robot.parts, pose, are_local=True)
        if size > 18:
            spots = place([sensor.pose.position for sensor in look.sensors if any(sensor.pose.position)], pose)
            fine.dots(spots, theme.INK, min(size / 18, 5))


def _draw_wheel(canvas: Canvas, wheel: WheelLook, robot: Pose, steer: float, angle: float, slip: float) -> None:
    pose = Pose(*robot.to_world(wheel.pose.position), robot.heading + wheel.pose.heading + steer)
    color = theme.WARNING if abs(slip) > SKID_SPEED else theme.TYRE
    canvas.polygon(place(box_corners(2 * wheel.radius, wheel.width), pose), color, theme.TYRE, 0.5)
    if canvas.pixels(wheel.radius) < 7:
        return
    half = wheel.width * 0.4
    slant = math.copysign(min(half, wheel.radius / 4), wheel.slant) if wheel.slant else 0.0
    for tread in range(TREADS):
        turned = angle + tread * math.tau / TREADS
        if math.cos(turned) > 0.3:  # on top of the wheel, where it can be seen
            ahead = math.sin(turned) * (wheel.radius - abs(slant))
            canvas.path(place([(ahead + slant, half), (ahead - slant, -half)], pose), theme.TREAD, 0.7)
