"""The floor's colour, mats and patches: a floor sensor sees what the eye sees."""

import pytest
from PIL import Image

import trundle
from conftest import robot_of

WHITE, BLACK = 300, 800  # a reflectance sensor's readings
QUARTERS = {(-0.5, 0.25): "black", (0.5, 0.25): "white", (-0.5, -0.25): "white", (0.5, -0.25): "red"}
MAT = '[arena]\nsize = [2, 1]\nwalls = false\nimage = "mat.png"\n'
DISC = "[[patch]]\ncircle = 0.3\n"


def robot_at(x, y):
    return f'[[robot]]\nmodel = "khepera3"\nat = [{x}, {y}]\nsensor = [{{ kind = "reflectance" }}]\n'


def reading(bench, floor, at=(0, 0)):
    return robot_of(bench.start("def step(robot): pass", floor + robot_at(*at))).read_floor_sensors()[0]


def picture(bench, floor):
    return trundle.load(bench.write("world.toml", floor + robot_at(0, 0))).picture(400, 300).convert("RGB")


def share_of(image, color):
    return {pixel: count for count, pixel in image.getcolors(1 << 24)}.get(color, 0) / (image.width * image.height)


@pytest.fixture
def mat(bench):
    """A square picture, so that it must be stretched to cover the arena."""
    image = Image.new("RGB", (40, 40))
    for (x, y), color in QUARTERS.items():
        left, top = 20 * (x > 0), 20 * (y < 0)
        image.paste(color, (left, top, left + 20, top + 20))
    image.save(bench.folder / "mat.png")


@pytest.mark.parametrize(("color", "expected"), [("white", WHITE), ("black", BLACK), ("#000000", BLACK)])
def test_a_sensor_sees_the_arenas_color(bench, color, expected):
    assert reading(bench, f'[arena]\ncolor = "{color}"\n') == pytest.approx(expected, abs=1)


def test_grey_reads_between_white_and_black(bench):
    assert WHITE + 200 < reading(bench, '[arena]\ncolor = "#808080"\n') < BLACK - 150


def test_the_arenas_color_is_drawn(bench):
    assert share_of(picture(bench, '[arena]\nsize = [2, 1]\ncolor = "#204060"\n'), (0x20, 0x40, 0x60)) > 0.3


def test_a_mat_covers_the_arena_with_north_at_the_top(bench, mat):
    black, white, also_white, red = (reading(bench, MAT, at) for at in QUARTERS)
    assert (black, white, also_white) == pytest.approx((BLACK, WHITE, WHITE), abs=1)
    assert WHITE + 100 < red < BLACK - 50
    assert reading(bench, MAT, (-0.98, 0.48)) == pytest.approx(BLACK, abs=1)
    assert reading(bench, MAT, (0, 0.25)) == pytest.approx((WHITE + BLACK) / 2, abs=60)


def test_the_floor_beyond_a_mat_is_bare(bench, mat):
    assert reading(bench, MAT, (-1.1, 0.25)) == pytest.approx(WHITE, abs=1)


def test_a_mat_is_drawn_the_way_that_it_is_sensed(bench, mat):
    image = picture(bench, MAT)
    assert image.getpixel((120, 110)) == pytest.approx((0, 0, 0), abs=5)
    assert image.getpixel((280, 190)) == pytest.approx((255, 0, 0), abs=5)


def test_a_patch_covers_the_mat_and_earlier_patches(bench, mat):
    white = '[[patch]]\nbox = [0.4, 0.4]\nat = [-0.5, 0.25]\ncolor = "white"\n'
    black = '[[patch]]\ncircle = 0.05\nat = [-0.5, 0.25]\ncolor = "black"\n'
    assert reading(bench, MAT + white + black, (-0.5, 0.25)) == pytest.approx(BLACK, abs=1)
    assert reading(bench, MAT + white + black, (-0.4, 0.25)) == pytest.approx(WHITE, abs=1)
    assert reading(bench, MAT + black + white, (-0.5, 0.25)) == pytest.approx(WHITE, abs=1)


def test_a_patch_with_no_friction_keeps_the_grip_of_the_floor_under_it(bench):
    def travel(floor):
        return bench.drive("drive(0.3)", 0.5, floor + robot_at(0, 0)).agents[0].chassis.pose.x

    ice, painted = DISC + "friction = 0.02\n", DISC + 'color = "black"\n'
    assert travel(painted) == pytest.approx(travel(""), abs=1e-4)
    assert travel(ice + painted) == pytest.approx(travel(ice), abs=1e-4)
    assert travel(ice) < travel("") / 2


@pytest.mark.parametrize("at", [(0, 0), (0.3, 0)])
@pytest.mark.parametrize(("color", "expected"), [("white", WHITE), ("black", BLACK)])
def test_no_sensor_sees_a_patch_with_no_color(bench, color, expected, at):
    assert reading(bench, f'[arena]\ncolor = "{color}"\n' + DISC, at) == pytest.approx(expected, abs=1)


@pytest.mark.parametrize("color", ["#000000", "#ffffff"])
def test_a_patch_with_no_color_is_drawn_as_an_outline(bench, color):
    floor = f'[arena]\nsize = [1, 1]\ncolor = "{color}"\n'
    rgb = tuple(bytes.fromhex(color[1:]))
    covered = share_of(picture(bench, floor), rgb) - share_of(picture(bench, floor + DISC), rgb)
    assert 0.003 < covered < 0.03


@pytest.mark.parametrize(
    ("arena", "message"),
    [
        ('color = "blak"', "black"),
        ('image = "mat.png"', "no size"),
        ('size = [2, 1]\nimage = "missing.png"', "missing.png"),
        ('size = [2, 1]\nimage = "world.toml"', "picture"),
    ],
)
def test_a_bad_floor_is_refused(bench, mat, arena, message):
    with pytest.raises(trundle.InputError, match=message):
        reading(bench, f"[arena]\n{arena}\n")
