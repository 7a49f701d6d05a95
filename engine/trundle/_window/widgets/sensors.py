"""Sensor readings, drawn where the sensors are: on the robot in the world, and on a large picture in the panel."""

import math
from collections import Counter
from typing import NamedTuple

import pygame
from msgspec.structs import replace

from trundle._core.frame import Readout, RobotFrame, RobotLook
from trundle._core.geometry import Point, Pose, bounds_of
from trundle._render import bodies, text, theme
from trundle._render.camera import Camera
from trundle._render.canvas import Canvas
from trundle._render.text import Style
from trundle._window.display import is_hovered
from trundle._window.widgets.basic import card, plate
from trundle._window.widgets.panel import PanelRows

_LABELLED = ("ir", "ultrasonic", "reflectance", "color", "light")  # their readings are short, and of one place
_LOOKS_DOWN = ("reflectance",)
_MOST_IN_A_ROW = 4  # floor sensors; the labels of more would hide the line, and the panel has them all
_FANNING = 2.5  # spreads the labels of a row of them
_SMALLEST = 14  # pixels of a robot's radius, for it to have labels in the world


class Reading(NamedTuple):
    readout: Readout
    words: str
    is_blank: bool  # it sees nothing

    @property
    def short(self) -> str:
        return "–" if self.words == "no echo" else self.words.partition(" ")[0]


def readings_of(look: RobotLook, robot: RobotFrame) -> list[Reading]:
    counts, seen, found = Counter(readout.label for readout in look.readouts), Counter[str](), []
    ranges = {sensor.pose: sensor.range for sensor in look.sensors if sensor.kind == "ir"}
    for readout in look.readouts:
        words = robot.readings.get(readout.label, "")
        if counts[readout.label] > 1:
            words = "".join(words.split("  ")[seen[readout.label] :][:1])
            seen[readout.label] += 1
        is_far = readout.kind == "ir" and words == f"{ranges.get(readout.pose, 0):.3f}"
        found.append(Reading(readout, words.replace("  ", ", "), is_far or words == "no echo"))
    return found


def draw_in_world(canvas: Canvas, look: RobotLook, robot: RobotFrame, has_calls: bool) -> None:
    """Only what a sensor sees gets a label. Pointing at any sensor gives its call."""
    readings = [each for each in readings_of(look, robot.in_detail(look)) if any(each.readout.pose.position)]
    is_large = canvas.pixels(bodies.robot_radius(look)) >= _SMALLEST
    shown = [each for each in readings if is_large and not each.is_blank]
    if sum(each.readout.kind in _LOOKS_DOWN for each in shown) > _MOST_IN_A_ROW:
        shown = [each for each in shown if each.readout.kind not in _LOOKS_DOWN]
    labels = _draw_labels(canvas, look, robot.pose, shown, 2)
    _explain_hovered(canvas, robot.pose, readings if is_large else [], labels, has_calls)


def draw_page(rows: PanelRows, look: RobotLook, robot: RobotFrame, has_calls: bool) -> None:
    """The robot, facing up, and under it a row for each reading."""
    robot, unit = robot.in_detail(look), rows.unit
    readings = readings_of(look, robot)
    placed = [each for each in readings if any(each.readout.pose.position)]
    box = rows.row(min(rows.area.h * 0.42 / unit, 300) if placed else 0)
    pointed, view = None, box.clip(rows.window.get_clip())
    others = [(label, words) for label, words in robot.readings.items() if all(r.label != label for r in look.readouts)]
    rows.row(6)
    for reading in readings:
        name = f"robot.{reading.readout.call}" if has_calls else reading.readout.label
        if _draw_row(rows, name, reading.words, theme.MUTED if reading.is_blank else theme.TEXT, has_calls):
            pointed = reading
    for label, words in others:
        _draw_row(rows, label, words.replace("  ", " "), theme.TEXT, False)
    is_slipping = max(robot.wheel_slips, default=0.0) > bodies.SKID_SPEED
    slips = ", ".join(f"{slip:.2f}" for slip in robot.wheel_slips)
    _draw_row(rows, "wheel slip, m/s", slips, theme.WARNING if is_slipping else theme.TEXT, False)
    if view.h < 8:
        return
    plate(rows.window, box, theme.FLOOR, 8 * unit)
    radius, looks_back = bodies.reach_of(robot, bodies.robot_radius(look)), any(r.readout.pose.x < 0 for r in placed)
    back, room = (radius, 84 * unit) if looks_back else (-bounds_of(look.outline)[0], 76 * unit)
    scale = max(box.h - room, 10) / (radius + back)
    origin = box.centery if looks_back else box.bottom - 10 * unit - back * scale
    camera = Camera(view.size, (0.0, (origin - view.centery) / scale), scale)
    canvas, upright = Canvas(rows.window.subsurface(view), camera, unit), Pose(0.0, 0.0, math.pi / 2)
    bodies.draw_robot(canvas, look, replace(robot, pose=upright))
    labels = _draw_labels(canvas, look, upright, placed, 4)
    if pointed in placed and pointed:
        canvas.path(
            canvas.circle(upright.to_world(pointed.readout.pose.position), canvas.metres(8)), theme.WARNING, 2.5, True
        )
    _explain_hovered(canvas, upright, placed, labels, has_calls)


