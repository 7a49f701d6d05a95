"""What holds for every file format: old files open, the schema is true, and no input gets past with a crash."""

import copy
import tomllib
from contextlib import suppress
from pathlib import Path

import msgspec
import pytest
import tomlkit
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from conftest import KHEPERA, advance, finish
from trundle._arduino.prepare import joined
from trundle._cli.options import parse_seeds
from trundle._core import limits
from trundle._core.errors import InputError
from trundle._files.bundled import bundled_names, bundled_path
from trundle._formats.maps.occupancy import read_ros_map
from trundle._formats.maps.tile_text import MapError, parse_tiles
from trundle._formats.tracks.track_table import read_track_table
from trundle._loading.schema import schema_text
from trundle._loading.world import load_world
from trundle._render.scene import snapshot
from trundle._runs.setup import RunSetup
from trundle._things.ball import Ball

SAVED = Path(__file__).parents[1] / "saved"
FILES = {name: tomllib.loads((SAVED / name).read_text()) for name in ("world-1.toml", "robot-1.toml")}


def test_a_world_and_a_robot_of_format_1_open_whole():
    simulation = RunSetup(str(SAVED / "world-1.toml")).start()
    world, model = simulation.world, simulation.world.robots[0].model
    assert (len(world.obstacles), len(world.things_of(Ball)), len(world.track.strokes), world.tiles.rows) == (
        4,
        3,
        2,
        ("#1#", "#S "),
    )
    assert (len(model.sensors), model.motor.lag, model.sensors[0].at, len(model.wiring.pins)) == (
        11,
        0.06,
        (0.09, 0),
        3,
    )
    assert finish(simulation).outcome == "success"


@pytest.mark.parametrize(("kind", "name"), [("worlds", "world"), ("models", "robot")])
def test_the_schema_is_current_and_true(kind, name):
    jsonschema = pytest.importorskip("jsonschema", exc_type=ImportError)  # its DLL does not load under Wine
    text = schema_text(kind == "worlds")
    assert (SAVED.parent.parent / f"assets/schema/{name}.schema.json").read_text() == text, "run: make schema"
    jsonschema.Draft7Validator.check_schema(schema := msgspec.json.decode(text))
    validator, saved = jsonschema.Draft7Validator(schema), FILES[f"{name}-1.toml"]
    for data in (saved, *(tomllib.loads(bundled_path(kind, each).read_text()) for each in bundled_names(kind))):
        validator.validate(data)
    wrong = (
        {"task": {"kind": "laps", "goal": [0, 0]}} if kind == "worlds" else {"sensor": [{"kind": "gyro", "beams": 3}]}
    )
    assert not validator.is_valid(saved | wrong)
    assert not validator.is_valid(saved | {"titel": ""})


def places(data, keys=()):
    for key, value in data.items() if isinstance(data, dict) else enumerate(data) if isinstance(data, list) else ():
        yield (*keys, key)
        yield from places(value, (*keys, key))


ODD_VALUES = [
    0,
    -1,
    1,
    1e-9,
    1e-300,
    1e300,
    10**30,
    9999,
    float("nan"),
    "",
    "x",
    "\0",
    True,
    [],
    [0, 0],
    [[]],
    {},
    [{}],
    None,
]


@settings(max_examples=300)
@given(st.sampled_from(list(places(FILES))[1:]), st.sampled_from(ODD_VALUES))
def test_any_one_odd_value_is_refused_clearly_or_runs(tmp_path_factory, keys, value):
    check_odd_value(tmp_path_factory.mktemp("odd"), keys, value)


def check_odd_value(folder, keys, value):
    files = parent = copy.deepcopy(FILES)
    for key in keys[:-1]:
        parent = parent[key]
    if len(keys) > 1 and value is None:
        del parent[keys[-1]]
    elif len(keys) > 1:
        parent[keys[-1]] = value
    for name, data in files.items():
        (folder / name).write_text(tomlkit.dumps(data))
    try:
        simulation = advance(RunSetup(str(folder / "world-1.toml")).start(), 0.1)
    except InputError as error:
        assert ".toml" in str(error) or ".py" in str(error)
    else:
        assert all(abs(number) < 1e5 for number in simulation.poses()[0])
        assert snapshot(simulation.scenery, simulation.frame(), (80, 60)).size == (80, 60)


