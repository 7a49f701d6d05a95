"""The swarm lines up, and looking at a crowd changes nothing."""

import msgspec
import numpy as np
import pygame
import pytest

from conftest import advance
from trundle._core.frame import CROWD
from trundle._render import bodies
from trundle._render.camera import Camera
from trundle._render.canvas import Canvas, blank
from trundle._render.scene import Layers, Scene
from trundle._render.sprites import RobotSprites
from trundle._runs import agent
from trundle._runs.recording.timeline import Timeline, first_difference
from trundle._runs.setup import RunSetup

SMALL_CROWD = f"""
[arena]
size = [1.8, 1.4]

[[robot]]
model = "khepera3"
controller = "bot.py"
count = {CROWD}
"""
SELDOM_LOOKS = """
async def run(robot):
    while True:
        d = robot.read_distances()
        robot.drive(min(d[2:6]), 25 * (d[2] + d[3] - d[4] - d[5]))
        await robot.wait(0.3)
"""


def in_line(poses):
    """How many robots are within 25 cm behind another that is within 30° of dead ahead, and of their heading."""
    x, y, heading = np.array(poses).T
    places, facing = x + 1j * y, np.exp(1j * heading)
    seen = (places - places[:, None]) / facing[:, None]
    is_ahead = (abs(seen) > 0) & (abs(seen) < 0.25) & (abs(np.angle(seen)) < np.pi / 6)
    return (is_ahead & (abs(np.angle(facing / facing[:, None])) < np.pi / 6)).any(axis=1).sum()


def start_crowd(bench, extra=""):
    bench.write("bot.py", SELDOM_LOOKS)
    return bench.start(world=SMALL_CROWD + extra)


def canvas_for(simulation):
    return Canvas(blank((400, 300)), Camera.fitting(simulation.scenery.bounds, (400, 300)))


def pixels(canvas):
    return pygame.surfarray.array3d(canvas.surface).astype(int)


def test_the_swarm_falls_into_line():
    simulation = RunSetup("swarm", seed=3).start()
    assert in_line(simulation.poses()) < 15
    assert in_line(advance(simulation, 15).poses()) > 35
    robots = simulation.result().robots
    assert sum(robot.collisions for robot in robots) < 10
    assert min(robot.distance for robot in robots) > 0.5


def test_a_chosen_controller_drives_every_robot_of_the_first_table(bench):
    bench.write("bot.py", SELDOM_LOOKS)
    rival = '[[robot]]\nmodel = "ant"\ncontroller = "bot.py"\ncount = 2'
    simulation = bench.start(world=SMALL_CROWD + rival, controller="avoid_obstacles")
    scripts = [look.controller for look in simulation.scenery.robots]
    assert scripts == ["avoid_obstacles.py"] * CROWD + ["bot.py"] * 2


@pytest.mark.parametrize("extra", ["", "override.ir.noise = 0.004", "override.ir.rate = 7"])
def test_frames_do_not_change_a_crowds_digest(bench, extra):
    plain, timeline = advance(start_crowd(bench, extra), 8), Timeline(start_crowd(bench, extra))
    while timeline.simulation.tick < plain.tick:
        timeline.step()
    assert timeline.simulation.digest == plain.digest
    assert first_difference(timeline.store)[0] is None
    assert timeline.store.frame(len(timeline.store) - 1) == plain.frame()
    timeline.close()


def test_a_robot_in_a_crowd_shows_the_same_rays_and_words_as_any_other(bench, monkeypatch):
    simulation = advance(start_crowd(bench, "override.ir.noise = 0.004"), 2)
    brief = simulation.frame().robots
    monkeypatch.setattr(agent, "CROWD", CROWD + 1)
    assert not any(robot.rays for robot in brief)
    detailed = tuple(robot.in_detail(look) for robot, look in zip(brief, simulation.scenery.robots, strict=True))
    assert detailed == simulation.frame().robots


def test_only_the_selected_robot_of_a_crowd_has_rays(bench):
    simulation = start_crowd(bench)
    scene, frame = Scene(simulation.scenery), simulation.frame()

    def drawn(selected, rays):
        scene.draw(canvas := canvas_for(simulation), frame, Layers(rays=rays), selected=selected)
        return pixels(canvas)

    assert (drawn(None, True) == drawn(None, False)).all()
    changed = np.argwhere((drawn(5, True) != drawn(5, False)).any(axis=2))
    camera = canvas_for(simulation).camera
    assert 0.1 < np.hypot(*(changed - camera.to_pixel(frame.robots[5].pose.position)).T).max() / camera.scale < 0.3


def test_a_sprite_looks_like_the_robot_drawn_in_full(bench):
    simulation = start_crowd(bench)
    looks, full, quick = simulation.scenery.robots, canvas_for(simulation), canvas_for(simulation)
    sprites = RobotSprites(looks)
    for index, robot in enumerate(simulation.frame().robots):
        robot = msgspec.structs.replace(robot, touching=index % 2 == 0)
        bodies.draw_robot(full, looks[index], robot)
        sprites.draw(quick, index, robot)
    ink = abs(pixels(full) - pixels(canvas_for(simulation))).sum()
    assert abs(pixels(full) - pixels(quick)).sum() < 0.1 * ink
