"""Whole plays in compiled code. The truth is the same play by the loop in Python."""

import threading
from typing import NamedTuple

import numpy as np
import pytest
from attrs import frozen

import ghostplay
from ghostplay import Generator, GeneratorKernels, GhostplayError, Plans, compiled
from ghostplay._play.compiled.offer import CompiledPlay
from ghostplay_beatsaber.game import BeatSaber
from ghostplay_beatsaber.rules.kernels import advance, evaluate
from ghostplay_beatsaber.rules.simulator import Rules
from ghostplay_planner.kernels import turn as planner_kernels
from ghostplay_planner.planner import SwingPlanner
from ghostplay_selectors.selectors import BestOfN
from support.maps import DOWN, UP, bomb, level_of, note, stream, wall, write_map

WEIGHTS = {"score": 1, "bombs": -10, "obstacles": 10}


class InPython(BeatSaber):
    """A game with an `observe` of its own is played by the loop in Python."""

    def observe(self, state):
        return super().observe(state)


@pytest.fixture
def threads(monkeypatch):
    """That of each play in compiled code."""
    seen, run = [], CompiledPlay.run
    monkeypatch.setattr(CompiledPlay, "run", lambda *given: seen.append(threading.get_ident()) or run(*given))
    return seen


@pytest.fixture
def busy(tmp_path):
    """A long wall outlasts the short ones and the bombs that come after it."""
    walls = [wall(3, 14, 0, 1), wall(6, 0.5, 2, 2), wall(9, 1, 0, 4, row=2, height=3)]
    bombs = [bomb(beat + 0.7, column, 0) for beat in (12, 13, 14) for column in range(4)]
    notes = [*stream(2, 11, 0.3), *(note(beat, direction=DOWN) for beat in (12, 13, 14, 15)), note(19, direction=UP)]
    return level_of(write_map(tmp_path / "busy", notes, obstacles=walls, bombNotes=bombs))


def assert_same(first, second):
    assert np.array_equal(first.motion.times_s, second.motion.times_s)
    assert np.array_equal(first.motion.poses, second.motion.poses)
    assert np.array_equal(first.result.targets, second.result.targets)
    assert (first.result.score, first.result.incidents) == (second.result.score, second.result.incidents)


@pytest.mark.parametrize("player", ["novice", "skilled", ghostplay.Player("elite", height_m=1.5, left_handed=True)])
@pytest.mark.parametrize("until_s", [None, 7.0])
def test_it_is_the_play_that_python_gives(busy, threads, player, until_s):
    options = {"player": player, "until_s": until_s, "seed": 3}
    assert_same(ghostplay.play(busy, **options), ghostplay.play(busy, game=InPython(), **options))
    assert len(threads) == 1


@pytest.mark.parametrize("weights", [{"score": -1}, {"score": 1, "bombs": 10}, {"score": 1}, {"bombs": -1}])
def test_it_is_so_under_any_weights(busy, threads, weights):
    options = {"player": "casual", "selector": BestOfN(weights)}
    assert_same(ghostplay.play(busy, **options), ghostplay.play(busy, game=InPython(), **options))
    assert len(threads) == 1


def test_plans_that_cannot_win_are_given_up_and_the_winner_stays(busy):
    """Each part of each plan is shifted, so that plans trade points for bombs and for walls."""
    player, rng, given_up = ghostplay.Player("elite"), np.random.default_rng(0), 0
    motion, weights = ghostplay.play(busy, player="elite").motion, np.array([*WEIGHTS.values()])
    for start in range(40, len(motion) - 64, 16):
        state, ahead = Rules().start(busy, player), motion[start : start + 64]
        Rules().advance(state, motion[:start])
        poses = np.repeat(ahead.poses[None], 16, axis=0)
        poses[..., :3] += rng.normal(0, 0.15, (16, 1, 3, 3))
        kernels = Rules().kernels(state)
        whole, pruned = (
            kernels.evaluate(one, ahead.times_s, poses) for one in (kernels.state, kernels.pruned(WEIGHTS))
        )
        assert (weights @ pruned).argmax() == (weights @ whole).argmax()
        given_up += (pruned != whole).any(axis=0).sum()
    assert given_up > 50


def test_both_loops_call_the_same_machine_code(busy):
    ghostplay.play(busy)
    ghostplay.play(busy, game=InPython())
    kernels = planner_kernels.read, planner_kernels.propose, planner_kernels.perform, evaluate, advance
    assert [len(kernel.signatures) for kernel in kernels] == [1] * 5


