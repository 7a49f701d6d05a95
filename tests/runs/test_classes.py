"""A class as it arrives, and what goes back."""

import csv
import json
import os
import re
import zipfile
from contextlib import closing
from pathlib import Path

import pytest

from a_class import CLASS, PARKS, RULES, WORLD, write_class, zipped
from conftest import Bench
from trundle._core import limits
from trundle._core.errors import InputError
from trundle._core.inputs import ScriptSource
from trundle._runs.batch.submissions import Inbox
from trundle._scripts.forms import role_of


def gradebook(bench, *options, name="g.csv"):
    done = bench.cli("batch", "w.toml", *options, "--gradebook", name)
    assert done.returncode == 0, done.stderr
    return list(csv.DictReader((bench.folder / name).read_text("utf-8-sig").splitlines())), done


@pytest.fixture(scope="module")
def marked(tmp_path_factory):
    write_class(folder := tmp_path_factory.mktemp("marked"))
    bench = Bench(folder)
    return bench, *gradebook(bench, "-c", "class", "--seeds", "0-1", "--jobs", "1", "--feedback", "back")


def test_thirty_get_the_marks_that_were_worked_out(marked):
    bench, rows, done = marked
    found = {
        row["submission"]: (float(row["points"]), int(row["successes"]) / 2, int(row["errors"]) / 2) for row in rows
    }
    assert found == {name.replace("=", "'="): tuple(marks) for name, (_, *marks) in CLASS.items()}
    assert list(rows[0]) == ["submission", "id", "world", "points", "successes", "runs", "errors", "note"]
    notes = {row["submission"]: row["note"] for row in rows}
    assert notes["Eli"].startswith("main.py:1: stpe() is never called")
    assert "first.py, second.py" in notes["Sue"]
    assert "time.sleep" in notes["Vic"]
    assert "robot.py was run" in notes["Dee"]
    assert all(row["note"] for row in rows if row["errors"] != "0")
    ranks = {line.split()[1].split("_")[0][6:]: line.split()[0] for line in done.stdout.splitlines()[2:32]}
    assert (ranks["Pam"], ranks["Quo"], ranks["Cal"], ranks["Ned"], ranks["Fay"]) == ("9", "9", "20", "21", "21")
    assert not list(bench.folder.rglob("ran.txt"))


def test_the_zip_gives_the_same_gradebook_on_more_cores(marked):
    bench, *_ = marked
    gradebook(bench, "-c", "class.zip", "--seeds", "1,0", "--jobs", "3", name="z.csv")
    assert (bench.folder / "z.csv").read_bytes() == (bench.folder / "g.csv").read_bytes()


def test_a_page_explains_a_mark_and_names_nobody_else(marked):
    bench, *_ = marked
    pages = {path.stem: path.read_text("utf-8") for path in (bench.folder / "back").glob("*.html")}
    assert pages.keys() == CLASS.keys()
    for name, page in pages.items():
        words = page.partition("base64,")[0] + page.rpartition('"><figcaption')[2]
        assert [other for other in CLASS if other != name and re.search(rf"{other}(?![a-z])", words)] == []
    for words in ("7 points", "ZeroDivisionError", "It found the bay.", "nearly", "data:image/png", "Pam.trundle"):
        assert words in pages["Pam"]
    assert "Your worst run: seed 1" in pages["Dee"]
    assert "It hit a wall. (1 of 2 runs)" in pages["Dee"]
    assert "only essay.docx" in pages["Fay"]


@pytest.mark.parametrize(("name", "result"), [("Lou", "success, 10 points"), ("Pam", "error, 7 points")])
def test_a_student_can_check_the_mark_on_their_own_machine(marked, bench, name, result):
    (bench.folder / "r").write_bytes((marked[0].folder / "back" / f"{name}.trundle").read_bytes())
    assert f"and so is the result ({result})" in bench.cli("replay", "r", "--verify").stdout


