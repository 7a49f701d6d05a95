import codecs
import os
from dataclasses import replace
from pathlib import Path

import pytest

from conftest import KHEPERA
from trundle._core.errors import InputError
from trundle._core.geometry import Pose
from trundle._editing import edits
from trundle._editing.draft import Draft
from trundle._files.bundled import bundled_names, bundled_path
from trundle._runs.setup import RunSetup
from trundle._runs.write_back import WriteBack

SCRIPT = """\
import trundle
from trundle import param
é = "é"; GAIN = param(  5,  # why not
    0, 9)
SIDE: str = trundle.param(default='left', choices=["left", "right"])  # 5
KEPT = param(1 / 2, 0, 1)
def step(robot): pass
"""


def write(setup, index=0, **values):
    return WriteBack(setup, Draft(setup.pack()[1].path), index).write(values, {}, {})


@pytest.mark.parametrize(
    ("encoding", "mark"),
    [("utf-8", b""), ("utf-8", codecs.BOM_UTF8), ("utf-16-be", codecs.BOM_UTF16_BE), ("cp1252", b"")],
)
def test_writing_values_back_changes_nothing_else(bench, encoding, mark):
    path = bench.folder / "s.py"
    path.write_bytes(mark + SCRIPT.replace("\n", "\r\n", 3).encode(encoding))
    original = path.read_bytes()
    (written,) = write(RunSetup(bench.write("w.toml", KHEPERA), str(path)), GAIN=2.5, SIDE="right").files
    assert (written.target, written.backup.read_bytes()) == (path, original)
    wanted = SCRIPT.replace("(  5,", "(  2.5,").replace("='left'", '="right"').replace("\n", "\r\n", 3)
    assert path.read_bytes() == mark + wanted.encode(encoding)


def test_bundled_files_are_copied_not_written(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert [file.target for file in write(RunSetup("obstacles"), KP=7.0).files] == [Path("my_hybrid.py")]
    assert "KP = param(5.0," in bundled_path("controllers", "hybrid").read_text()
    draft = Draft(bundled_path("worlds", "line"))
    draft.change(draft.text + "# mine\n")
    assert (draft.save().target, draft.is_changed) == (Path("my-line.toml"), False)
    assert Path("my-line.toml").read_text().endswith("# mine\n")


def layout(world):
    things = [
        *(o.corners[0] for o in (*world.walls, *world.obstacles)),
        *(ball.at for ball in world.movables),
        world.goal or (0, 0),
    ]
    return [value for point in things for value in point] + [world.track.length if world.track else 0]


@pytest.mark.parametrize("name", [*bundled_names("worlds"), "random tiles"])
def test_an_edit_keeps_the_comments_and_what_the_seed_made(bench, name):
    if name == "random tiles":
        name = bench.write("w.toml", f"# Mine.\n[tiles]\nrandom = {{}}\n{KHEPERA}")
    setup = RunSetup(name, seed=3)
    world = setup.pack()[1]
    if world.robots[0].is_scattered:
        pytest.skip("a scattered robot has no handle to drag")
    text = world.path.read_text()
    robot = next(handle for handle in edits.handles_of(text, world) if handle.kind == "robot")
    pose = Pose(robot.pose.x + 0.01, robot.pose.y, robot.pose.heading + 0.1)
    edited = edits.moved(text, world, robot, pose)
    after = replace(setup, draft=edited, seed=99).pack()[1]
    assert after.robots[0].start == pytest.approx(pose, abs=1e-3)
    assert layout(after) == pytest.approx(layout(world), abs=2e-3)
    comments = [line[line.index("# ") :] for line in text.splitlines() if "# " in line and not line.startswith("#  ")]
    assert [comment for comment in comments if comment not in edited] == []


def test_inline_tables_are_edited_too(bench):
    text = 'obstacle = [{ circle = 0.1, at = [1, 0] }]  # one\nrobot = [{ model = "khepera3" }]\n'
    setup = RunSetup(bench.write("w.toml", text))
    world = setup.pack()[1]
    text = edits.moved(text, world, edits.handles_of(text, world)[1], Pose(2, 0))
    text = edits.with_table(text, world, "obstacle", {"circle": 0.2, "at": [0, 1]})
    assert [obstacle.at for obstacle in replace(setup, draft=text).pack()[1].obstacles] == [(2, 0), (0, 1)]
    with pytest.raises(InputError, match="no robot"):
        replace(setup, draft=edits.without(text, world, edits.handles_of(text, world)[0])).pack()


def test_neither_a_draft_nor_what_an_editor_saved_over_it_is_lost(tmp_path):
    (path := tmp_path / "w.toml").write_text("# first\n")
    draft = Draft(path)
    draft.change("# drawn\n")
    path.write_text("# typed\n")
    draft.adopt_file()
    assert (draft.text, draft.unsaved) == ("# typed\n", ["# drawn\n"])
    draft.undo()
    assert draft.save().backup.read_text() == "# typed\n"
    assert (path.read_text(), draft.unsaved) == ("# drawn\n", [])
    draft.change("# again\n")
    assert draft.save().backup is None  # nothing typed is overwritten
    path.write_text("# typed a moment ago\n")
    with pytest.raises(InputError, match="has changed since"):
        draft.save()


SCATTERED = f"""\
#:schema world.json
# The pillar.
[[obstacle]]
circle = 0.1
at = [0.6, 0.6]
# It is hollow.

# ---- Who plays ----

# Our hero.
{KHEPERA}
# An hour of typing.
[[obstacle]]
box = [0.1, 0.1]
at = [1.0, -0.5]
"""


def test_tables_stay_where_they_were_typed_and_are_deleted_with_their_own_comments(bench):
    world = RunSetup(bench.write("w.toml", SCATTERED)).pack()[1]
    _, box, pillar = edits.handles_of(SCATTERED, world)
    assert edits.moved(SCATTERED, world, box, Pose(2, 0)) == SCATTERED.replace("1.0, -0.5", "2.0, 0.0")
    assert edits.without(SCATTERED, world, box) == SCATTERED.partition("\n# An hour")[0]
    assert edits.without(SCATTERED, world, pillar) == "#:schema world.json\n" + SCATTERED[SCATTERED.index("# ----") :]
    added = edits.with_table(SCATTERED, world, "obstacle", {"circle": 0.2, "at": [0.0, 1.0]})
    assert added == SCATTERED + "\n[[obstacle]]\ncircle = 0.2\nat = [0.0, 1.0]\n"


def test_a_tile_map_is_never_taken_for_a_comment(bench):
    tiles = '[tiles]\nmap = """\n#####\n#S..#\n#####"""\n'
    text = f"{KHEPERA}{tiles}[[obstacle]]\ncircle = 0.01\nat = [0.0, 0.0]\n"
    world = RunSetup(bench.write("w.toml", text)).pack()[1]
    assert edits.without(text, world, edits.handles_of(text, world)[-1]) == KHEPERA + tiles


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (
            "if 1:\n  V = param(1, 0, 9)\nelse:\n  V = param(2, 0, 3)",
            "if 1:\n  V = param(7.0, 0, 9)\nelse:\n  V = param(2, 0, 3)",
        ),
        ("V = param(1, 0, 3) if 0 else param(2, 0, 9)", "V = param(1, 0, 3) if 0 else param(7.0, 0, 9)"),
        ("p = param\nV = 2 * p(min(1, 2), *(0, 9))", "p = param\nV = 2 * p(7.0, *(0, 9))"),
        ("V = param(low=0, high=9, default=(\n  1\n))", "V = param(low=0, high=9, default=(\n  7.0\n))"),
        ("V = param(*(1, 0, 9))", None),
        ("V = param(**dict(default=1, low=0, high=9))", None),
        ("V = param(X := 1, 0, 9)\nW = X", None),
        ("import functools\nV = functools.partial(param, 1)(0, 9)", None),
    ],
)
def test_only_the_call_that_ran_is_changed_or_else_the_place_is_named(bench, before, after):
    whole = "from trundle import param\n{}\ndef step(robot): pass\n".format
    script = Path(bench.write("s.py", whole(before)))
    setup = RunSetup(bench.write("w.toml", KHEPERA), str(script))
    if after:
        write(setup, V=7.0)
    else:
        with pytest.raises(InputError, match=r"(?s)nothing was written.*V = 7.0  as the default at .*s.py:[23]"):
            write(setup, V=7.0)
        assert not list(bench.folder.glob("*.bak"))
    assert script.read_text() == whole(after or before)


