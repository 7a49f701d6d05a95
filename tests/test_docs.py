"""The manual's examples run."""

import re
from pathlib import Path

import pytest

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


@pytest.mark.parametrize("page", [page for page in PAGES if page.stem != "tutorial"], ids=lambda page: page.name)
def test_examples_load_and_run(bench, page):
    for text in blocks(page, "toml"):
        assert check_files([bench.write("example.toml", text)])
    for script in blocks(page, "python"):
        if "(robot" not in script:
            exec(script, {})  # a program that uses Trundle, not a controller
            continue
        # An example names its world in a comment if it needs a particular one.
        world = re.search(r"# trundle play (\S+)", script)
        simulation = RunSetup(world[1] if world else "sandbox", bench.write("example.py", script)).start()
        assert advance(simulation, 2).halting_fault() is None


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