def found_in(bench, files, entry="class", main=None):
    for name, content in files.items():
        Path(bench.write(name, "")).write_bytes(content.encode() if isinstance(content, str) else content)
    inbox = Inbox(main)
    found = inbox.submissions_in([str(bench.folder / entry)])
    inbox.close()
    return [(each.name, Path(each.file).name or each.remark) for each in found]


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({"a.py": PARKS, "b.pdf": "", "a.pdf": "", "README.md": ""}, [("a", "a.py"), ("b", "b.pdf is not a script")]),
        ({"a/old/main.py": PARKS, "a/main.py": PARKS}, [("a", "main.py")]),
        ({"a/x/main.py": PARKS, "a/y/main.py": PARKS}, [("a", "x/main.py, y/main.py")]),
        ({"a/bot.py": "def step(robot:", "a/example.py": PARKS}, [("a", "bot.py, example.py")]),
        ({"a/bot.py": "def stpe(robot): 1", "a/example.py": PARKS}, [("a", "bot.py, example.py")]),
        ({"a/bot.py": PARKS, "a/rules.py": RULES, "a/sums.py": "step = 0.1"}, [("a", "bot.py")]),
        ({"a/bot.py": "from base import step", "a/base.py": PARKS}, [("a", "bot.py")]),
        ({"a/example.py": PARKS, "a/w.zip": zipped({"main.py": PARKS})}, [("a", "main.py")]),
        ({"a/example.py": PARKS, "a/w.zip": b"PK"}, [("a", "is damaged")]),
        ({"a/main.py": PARKS, "a/backup.zip": b"PK"}, [("a", "main.py")]),
        ({"a.zip": zipped({"w\\main.py": PARKS})}, [("a", "main.py")]),
        ({"a.py": "import lib.k\n" + PARKS, "lib/k.py": "K = 1", "venv/x.py": ""}, [("a", "a.py")]),
        ({"a/.DS_Store": ""}, [("a", "there is no script")]),
        ({"a/a.ino": "", "a/main.py": "import serial"}, [("a", "a.ino")]),
        ({"a/a.ino": "", "a/bot.py": PARKS}, [("a", "a.ino"), ("a", "bot.py")]),
        (
            {
                "A B_1_assignsubmission_file_main.py": "from go import step",
                "A B_1_assignsubmission_file_go.py": PARKS,
                "A B_1_assignsubmission_onlinetext_/onlinetext.html": "",
                "C_2_assignsubmission_onlinetext/onlinetext.html": "",
            },
            [("A B", "main.py"), ("C", "only onlinetext.html")],
        ),
        (
            {
                "ada_1001_5001_main-1.py": "from go import step",
                "ada_1001_5002_go.py": PARKS,
                "bo_LATE_1002_5003_lab.zip": zipped({"main.py": PARKS}),
                "bo_LATE_1002_5004_report.pdf": "",
                "cy_1003_text.html": "",
            },
            [("ada", "main.py"), ("bo", "main.py"), ("cy", "there is no script")],
        ),
        (
            {"lab_2024_001_a.py": PARKS, "lab_2024_002_b.py": PARKS},
            [("lab_2024_001_a", "a.py"), ("lab_2024_002_b", "b.py")],
        ),
        (
            {"Lab 1_ada_attempt_2026-01-02-03-04-05.txt": "", "Lab 1_ada_attempt_2026-01-02-03-04-05_main.py": PARKS},
            [("ada", "main.py")],
        ),
        (
            {"all.zip": zipped({f"{n}_1_assignsubmission_file_/main.py": PARKS for n in "ab"})},
            [("a", "main"), ("b", "main")],
        ),
        ({"a/main.py": PARKS, "back/a.html": "", "back/a.trundle": ""}, [("a", "main.py")]),
    ],
)
def test_which_file_is_marked(bench, files, expected):
    found = found_in(bench, {f"class/{name}": content for name, content in files.items()})
    assert [name for name, _ in found] == [name for name, _ in expected]
    assert [answer for (_, answer), (_, words) in zip(found, expected, strict=True) if words not in answer] == []
    content = zipped({f"class/{name}": content for name, content in files.items()})
    assert found_in(bench, {"class.zip": content}, "class.zip") == found


@pytest.mark.parametrize(
    ("files", "names"),
    [("a/main.py a/bot.py", "a"), ("a/src/bot.py", "a"), ("Week 3/a/bot.py|Week 3/b.py", "a b"), ("a.py b.py", "a b")],
)
def test_a_zips_one_folder_is_the_class_or_its_one_student(bench, files, names):
    content = zipped(dict.fromkeys(files.split("|" if "|" in files else " "), PARKS))
    assert [name for name, _ in found_in(bench, {"all.zip": content}, "all.zip")] == names.split()


def test_another_main_file_can_be_named(bench):
    files = {"class/a/main.py": PARKS, "class/a/Lab2.py": PARKS}
    assert found_in(bench, files, main="lab2") == [("a", "Lab2.py")]