def test_a_value_goes_to_the_file_that_it_came_from_and_all_files_change_or_none(bench, monkeypatch):
    helper = Path(bench.write("gains.py", "from trundle import param\nA = param(1, 0, 9)\nB = param(1, 0, 9)\n"))
    bench.write("s.py", "import gains\ndef step(robot): pass\n")
    world = Path(bench.write("w.toml", f'{KHEPERA}controller = "s.py"\nparams = {{ B = 2 }}  # mine\n'))
    before = {file: file.read_text() for file in bench.folder.iterdir()}

    def replace_unless_world(draft, target, usual=os.replace):
        if Path(target) == world:
            raise PermissionError
        usual(draft, target)

    with monkeypatch.context() as patch, pytest.raises(InputError, match="open in another program"):
        patch.setattr(os, "replace", replace_unless_world)
        write(RunSetup(str(world)), A=3.0, B=4.0)
    assert {file: file.read_text() for file in bench.folder.iterdir()} == before
    write(RunSetup(str(world)), A=3.0, B=4.0)
    assert helper.read_text() == before[helper].replace("A = param(1", "A = param(3.0")
    assert world.read_text() == before[world].replace("B = 2", "B = 4.0")


@pytest.mark.parametrize("name", bundled_names("worlds"))
def test_every_bundled_scripts_values_are_kept_in_copies_that_give_them(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    package, world = RunSetup(name).pack()
    for index in {0, len(package.sources) - 1}:
        if (source := package.sources[index]) and "param(" in source.text:
            back = WriteBack(RunSetup(name), Draft(world.path), index)
            values = {
                p.name: p.choices[-1] if p.choices else (p.default + p.high) / 2 for p in back.script.declared.values()
            }
            setup = replace(back.write(values, {}, {}).setup, draft=None)
            assert setup.start(is_dry=True).scripts[index].params == values
