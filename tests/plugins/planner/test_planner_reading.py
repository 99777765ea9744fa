"""How the planner reads targets: at a limited speed, with a beginner's mistakes, and round curves."""

import numpy as np
import pytest

import ghostplay
from ghostplay import Judgement, Part
from ghostplay_planner.planner import SwingPlanner
from support.maps import ANY, BLUE, DOWN, DOWN_LEFT, RED, UP, UP_RIGHT, bomb, level_of, note, stream, write_map

# The (column, row) cells round the edge of the grid.
RING = (1, 0), (0, 0), (0, 1), (0, 2), (1, 2), (2, 2), (3, 2), (3, 1), (3, 0), (2, 0)


@pytest.fixture
def failure_rates(tmp_path):
    """Return a function that gives each note's rate of misses and bad cuts, with only the settings' errors."""

    def measure(notes, runs=8, bombs=(), **settings):
        level = level_of(write_map(tmp_path / "map", notes, bombNotes=list(bombs)))
        results = [ghostplay.play(level, generator=SwingPlanner(**settings), seed=seed).result for seed in range(runs)]
        return np.mean([result.targets["judgement"] != Judgement.GOOD for result in results], axis=0)

    return measure


def test_a_slow_reader_keeps_up_below_their_limit(failure_rates):
    assert failure_rates(stream(2, 22, 1), reading_per_s=4).mean() == 0


def test_a_slow_reader_misses_notes_above_their_limit(failure_rates):
    eight_nps = stream(2, 22, 0.25)
    assert failure_rates(eight_nps).mean() == 0
    # Half go unread. The hand cuts some of those by chance, on its way back.
    assert 0.25 < failure_rates(eight_nps, reading_per_s=4).mean() < 0.55


def test_diagonals_take_longer_to_read(failure_rates):
    plain = [note(2 + i / 4, direction=(DOWN, UP)[i % 2]) for i in range(80)]
    diagonal = [note(2 + i / 4, direction=(DOWN_LEFT, UP_RIGHT)[i % 2]) for i in range(80)]
    assert failure_rates(plain, reading_per_s=4.6).mean() < 0.005
    assert failure_rates(diagonal, reading_per_s=4.6).mean() > 0.03


def test_confusion_affects_only_diagonals_and_crossovers(failure_rates):
    kinds = [{}, {"direction": DOWN_LEFT}, {"column": 0}]
    notes = [note(2 + 2 * i, **kinds[i % 3]) for i in range(30)]
    plain, diagonal, crossover = failure_rates(notes, confusion=1).reshape(-1, 3).mean(axis=0)
    assert plain == 0
    # With time to spare, a quarter of the confusion is left.
    assert diagonal == pytest.approx(0.25, abs=0.13)
    assert crossover == pytest.approx(0.25, abs=0.13)


def test_parity_habit_fails_a_fast_double_directional_unless_a_bomb_warns_of_it(failure_rates):
    pairs = [note(2 + 2 * i + delay) for i in range(12) for delay in (0, 0.4)]
    first, second = failure_rates(pairs, parity_habit=0.5).reshape(-1, 2).mean(axis=0)
    assert first == 0
    assert second == pytest.approx(0.5, abs=0.15)
    bombs = [bomb(2.2 + 2 * i, 0, 2) for i in range(12)]
    assert failure_rates(pairs, bombs=bombs, parity_habit=0.5).mean() == 0


def test_a_player_who_loses_their_place_misses_the_other_hands_next_note(failure_rates):
    phrase = (0, 2, BLUE), (0.4, 2, BLUE), (0.6, 1, RED)
    notes = [note(2 + 4 * i + delay, column, 0, colour) for i in range(8) for delay, column, colour in phrase]
    assert failure_rates(notes, parity_habit=1)[2::3].mean() == 0
    # The time to recover is exponential, and must outlast the 0.2 s to that note.
    assert failure_rates(notes, parity_habit=1, recovery_s=0.4)[2::3].mean() == pytest.approx(np.exp(-0.5), abs=0.15)


@pytest.mark.parametrize(("reset_s", "downward_fraction"), [(0, 0.5), (0.7, 1)])
def test_a_player_who_resets_takes_every_dot_as_a_forehand(tmp_path, reset_s, downward_fraction):
    times_s = 2 + 0.9 * np.arange(12)
    level = level_of(write_map(tmp_path / "map", [note(time_s, 2, 1, BLUE, ANY) for time_s in times_s.tolist()]))
    motion = ghostplay.play(level, generator=SwingPlanner(reset_s=reset_s)).motion
    blade_heights = ghostplay.axes_of(motion.poses[:, Part.RIGHT])[:, 2, 1]
    before = np.interp(times_s - 0.08, motion.times_s, blade_heights)
    after = np.interp(times_s + 0.02, motion.times_s, blade_heights)
    assert np.mean(after < before) == pytest.approx(downward_fraction)


@pytest.mark.parametrize("rotation", [1, -1])
def test_a_ring_of_dots_is_cut_by_circling(failure_rates, rotation):
    notes = [note(3 + 0.045 * step, *RING[rotation * step % len(RING)], BLUE, ANY) for step in range(30)]
    assert failure_rates(notes, runs=1).mean() <= 0.1