@pytest.mark.parametrize(
    ("text", "role"),
    [
        ("step = Brain().step", "controller"),
        ("from brain import think as run", "controller"),
        ("try:\n    def step(r): pass\nfinally: pass", "controller"),
        ("from trundle import Robot\nrobot = Robot()", "controller"),
        ("from subprocess import run\nstep = 2", "helper"),
        ('"""\ndef step(robot):\n"""', "helper"),
        ("def step(game): pass", "referee"),
    ],
)
def test_what_is_a_controller(text, role):
    assert role_of(ScriptSource("main.py", text)) == role


def nested(depth):
    return zipped({"in.zip": nested(depth - 1)}) if depth else zipped({"main.py": PARKS})


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (zipped({"../../out.py": PARKS}), "outside its folder"),
        (zipped({"a\\..\\..\\out.py": PARKS}), "outside its folder"),
        (zipped({"/tmp/out.py": PARKS}), "outside its folder"),
        (zipped({"C:/out.py": PARKS}), "outside its folder"),
        (zipped({"main.py": " " * 2_000_000}), "limit of 1 MB"),
        (zipped({f"{number}.txt": "" for number in range(51)}), "50 files"),
        (zipped({"main.py": PARKS})[:-30], "is damaged"),
        (zipped({"a": "", "a/main.py": PARKS}), "cannot be unpacked"),
    ],
    ids=range(8),
)
def test_a_bad_zip_costs_its_owner_or_is_refused(bench, monkeypatch, content, words):
    for name, value in {"BYTES": 1_000_000, "FILES": 50}.items():
        monkeypatch.setattr(limits, f"ZIP_{name}", value)
        monkeypatch.setattr(limits, f"SUBMISSION_{name}", value)
    (_, said), good = found_in(bench, {"class/a.zip": content, "class/b.zip": nested(2)})
    assert (words in said, good) == (True, ("b", "main.py"))
    with pytest.raises(InputError, match=words):
        found_in(bench, {}, "class/a.zip")
    assert not list(bench.folder.parent.rglob("out.py"))


def test_zips_may_not_nest_for_ever_nor_hold_a_link(bench):
    assert "3 zips within zips" in found_in(bench, {"class/a.zip": nested(3)})[0][1]
    with zipfile.ZipFile(bench.folder / "link.zip", "w") as archive:
        link = zipfile.ZipInfo("a/up")
        link.external_attr = 0o120777 << 16
        archive.writestr(link, str(bench.folder))
        archive.writestr("a/up/out.py", PARKS)
    with pytest.raises(InputError, match="cannot be unpacked"):
        found_in(bench, {}, "link.zip")
    assert not (bench.folder / "out.py").exists()


READINGS = [
    "open('v.txt').read()",
    "open('V.TXT').read()",
    "Path(__file__).with_name('v' + '.txt').read_text()",
    "open(os.path.join(os.getcwd(), 'v' + '.txt')).read()",
    "open(glob.glob('v.*')[0]).read()",
    "0.2 * os.path.exists('v' + '.txt') * (not os.path.exists('w' + '.txt'))",
    "open('../' + 'up.txt').read()",
    "open('data\\\\' + 'x.txt').read()",
    "open('teach' + 'ers.txt').read()",
    "(open('v.txt', 'a').write('0'), open('v.txt').read())[1]",
    "(sys.path.append('lib'), __import__('k' + 'k').V)[1]",
]


def test_a_submission_reads_its_own_files_and_then_the_teachers_and_changes_neither(bench):
    bench.write("w.toml", WORLD), bench.write("rules.py", RULES + "open('v.txt')")
    bench.write("v.txt", "0"), bench.write("teachers.txt", "0.2")
    for number, reading in enumerate(READINGS):
        script = f"import glob, os, sys\nfrom pathlib import Path\nV = float({reading})\n" + PARKS.replace("0.2", "V")
        bench.write(f"class/{number}/src/main.py", script)
        for name in ("src/v.txt", "up.txt", "src/data/x.txt"):
            bench.write(f"class/{number}/{name}", "0.2")
        bench.write(f"class/{number}/src/lib/kk/__init__.py", "V = 0.2")
    options = ("-c", "class", "--seeds", "0", "--results", "r.jsonl")
    rows, _ = gradebook(bench, *options, "--feedback", "back")
    assert [(row["points"], row["note"]) for row in rows] == [("10", "")] * len(READINGS)
    assert {path.read_text() for path in bench.folder.glob("class/*/src/v.txt")} == {"0.2"}
    bench.write("class/2/src/v.txt", "0")
    rows, done = gradebook(bench, *options)
    assert f"{len(READINGS) - 1} of {len(READINGS)} runs are already done" in done.stderr
    assert [row["submission"] for row in rows if row["points"] != "10"] == ["2"]
    elsewhere = Bench(bench.folder / "back")
    for number in (2, 4, 5, 6, 8, 10):
        assert elsewhere.cli("replay", f"{number}.trundle", "--verify").returncode == 0


