"""Binary and numbered mazes, floor plans, SVGs, and the worlds that are made round a picture."""

import base64
import io
from contextlib import chdir, suppress
from random import Random

import numpy as np
import pytest
from PIL import Image, ImageDraw

from conftest import KHEPERA, finish, robot_of
from trundle._core.errors import InputError
from trundle._editing.map_worlds import world_round
from trundle._files.pictures import pixel_size, read_picture
from trundle._loading.world import load_world
from trundle._runs.setup import RunSetup

TEXT = b"o---o---o\n|       |\no   o---o\n|   |   |\no---o---o\n"
BINARY = bytes([0b1110, 0b1001, 0b1111, 0b0111])
NUMBERS = b"0 0 0 1 1 1\n0 1 1 0 0 1\n1 0 1 1 1 1\n1 1 1 1 1 0\n"
SVG = '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" {}>{}</svg>'
STRIPE = '<style>.a{stroke:#000}</style><path id="p" class="a" d="M0 10H100" stroke-width="4"/><use href="#p" y="20"/>'
DRAWING = SVG.format('width="200" height="100" viewBox="0 0 100 50"', STRIPE)


def maze_in(bench, name, content):
    (bench.folder / name).write_bytes(content)
    return load_world(bench.write("w.toml", f'[maze]\nfile = "{name}"\n[[robot]]\nmodel = "mouse"\n')).maze


def png_of(picture):
    picture.save(stream := io.BytesIO(), "PNG")
    return stream.getvalue()


def plan(size=(200, 100), width=2):
    ImageDraw.Draw(picture := Image.new("L", size, 255)).rectangle((0, 0, size[0] - 1, size[1] - 1), None, 0, width)
    return picture


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("m.maz", BINARY),
        ("m.MAZ", bytes(byte | 0x10 * (number > 0) for number, byte in enumerate(BINARY))),
        ("m.maz", TEXT),
        ("m.maz", TEXT.decode().encode("utf-16")),
        ("m.num", NUMBERS),
        ("m.txt", b"# from mms\r\n" + NUMBERS.replace(b" ", b",")),
    ],
)
def test_each_form_of_a_maze_is_the_same_maze(bench, name, content):
    assert maze_in(bench, name, content) == maze_in(bench, "drawn.txt", TEXT)


def test_a_contests_maze_has_one_digest_in_both_forms(bench, samples):
    with chdir(bench.folder):
        worlds = [world_round(samples / f"mazes/other_formats/APEC2017.{ending}") for ending in ("maz", "txt")]
        digests = {finish(RunSetup(str(world), time_limit=10).start()).digest for world in worlds}
        assert (len(set(worlds)), len(digests)) == (2, 1)
        assert load_world(str(world_round(samples / "mazes/other_formats/example1.num"))).maze.columns == 16


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("m.maz", BINARY[:3], "has 3 bytes"),
        ("m.maz", bytes(201 * 201), "at most 200"),
        ("m.maz", bytes([15, 0, 0, 0]), r"\(0, 0\) has a wall to its north"),
        ("m.num", NUMBERS[:-12], r"no line for the cell \(1, 1\)"),
        ("m.num", NUMBERS + NUMBERS[:12], "m.num:5: .* again, after line 1"),
        ("m.num", NUMBERS.replace(b"0 1 1 0 0 1", b"0 1 1 0 2 1"), "m.num:2: this is not a cell"),
        ("m.num", b"0 900 1 1 1 1", "over the limit"),
        ("m.num", b"", "no maze"),
    ],
)
def test_a_bad_maze_is_refused_with_the_cause(bench, name, content, words):
    with pytest.raises(InputError, match=words):
        maze_in(bench, name, content)


@pytest.mark.parametrize(("size", "width"), [((200, 100), 2), ((4000, 2000), 1)])
def test_a_floor_plans_dark_pixels_are_walls_however_thin(bench, size, width):
    plan(size, width).save(bench.folder / "p.png")
    world = f'[occupancy]\nimage = "p.png"\nscale = {4 / size[0]}\n{KHEPERA}sensor = [{{ kind = "lidar", beams = 4 }}]'
    wall = max(width * 4 / size[0], 0.004)
    assert robot_of(bench.start(world=world)).read_lidar() == pytest.approx([2 - wall, 1 - wall] * 2)


@pytest.mark.parametrize(
    ("keys", "shade", "words"),
    [
        ('image = "p.png"', 0, "needs a 'scale'"),
        ('file = "p.png"', 0, "Write image ="),
        ('image = "p.png"\nscale = 0.1', 0, "dark all over"),
        ('image = "p.png"\nscale = 0.1', 255, "no dark pixels"),
    ],
)
def test_a_bad_floor_plan_is_refused(bench, keys, shade, words):
    Image.new("L", (9, 9), shade).save(bench.folder / "p.png")
    with pytest.raises(InputError, match=words):
        bench.start(world=f"[occupancy]\n{keys}\n{KHEPERA}")


def test_the_grey_of_a_ros_map_is_unknown_whatever_its_threshold(bench):
    Image.fromarray(np.array([[254, 205]], np.uint8)).save(bench.folder / "m.pgm")
    bench.write("m.yaml", "image: m.pgm\nresolution: 1\norigin: [-0.5, -0.5, 0]\nfree_thresh: 0.25\n")
    walls = bench.start(world=f'[occupancy]\nfile = "m.yaml"\nunknown = "wall"\n{KHEPERA}').world.walls
    assert [wall.at for wall in walls] == [(1, 0)]


