"""The planner's postural sway, and the habits that are sampled for each run."""

import numpy as np
import pytest

import ghostplay
from ghostplay import Part
from ghostplay_planner.planner import SwingPlanner
from support.maps import level_of, stream, write_map


@pytest.fixture
def play(tmp_path):
    """Return a function that plays a slow stream with the given planner settings."""
    level = level_of(write_map(tmp_path / "map", stream(2, 42, 0.8)))
    return lambda seed=0, **settings: ghostplay.play(level, generator=SwingPlanner(**settings), seed=seed)


def head_pitch_deg(run):
    return np.degrees(np.arcsin(ghostplay.axes_of(run.motion.poses[120:, Part.HEAD])[:, 2, 1]))


def test_the_head_sways_in_depth_and_pitch_by_a_human_amount(play):
    run = play(body_sway=1)
    assert run.motion.poses[120:, Part.HEAD, 2].std() == pytest.approx(0.02, abs=0.01)
    assert head_pitch_deg(run).std() == pytest.approx(2.5, abs=1)


def test_sway_costs_no_points(play):
    assert play(body_sway=2).result.accuracy == pytest.approx(play().result.accuracy, abs=0.01)


def test_with_flow_the_hands_do_not_stop_dead_between_swings(play):
    def tenth_percentile_speed_m_s(run):
        steps_m = np.linalg.norm(np.diff(run.motion.poses[180:-180, Part.RIGHT, :3], axis=0), axis=-1)
        return 60 * np.percentile(steps_m, 10)

    assert tenth_percentile_speed_m_s(play()) < 0.05
    assert tenth_percentile_speed_m_s(play(flow=0.9, body_sway=1)) > 0.15


def test_habits_vary_between_runs_only_with_a_style_spread(play):
    def pitch_sd_between_runs_deg(style_spread):
        return np.std([head_pitch_deg(play(seed, style_spread=style_spread)).mean() for seed in range(10)])

    assert pitch_sd_between_runs_deg(0) < 0.1
    assert pitch_sd_between_runs_deg(1) == pytest.approx(7, abs=3)