def _draw_row(rows: PanelRows, name: str, words: str, color: theme.Color, is_code: bool) -> bool:
    """Returns whether the pointer is on it."""
    unit, top = rows.unit, rows.y
    label = text.render(name, Style(11.5 * unit, theme.MUTED, "mono" if is_code else "regular"), rows.width * 0.7)
    style, room = Style(11.5 * unit, color, "mono"), rows.width - label.width - 12 * unit
    for number, line in enumerate(text.wrap(words or "-", style, room, 2)):
        if rows.shows(row := rows.row(19)):
            text.write(rows.window, line, style, room, midright=row.midright)
            rows.window.blit(
                label, label.get_rect(midleft=row.midleft), (0, 0, label.width * (not number), label.height)
            )
    return is_hovered(pygame.Rect(rows.left, top, rows.width, rows.y - top).clip(rows.area))


def _draw_labels(
    canvas: Canvas, look: RobotLook, pose: Pose, readings: list[Reading], tries: int
) -> list[tuple[pygame.Rect, Reading]]:
    """Each stands just outside the robot, or further out if that place is taken."""
    unit, labels, radius = canvas.weight, list[tuple[pygame.Rect, Reading]](), bodies.robot_radius(look)
    for reading in (each for each in readings if each.readout.kind in _LABELLED):
        mount, color = reading.readout.pose, theme.mix(theme.MUTED, theme.INK, 0.3) if reading.is_blank else theme.INK
        words = text.render(reading.short, Style(11 * unit, color, "mono"), 60 * unit)
        way = math.atan2(_FANNING * mount.y, mount.x) if reading.readout.kind in _LOOKS_DOWN else mount.heading
        edge = max(radius - mount.x * math.cos(way) - mount.y * math.sin(way), 0.0)
        across = (
            abs(math.cos(pose.heading + way)) * words.width / 2 + abs(math.sin(pose.heading + way)) * words.height / 2
        )
        for step in range(tries):
            out = edge + (across + 6 * unit + step * (2 * across + 2 * unit)) / canvas.camera.scale
            at = pose.to_world((mount.x + out * math.cos(way), mount.y + out * math.sin(way)))
            rect = words.get_rect(center=canvas.camera.to_pixel(at)).inflate(6 * unit, 0)
            if rect.collidelist([taken for taken, _ in labels]) < 0 and canvas.camera.shows(at):
                if tries > 2:
                    canvas.path(
                        (pose.to_world(mount.position), at), theme.RAY_CLEAR if reading.is_blank else theme.RAY_HIT
                    )
                labels.append((rect, reading))
                break
    for rect, reading in labels:
        color = theme.mix(theme.MUTED, theme.INK, 0.3) if reading.is_blank else theme.INK
        plate(canvas.surface, rect, theme.WHITE, 4 * unit)
        text.write(canvas.surface, reading.short, Style(11 * unit, color, "mono"), 60 * unit, center=rect.center)
    return labels


def _explain_hovered(
    canvas: Canvas, pose: Pose, readings: list[Reading], labels: list[tuple[pygame.Rect, Reading]], has_calls: bool
) -> None:
    def spot(point: Point) -> pygame.Rect:
        return pygame.Rect(0, 0, 14 * canvas.weight, 14 * canvas.weight).move_to(center=canvas.camera.to_pixel(point))

    offset, unit = canvas.surface.get_abs_offset(), canvas.weight
    if not is_hovered(canvas.surface.get_rect(topleft=offset)):
        return
    spots = [(spot(pose.to_world(each.readout.pose.position)), each) for each in readings]
    for rect, reading in (*labels, *spots):
        if is_hovered(rect.move(offset)):
            name = f"robot.{reading.readout.call}" if has_calls else reading.readout.label
            lines = [(name, Style(13 * unit, theme.ACCENT, "mono")), (reading.words, Style(13 * unit, face="mono"))]
            card(canvas.surface, lines, unit, 380 * unit, midbottom=(rect.centerx, rect.top - 6 * unit))
            return