def test_a_zips_results_are_reused_and_no_output_replaces_an_input(bench):
    bench.write("w.toml", WORLD), bench.write("rules.py", RULES)
    (bench.folder / "c.zip").write_bytes(zipped({"a/main.py": "open('v.txt')\n" + PARKS, "a/v.txt": "", "b.py": PARKS}))
    options = ("batch", "w.toml", "-c", "c.zip", "--seeds", "0", "--results", "r.jsonl", "--json")
    assert json.loads(bench.cli(*options).stdout)[0]["controller"] == os.path.join("c.zip", "a", "main.py")
    assert "2 of 2 runs are already done" in bench.cli(*options).stderr
    for name in ("c.zip", "rules.py", "w.toml"):
        assert "was left alone" in bench.cli(*options, "--gradebook", name).stderr


def test_the_teacher_is_told_of_every_doubt_and_nothing_stale_is_handed_back(bench):
    bench.write("w.toml", WORLD)
    bench.write("rules.py", RULES)
    files = [
        "a/lab.py",
        "a/backup/main.py",
        "b/main.py",
        "b/main (1).py",
        "c/main.py",
        "c/example.py",
        "d/main.py",
        "e.txt",
    ]
    for name in (*(f"class/{file}" for file in files), "late/d/main.py"):
        bench.write(name, PARKS)
    command = ("batch", "w.toml", "--seeds", "0", "--gradebook", "m.csv", "--feedback", "back", "-c", "class")
    assert "not taken for submissions: e.txt" in bench.cli(*command, "-c", "late").stderr
    with (bench.folder / "m.csv").open() as stream:
        a, b, c, d, late = (row["note"] for row in csv.DictReader(stream))
    assert ("backup/main.py was run" in a, "lab.py" in a, "main (1).py" in b, c) == (True, True, True, "")
    assert (d.endswith(str(Path("class/d"))), late.endswith(str(Path("late/d")))) == (True, True)
    (bench.folder / "class/c/main.py").write_bytes(b"\0")
    assert "not of this marking: d (class_d).html" in bench.cli(*command).stderr
    assert not (bench.folder / "back/c.trundle").exists()


def submissions(bench, files, entry="class"):
    found_in(bench, files, entry)
    with closing(Inbox()) as inbox:
        found = inbox.submissions_in([str(bench.folder / entry)])
        return [(each.name, Path(each.file).read_text(), each.remark) for each in found]


def test_blackboards_names_may_hold_underscores_and_its_last_attempt_is_marked(bench):
    attempts = {("bo_li", 1): "# 1", ("cy_li", 2): "# 2", ("dan", 3): "# 3", ("dan", 4): "# 4"}
    files = {
        f"class/Lab_1_{name}_attempt_2026-10-0{day}-10-00-00_main.py": text for (name, day), text in attempts.items()
    }
    last = "there are 2 attempts. The last, of 2026-10-04-10-00-00, was marked."
    assert submissions(bench, files) == [("bo_li", "# 1", ""), ("cy_li", "# 2", ""), ("dan", "# 4", last)]


def test_a_zip_of_one_program_is_one_submission(bench):
    late = zipped({"main.py": "import helper", "helper.py": PARKS, "notes.txt": ""})
    assert submissions(bench, {"dan.zip": late}, "dan.zip") == [("dan", "import helper", "")]


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"ann/v1/main.py": PARKS, "ann/final/park.py": PARKS}, "not final/park.py"),
        ({"ada.py": PARKS, "bo.py": "from ada import *"}, "it imports ada.py"),
    ],
)
def test_work_that_may_be_somebody_elses_or_the_wrong_one_gets_a_note(bench, files, words):
    assert words in submissions(bench, {f"class/{name}": text for name, text in files.items()})[-1][2]


def test_a_submission_cannot_come_upon_the_gradebook(bench):
    for name, text in {
        "w.toml": WORLD,
        "rules.py": RULES,
        "g.csv": "secret",
        "class/a/main.py": "open('g.' + 'csv')\n" + PARKS,
    }.items():
        bench.write(name, text)
    assert "FileNotFoundError" in gradebook(bench, "-c", "class", "--seeds", "0")[0][0]["note"]