def test_a_long_play_outgrows_the_first_room_for_frames(tmp_path):
    level = level_of(write_map(tmp_path, stream(2, 290, 4)))
    assert_same(run := ghostplay.play(level), ghostplay.play(level, game=InPython()))
    assert len(run.motion) > 16_384


def test_a_script_has_room_for_the_slowest_player_in_the_densest_level(tmp_path, threads):
    bombs = [bomb(beat, 1, 2) for beat in np.arange(2, 40, 0.04).tolist()]
    level = level_of(write_map(tmp_path, stream(2, 40, 0.1), bombNotes=bombs))
    planner = SwingPlanner(turn_deg_s=100, hand_m_s=0.5, swings_per_s=1, reaction_s=2, look_ahead=1, candidates=1)
    assert ghostplay.play(level, generator=planner).motion.times_s[-1] > 40
    assert threads


@pytest.mark.parametrize(
    ("role", "base", "method"),
    [
        ("game", BeatSaber, "observe"),
        ("generator", SwingPlanner, "propose"),
        ("generator", SwingPlanner, "perform"),
        ("simulator", Rules, "evaluate"),
        ("simulator", Rules, "advance"),
        ("selector", BestOfN, "select"),
    ],
)
def test_a_subclass_has_its_own_method_called(easy, threads, role, base, method):
    calls = []
    subclass = type("Own", (base,), {method: lambda *given: calls.append(1) or getattr(base, method)(*given)})
    ghostplay.play(easy, **{role: subclass()})
    assert len(calls) > 10
    assert not threads


def test_an_unknown_term_is_still_refused(easy):
    with pytest.raises(GhostplayError, match="unknown reward term 'style'"):
        ghostplay.play(easy, selector=BestOfN({"style": 1}))


def test_workers_are_threads_and_change_nothing(easy, threads):
    alone = ghostplay.playtest(easy, runs=2).to_dict()
    assert set(threads) == {threading.get_ident()}
    assert ghostplay.playtest(easy, runs=2, workers=2).to_dict() == alone
    assert len(threads) == 20
    assert len(set(threads)) > 1


class Walk(NamedTuple):
    step_s: np.ndarray
    times_s: np.ndarray
    poses: np.ndarray


@compiled
def read(walk, time_s, strikes, demands, hazards, rng):
    walk.times_s[0] = time_s + walk.step_s[0]
    walk.poses[0, 0, 0, 0] = len(strikes) / 100


@compiled
def propose(walk, time_s, strikes, hazards, rng):
    return walk.times_s, walk.poses


@compiled
def perform(walk, choice):
    return walk.times_s, walk.poses[choice]


@compiled
def perform_wrongly(walk, choice):
    return choice


@frozen
class Walker(Generator):
    """Stands a centimetre further right for each strike in view. Its kernels take steps of `step_s`."""

    step_s: float = 0.25
    performer: str = "perform"

    def propose(self, turn):
        poses = turn.player.standing().poses[None]
        poses[0, 0, 0, 0] = len(turn.observation.goals.strikes) / 100
        return Plans(turn.recent.times_s[-1:] + 0.25, poses)

    def kernels(self, turn):
        walk = Walk(np.array([self.step_s]), np.zeros(1, np.float32), turn.player.standing().poses[None])
        kernels = {"read": read, "propose": propose, "perform": globals()[self.performer]}
        return GeneratorKernels(memory=walk, goals=turn.observation.goals, **kernels)


def test_a_plugins_kernels_see_what_its_methods_see(busy, threads):
    run = ghostplay.play(busy, generator=Walker())
    assert_same(run, ghostplay.play(busy, generator=Walker(), game=InPython()))
    assert len(threads) == 1
    assert run.motion.poses[:, 0, 0].max() > 0.1


@pytest.mark.parametrize(
    ("walker", "message"),
    [
        (Walker(step_s=0), "Walker must give finite poses at times after"),
        (Walker(performer="perform_wrongly"), "the kernel perform_wrongly must return"),
        (Walker(performer="assert_same"), "must be marked @ghostplay.compiled"),
    ],
)
def test_a_faulty_kernel_is_named(easy, walker, message):
    with pytest.raises(GhostplayError, match=message):
        ghostplay.play(easy, generator=walker)
