"""Every lesson's starter fails and its solution passes, and from the fourth on, no fixed path does."""

import ast

import pytest

from conftest import finish
from lessons import SOLUTIONS, results
from plain_scripts import PLAIN
from trundle._cli.new import make_project
from trundle._core.errors import InputError
from trundle._files.bundled import bundled_names, bundled_path, locate
from trundle._loading.world import load_world
from trundle._runs.setup import RunSetup
from trundle._runs.workers.preview import SEEDS
from trundle._scripts.forms import is_plain

LESSONS = bundled_names("lessons")


def test_they_are_in_the_order_of_their_numbers():
    assert [f"lesson-{number}" for number in range(1, 11)] == LESSONS


@pytest.mark.parametrize("lesson", LESSONS)
def test_the_starter_fails_and_the_solution_passes(lesson):
    assert {result.outcome for result in results(lesson, None, SEEDS)} == {"failure"}
    assert {result.outcome for result in results(lesson, SOLUTIONS / f"{lesson}.py", SEEDS)} == {"success"}


@pytest.mark.parametrize("lesson", LESSONS)
def test_it_has_hints_rules_in_words_and_a_plain_starter_that_opens_it(lesson):
    package, world = RunSetup(lesson).pack()
    starter, rules = package.sources
    assert (bool(world.player_hints), world.hints, is_plain(starter)) == (True, (), True)
    assert ast.get_docstring(ast.parse(rules.text))
    assert f'Robot(world="{lesson}")' in starter.text


@pytest.mark.parametrize("lesson", LESSONS[3:])
def test_a_memorised_path_fails(bench, lesson):
    simulation, powers = RunSetup(lesson, str(SOLUTIONS / f"{lesson}.py")).start(), []
    while not simulation.is_over:
        simulation.step()
        powers.append(tuple(simulation.agents[0].connection.powers))
    script = f"{PLAIN}for both in {powers}:\n    robot.set_motor_power(*both)\n    robot.tick()"
    outcomes = [result.outcome for result in results(lesson, bench.write("by_heart.py", script), range(8))]
    assert outcomes[0] == "success"
    assert outcomes.count("success") <= 5


def test_a_users_own_world_of_that_name_comes_first(bench):
    assert locate("worlds", "lesson-1", bench.folder) == bundled_path("lessons", "lesson-1")
    own = bench.write("lesson-1.toml", "")
    assert str(locate("worlds", "lesson-1", bench.folder)) == own


def test_a_lesson_can_be_copied_with_its_rules(bench):
    make_project(str(bench.folder / "mine"), "lesson-4", has_referee=True)
    assert "robot = Robot()" in (bench.folder / "mine.py").read_text()
    assert (
        finish(RunSetup(str(bench.folder / "mine.toml"), str(SOLUTIONS / "lesson-4.py")).start()).outcome == "success"
    )


@pytest.mark.parametrize(("hint", "hints"), [('"one"', ("one",)), ('["one", "", "two"]', ("one", "two")), ("[]", ())])
def test_a_hint_is_one_text_or_a_list(bench, hint, hints):
    assert load_world(bench.write("w.toml", f'hint = {hint}\n[[robot]]\nmodel = "khepera3"')).player_hints == hints


def test_a_hint_that_is_no_text_is_refused_with_its_line(bench):
    with pytest.raises(InputError, match=r"w\.toml:1: .*'hint'"):
        load_world(bench.write("w.toml", 'hint = 3\n[[robot]]\nmodel = "khepera3"'))
