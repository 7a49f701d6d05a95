"""Runs, keys and observations are those of the release. A change that is meant rewrites tests/saved/answers.json."""

import json
import shutil

import pytest

import answers

KNOWN = json.loads(answers.FILE.read_text(encoding="utf-8"))
same_arithmetic = pytest.mark.skipif(answers.arithmetic() != KNOWN["arithmetic"], reason="other floating-point results")


@same_arithmetic
@pytest.mark.parametrize("world", KNOWN["runs"])
def test_a_bundled_world_runs_as_released(world):
    assert answers.run_of(world) == KNOWN["runs"][world]


@same_arithmetic
@pytest.mark.parametrize("world", KNOWN["episodes"])
def test_gymnasium_observes_and_rewards_as_released(world):
    assert answers.episode_of(world) == KNOWN["episodes"][world]


@pytest.mark.parametrize("world", KNOWN["best keys"])
def test_a_stored_best_is_found(world):
    assert answers.best_key_of(world) == KNOWN["best keys"][world]


def test_stored_results_are_found(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert answers.result_keys() == KNOWN["result keys"]


@same_arithmetic
@pytest.mark.parametrize("name", ["recording-1", "recording-2", "recording-2-goal-rush", "recording-2-referee"])
def test_a_released_recording_verifies(bench, name):
    done = bench.cli("replay", str(answers.FILE.with_name(f"{name}.trundle")), "--verify")
    assert done.stdout.startswith("verified")


def test_released_results_are_reused_or_run_again(bench):
    for name, text in answers.OWN_FILES.items():
        (bench.folder / name).write_bytes(text.encode())
    shutil.copy(answers.FILE.with_name("results-1-released.jsonl"), bench.folder / "r.jsonl")
    worlds = ("kind.toml", "refereed.toml", "goal-rush")
    done = bench.cli("batch", *worlds, "-c", "bot.py", "--seeds", "0", "--time", "2", "--results", "r.jsonl", "--json")
    assert "Resuming" in done.stderr
    assert [result["outcome"] for result in json.loads(done.stdout)] == ["success", "done", "timeout"]
