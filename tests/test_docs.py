"""The manual's examples run."""

import re
from pathlib import Path

import pytest

import trundle
from conftest import advance, finish
from trundle._cli.check import check_files
from trundle._runs.setup import RunSetup

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


def test_the_tutorial_does_what_it_says(bench):
    page = ROOT / "docs/learning/tutorial.md"
    world = bench.write("first.toml", blocks(page, "toml")[0])
    outcomes = []
    for script in blocks(page, "python")[:3]:
        bench.write("first.py", script)
        outcomes.append(finish(RunSetup(world, time_limit=30).start()).outcome)
    assert outcomes == ["failure", "timeout", "success"]
    for speed in (0.05, 0.25, 0.3):  # the slider's ends, and the value given to --set
        assert finish(RunSetup(world, params={"SPEED": speed}).start()).outcome == "success"
    fields = [bench.cli("run", "obstacles", "-c", "first.py", "--seed", seed).returncode for seed in ("2", "13")]
    assert fields == [0, 1]
    assert bench.cli("new", "lap", "--world", "line").returncode == 0
    bench.write("lap.py", blocks(page, "python")[3])
    laps = [finish(RunSetup(str(bench.folder / "lap.toml"), params={"GAIN": gain}).start()) for gain in (0, 6)]
    assert [result.outcome for result in laps] == ["failure", "success"]


def test_the_game_tutorial_does_what_it_says(bench):
    page = ROOT / "docs/learning/games.md"
    world = bench.write("parking.toml", blocks(page, "toml")[0])
    first_rules, rules, ada, bo = blocks(page, "python")
    pupils = [bench.write("class/ada.py", ada), bench.write("class/bo.py", bo)]
    bench.write("rules.py", first_rules)
    assert [finish(RunSetup(world, pupil).start()).outcome for pupil in pupils] == ["success", "success"]
    bench.write("rules.py", rules)
    passes = [
        sum(finish(RunSetup(world, pupil, seed).start()).outcome == "success" for seed in range(20)) for pupil in pupils
    ]
    assert passes[0] == 20
    assert passes[1] <= 5


def test_the_page_on_layouts_gives_partial_credit(bench):
    page = ROOT / "docs/learning/layouts.md"
    world = bench.write("coins.toml", blocks(page, "toml")[0])
    assert len(Path(bench.write("coins.py", blocks(page, "python")[0])).read_text().splitlines()) <= 30
    results = [finish(RunSetup(world, seed=seed).start()) for seed in range(3)]
    assert [(result.outcome, result.points) for result in results] == [("success", 5)] * 3
    assert len({result.digest for result in results}) == 3
    assert 0 < finish(RunSetup(world, time_limit=8).start()).points < 5


def test_the_page_for_teachers_does_what_it_says(bench):
    page = ROOT / "docs/learning/teaching.md"
    bench.write("parking.toml", blocks(page, "toml")[0])
    names = ("rules.py", *(f"class/{name}/main.py" for name in ("ada", "bo", "cy")))
    for name, text in zip(names, blocks(page, "python"), strict=True):
        bench.write(name, text)
    assert bench.cli(*blocks(page, "sh")[0].split()[1:]).returncode == 0
    assert (bench.folder / "marks.csv").read_text() == blocks(page, "csv")[0]
    assert "(success, 10 points)" in bench.cli("replay", "feedback/ada.trundle", "--verify").stdout


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if page.stem not in ("tutorial", "games", "teaching", "layouts")],
    ids=lambda page: page.name,
)
def test_examples_load_and_run(bench, page):
    for text in blocks(page, "toml"):
        assert check_files([bench.write("example.toml", text)])
    for script in blocks(page, "python"):
        if "(robot" not in script and "Robot(" not in script:
            exec(script, {})  # a program that uses Trundle, not a controller
            continue
        # An example names its world if it needs a particular one.
        world = re.search(r'(?:# trundle play |world=")([\w-]+)', script)
        simulation = RunSetup(world[1] if world else "sandbox", bench.write("example.py", script)).start()
        assert advance(simulation, 2).halting_fault() is None


def test_all_that_a_referee_can_use_is_in_the_manual():
    page = (ROOT / "docs/reference/referees.md").read_text(encoding="utf-8")
    names = {
        name
        for face in (trundle.Game, trundle.Player, trundle.Layout)
        for name in dir(face)
        if not name.startswith("_")
    }
    assert [name for name in names if not re.search(rf"`{name}\b", page)] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / name if name else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_the_readme_lists_every_page():
    listed = re.findall(r"^\| \[.*?\]\((.*?)\)", PAGES[0].read_text(encoding="utf-8"), re.MULTILINE)
    assert sorted(ROOT / name for name in listed) == PAGES[1:]


@pytest.mark.parametrize("page", sorted((ROOT / "docs/worlds").glob("*.md")), ids=lambda page: page.name)
def test_a_worlds_page_opens_with_its_picture(page):
    assert re.match(r"# .*\n\n!\[", page.read_text(encoding="utf-8"))
