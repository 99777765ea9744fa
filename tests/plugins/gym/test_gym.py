"""Levels as Gymnasium environments."""

import runpy
import warnings

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env
from scipy.spatial.transform import Rotation

import ghostplay
from ghostplay import GhostplayError, Part, Player
from ghostplay_gym import PolicyGenerator
from ghostplay_gym.actions import move
from support.maps import ROOT, stream, wall, write_map

ID = "ghostplay_gym:Ghostplay-v0"
STILL = np.zeros(18, np.float32)


def episode(environment, policy):
    """Each step's reward, and the last info."""
    observation, rewards, is_over = environment.reset(seed=0)[0], [], False
    while not is_over:
        observation, reward, is_over, _, info = environment.step(policy(observation))
        rewards.append(reward)
    return rewards, info


@pytest.mark.parametrize("game", [entry["name"] for entry in ghostplay.list_plugins()["games"]])
def test_every_game_passes_gymnasiums_check_with_no_warning(game):
    with warnings.catch_warnings(action="error"):
        check_env(gymnasium.make(ID, path=ghostplay.example(game)).unwrapped)


@pytest.mark.parametrize(("mode", "more"), [("sync", {}), ("async", {"context": "spawn"})])
def test_a_vector_of_environments_steps_and_starts_again(tmp_path, mode, more):
    path = write_map(tmp_path, stream(1, 2))
    environments = gymnasium.make_vec(ID, 2, mode, vector_kwargs=more, path=path, frames=60)
    assert environments.reset(seed=0)[0]["notes"].shape[:2] == (2, 4)
    ends = [environments.step(np.stack([STILL] * 2))[2].tolist() for _ in range(8)]
    environments.close()
    assert [True, True] in ends[:-1]


def test_the_observation_counts_down_to_the_coming_notes(easy):
    environment = gymnasium.make(ID, path=easy, frames=60, objects=3)
    assert not environment.reset()[0]["notes"].any()
    for _ in range(3):  # to 2.5 s, from the lead-in
        notes = environment.step(STILL)[0]["notes"]
    assert notes[:, :2].ravel() == pytest.approx([1, 0.5, 1, 1, 1, 1.5], abs=1e-4)


def test_standing_still_earns_nothing(easy):
    rewards, _ = episode(gymnasium.make(ID, path=easy, frames=30), lambda _: STILL)
    assert set(rewards) == {0}


def test_the_rewards_add_up_to_the_score(easy):
    def chop(observation):
        action = STILL.copy()
        is_due = observation["notes"][0, 0] and 0 < observation["notes"][0, 1] < 0.1
        action[15] = 0.4 if is_due else -0.6  # the right hand's pitch
        return action

    rewards, _ = episode(gymnasium.make(ID, path=easy), chop)
    score = ghostplay.play(easy, generator=PolicyGenerator(chop)).result.score
    assert score > 0
    assert sum(rewards) == score


def test_episodes_come_from_every_map(tmp_path):
    maps = [write_map(tmp_path / title, stream(1, 2), about={"title": title}) for title in ("One", "Two")]
    environment = gymnasium.make(ID, path=maps)
    assert {environment.reset(seed=seed)[1]["title"] for seed in range(10)} == {"One", "Two"}


def test_a_frame_shows_the_right_hand_where_the_action_puts_it(easy):
    def blue_column(action):
        environment = gymnasium.make(ID, path=easy, frames=30, render_mode="rgb_array")
        environment.reset()
        environment.step(action)
        _, columns = np.nonzero((environment.render() == (0x4D, 0xA3, 0xFF)).all(axis=-1))
        return columns.max()

    # The hand is 0.49 of 1.75 m to the right and 2.245 m from the camera, and its circle has a radius of 4 cm.
    assert blue_column(STILL + np.eye(18)[12]) == pytest.approx(240 + 300 * (0.49 * 1.75 + 0.04) / 2.245, abs=2)


def test_the_reward_is_the_weighted_terms_and_ducking_earns_it(tmp_path):
    path = write_map(tmp_path, stream(1, 2), obstacles=[wall(3, 2, 0, 4, row=2, height=3)])
    environment, duck = gymnasium.make(ID, path=path, weights={"obstacles": 2}), STILL - np.eye(18)[1]
    (upright, failed), (ducked, _) = (episode(environment, lambda _, action=one: action) for one in (STILL, duck))
    assert (min(upright) < 0, failed["passed"]) == (True, False)
    assert ducked == pytest.approx([2 * 0.05] * len(ducked))


def test_a_policy_plays_in_a_playtest_as_in_its_environment():
    def policy(observation):  # it ducks, and steps away from the side of the next laser
        return np.r_[-np.sign(observation["lasers"][0, 3]), -0.5 * observation["lasers"][0, 0], STILL[2:]]

    path, step = ghostplay.example("beams"), {"frames": 9, "objects": 2}
    _, info = episode(gymnasium.make(ID, path=path, level="Hard", **step), policy)
    run = ghostplay.play(path, level="Hard", generator=PolicyGenerator(policy, **step))
    assert 0 < run.result.accuracy == info["accuracy"] < 1


def test_no_action_moves_faster_or_farther_than_a_person():
    rng, command, player, now_s, pieces = np.random.default_rng(0), STILL, Player("tester"), 0, []
    for _ in range(300):
        command, motion = move(command, rng.choice([-9, 9], 18), player, now_s, 2)
        now_s, pieces = float(motion.times_s[-1]), [*pieces, motion]
    places = ghostplay.Motion.join(pieces).poses[..., :3]
    hands = places[:, Part.LEFT :] - places[:, :1]
    assert 60 * np.linalg.norm(np.diff(places[:, Part.HEAD], axis=0), axis=-1).max() == pytest.approx(2.7, abs=0.01)
    assert 60 * np.linalg.norm(np.diff(hands, axis=0), axis=-1).max() == pytest.approx(15, abs=0.01)
    assert np.linalg.norm(hands, axis=-1).max() < 1.6


def test_the_angles_are_roll_then_yaw_then_pitch():
    action = STILL.copy()
    action[15:] = 0.2, -0.5, 0.7
    turn = Rotation.from_euler("zyx", [0.7 * 90, -0.5 * 85, 0.2 * 150], degrees=True)
    assert move(STILL, action, Player("tester"), 0, 30)[1].poses[-1, Part.RIGHT, 3:] == pytest.approx(
        turn.as_quat(), abs=1e-5
    )


def test_a_wrong_argument_is_named(easy):
    for options, message in ({"weights": {"scor": 1}}, "no term 'scor'"), ({"level": "Easy"}, "unknown level"):
        with pytest.raises(GhostplayError, match=message):
            gymnasium.make(ID, path=easy, **options)


def test_the_example_trains_and_playtests(capsys):
    runpy.run_path(str(ROOT / "examples" / "train_policy.py"))["main"](512)
    assert [line.split("\t")[0] for line in capsys.readouterr().out.splitlines()] == ["standing still", "trained"]