@settings(max_examples=150)
@given(st.text("#S1 .x\t\n", max_size=40) | st.text("# ", min_size=180, max_size=200))
def test_a_tile_map_is_a_rectangle_that_keeps_every_wall_or_is_refused(text):
    with suppress(MapError):
        rows = parse_tiles(text)
        assert (len(set(map(len, rows))), "".join(rows).count("#")) == (1, text.count("#"))


@settings(max_examples=150)
@given(st.text('01.,;-e xy#"\t\n', max_size=40))
def test_a_table_gives_pairs_of_numbers_or_is_refused(tmp_path_factory, text):
    (path := tmp_path_factory.mktemp("table") / "t.csv").write_text(text)
    with suppress(InputError):
        assert 1 <= len(read_track_table(path).rows) <= text.count("\n") + 1


@given(
    st.lists(
        st.sampled_from(
            [
                "image: m.png",
                "resolution: 1",
                "origin: [0, 0, 0]",
                "origin: a",
                "- [",
                "mode: {a: b}",
                "negate: 2",
                "a: &a [*a]",
                "? [a]",
            ]
        )
    )
)
def test_a_ros_map_is_read_or_refused(tmp_path_factory, lines):
    folder = tmp_path_factory.mktemp("ros")
    Image.new("L", (2, 1)).save(folder / "m.png")
    (folder / "m.yaml").write_text("\n".join(["image: m.png", "resolution: 1", "origin: [0, 0, 0]", *lines]))
    with suppress(InputError):
        assert read_ros_map(folder / "m.yaml", False)[0].tolist() == [[True, True]]


@given(
    st.lists(
        st.sampled_from(["void f(int a)", "{", "}", ";", "/*", "*/", '"', "//", "\n", "#if A\n", "#endif\n", "x"]),
        max_size=15,
    )
)
def test_preparing_a_sketch_drops_none_of_it(words):
    text = " ".join(words)
    rest = iter(joined([("a.ino", text)]))
    assert all(char in rest for char in text)


@given(st.sets(st.integers(0, 99), min_size=1), st.text("0123456789-, ", max_size=8))
def test_seeds_are_read_or_refused(seeds, noise):
    assert parse_seeds(",".join(f"{seed}-{seed}" for seed in seeds), "--seeds") == list(seeds)
    with suppress(InputError):
        assert min(parse_seeds(noise, "--seeds")) >= 0


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("[arena]\nsize = [400, 300]", 4),
        ("[[obstacle]]\nbox = [40, 20]\nat = [100, 0]", 3),
        ("[track]\npoints = [[0, 0], [150, 0], [150, 100]]", 3),
        ('[task]\nkind = "reach_goal"\ngoal = [180, 100]', 5),
    ],
)
def test_lengths_that_look_like_centimetres_get_a_note(bench, text, line):
    (hint,) = bench.start(world=KHEPERA + text).world.hints
    assert f"world.toml:{line}: note: " in hint


def test_no_bundled_world_gets_a_note_and_a_refusal_carries_the_hint(bench):
    assert [name for name in bundled_names("worlds") if load_world(name).hints] == []
    for text in (
        "[[obstacle]]\nbox = [40, 20]",
        '[tiles]\nmap = "S"\nsize = 25',
        'sensor = [{ kind = "ir", at = [7, 2] }]',
    ):
        with pytest.raises(InputError, match="not centimetres"):
            bench.start(world=KHEPERA + text)


def test_past_a_limit_the_refusal_names_it(bench):
    Image.new("1", (8000, 8000)).save(bench.folder / "big.png")
    (bench.folder / "big.txt").write_bytes(b"#" * (limits.FILE_BYTES + 1))
    bench.write("wide.map", "type octile\nheight 9000\nwidth 9000\nmap\n.")
    for text, words in (
        ('[track]\nimage = "big.png"\nscale = 0.001', "50 million pixels"),
        ('[tiles]\nfile = "big.txt"', "20 MB"),
        ('[tiles]\nfile = "wide.map"', "4,500,000"),
        ('sensor = [{ kind = "lidar", beams = 10001 }]', "at most 10000"),
        (KHEPERA * limits.ROBOTS, "limit is 1000"),
    ):
        with pytest.raises(InputError, match=words):
            bench.start(world=KHEPERA + text)
