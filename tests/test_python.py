import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

import trundle
from conftest import finish
from trundle._runs.setup import RunSetup
from trundle._tasks import TASKS
from trundle.gym import TrundleEnv

WORLDS = {
    "reach_goal": "obstacles",
    "laps": "line",
    "visit_targets": "tiles",
    "goal_rush": "goal-rush",
    "collect_balls": "balls",
    "ball_duel": "ball-duel",
}


def test_stepping_from_python_gives_the_run_of_the_command_line():
    run = trundle.load("obstacles", seed=4)
    run.step(1.5)
    assert (run.time, run.is_over) == (1.5, False)
    assert run.run() == finish(RunSetup("obstacles", seed=4).start())
    assert len(run.picture(320, 200).getcolors(10**5)) > 50
    assert run._repr_png_().startswith(b"\x89PNG")
    with pytest.raises(trundle.InputError, match="Did you mean"):
        trundle.load("obstacle")


def test_a_program_can_drive_in_place_of_the_script():
    run = trundle.load("obstacles")
    robot = run.take_control()
    robot.drive(0.0, 1.0)
    run.step(1.0)
    assert run.poses[0] == pytest.approx((0, 0, 0.95), abs=0.01)
    assert robot.read_wheel_encoders()[1] > 0


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("task", TASKS)
def test_gymnasium_accepts_each_kind_of_task(task):
    env = gymnasium.make("Trundle-v0", world=WORLDS[task], render_mode="rgb_array")
    check_env(env.unwrapped)
    assert env.unwrapped.render().shape == (360, 480, 3)


def test_rewards_add_up_to_progress_and_the_end_is_told(bench):
    world = bench.write(
        "w.toml", '[[robot]]\nmodel = "khepera3"\n[task]\nkind = "reach_goal"\ngoal = [1, 0]\ntime_limit = 5'
    )
    for action, ending, total in (([1, 0], (True, False), 0.95 + 1), ([0, 0], (False, True), 0)):
        env, steps = TrundleEnv(world), []
        assert env.reset(seed=0)[0]["goal"].tolist() == [1, 0]
        while not steps or not any(steps[-1][2:4]):
            steps.append(env.step(np.array(action, np.float32)))
        assert steps[-1][2:4] == ending
        assert sum(step[1] for step in steps) == pytest.approx(total, abs=0.02)