def test_a_race_on_a_map_may_leave_its_centre_line(bench):
    pen = ImageDraw.Draw(ring := Image.new("L", (120, 120), 0))
    pen.ellipse((5, 5, 115, 115), 255)
    pen.ellipse((33, 33, 87, 87), 0)
    ring.save(bench.folder / "ring.png")
    track = "[track]\npoints = [[4, 0], [3, 3], [0, 4], [-3, 3], [-4, 0], [-3, -3], [0, -4], [3, -3]]\nsmooth = true\n"
    race = '[[robot]]\nmodel = "car"\ncontroller = "follow_the_gap"\n[task]\nreferee = "circuit"\nparams.LAPS = 1\n'
    assert (
        finish(bench.start(world=f'[occupancy]\nimage = "ring.png"\nscale = 0.1\n{track}{race}')).outcome == "success"
    )


@pytest.mark.parametrize(("y", "reading"), [(0.3, 800), (-0.1, 800), (0.1, 300)])
def test_an_svg_is_a_track_at_the_size_that_it_states(bench, y, reading):
    bench.write("t.svg", DRAWING)
    robot = f'{KHEPERA}at = [0.9, {y}]\nsensor = [{{ kind = "reflectance" }}]'
    simulation = bench.start(world=f'[track]\nimage = "t.svg"\nscale = 0.01\n{robot}')
    assert (simulation.world.track.bounds, robot_of(simulation).read_floor_sensors()) == (
        pytest.approx((-1, -0.5, 1, 0.5)),
        [reading],
    )


@pytest.mark.parametrize(
    ("size", "width"),
    [
        ('width="2in" height="25.4mm"', 192),
        ('viewBox="0,0,80,40" width="100%"', 80),
        ('height="20" viewBox="0 0 8 4"', 40),
    ],
)
def test_an_svgs_size_may_be_given_in_any_way(bench, size, width):
    bench.write("t.svg", SVG.format(size, ""))
    picture = read_picture(bench.folder / "t.svg")
    assert np.multiply(picture.size, pixel_size(picture)) == pytest.approx((width, width / 2))


def test_an_svg_shows_an_embedded_picture_and_opens_no_other_file(bench):
    (black := bench.folder / "black.png").write_bytes(png_of(Image.new("L", (4, 4))))
    inner = base64.b64encode(SVG.format("", f'<image href="{black}" width="9" height="9"/>').encode()).decode()

    def is_drawn(element, before=""):
        bench.write("t.svg", before + SVG.format('width="9" height="1"', element))
        return read_picture(bench.folder / "t.svg").getpixel((9, 9))[3] > 0

    assert is_drawn(f'<image href="data:image/png;base64,{base64.b64encode(black.read_bytes()).decode()}"/>')
    for link in (black, "black.png", "#a", f"data:image/svg+xml;base64,{inner}", f"data:image/png;/../{black.name}"):
        for key in ("href", "xlink:href"):
            with pytest.raises(InputError, match="opens no other file"):
                is_drawn(f'<image {key}="{link}" width="9" height="9"/>')
    assert not is_drawn(f'<filter id="f"><feImage href="{black}"/></filter><rect width="9" height="9" fill="none" filter="url(#f)"/>')  # noqa: E501  # fmt: skip
    with pytest.raises(InputError, match="not a valid SVG"):
        is_drawn("&outside;", f'<!DOCTYPE svg [<!ENTITY outside SYSTEM "{black}">]>')


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (DRAWING[:-3], "t.svg:1: this is not a valid SVG"),
        ("<html/>", "not an SVG"),
        (SVG.format("", ""), "has no size"),
        (SVG.format("", "<g>" * 200 + "</g>" * 200), "over the limit"),
        (SVG.format("", "<g/>" * 50_001), "over the limit"),
    ],
    ids=range(5),
)
def test_a_bad_svg_is_refused_with_the_cause(bench, text, words):
    bench.write("t.svg", text)
    with pytest.raises(InputError, match=words):
        read_picture(bench.folder / "t.svg")


@pytest.mark.parametrize(
    ("name", "content", "tries"),
    [
        ("m.maz", BINARY, 100),
        ("m.num", NUMBERS, 100),
        ("t.svg", DRAWING.replace('"200" height="100"', '"200" height="10"').encode(), 40),
        ("p.png", png_of(plan((40, 20))), 60),
    ],
    ids=range(4),
)
def test_a_damaged_file_opens_or_is_refused(bench, name, content, tries):
    random, refused = Random(name), tries
    for _ in range(tries):
        at, length = random.randrange(len(content)), random.choice((0, 1, 1, 5))
        spoilt = random.choice((b"", b"-", b"9" * 12, b"e9", b"0", random.randbytes(1)))
        (file := bench.folder / name).write_bytes(content[:at] + spoilt + content[at + length :])
        with chdir(bench.folder), suppress(InputError):
            world_round(file).unlink()
            refused -= 1
    assert 0 < refused < tries


@pytest.mark.parametrize(
    ("name", "table"),
    [
        ("wall_pictures/cave.png", "[occupancy]"),
        ("drawings/gears_Gaps_2.svg", "[track]"),
        ("track_images/gears_Simple.png", "[track]"),
    ],
)
def test_a_sample_picture_is_taken_for_what_it_is(bench, samples, name, table):
    with chdir(bench.folder):
        world = world_round(samples / name)
        assert table in world.read_text()
        robot = finish(RunSetup(str(world), time_limit=3).start()).robots[0]
    assert (robot.distance > 0.2, robot.collisions) == (True, 0)
