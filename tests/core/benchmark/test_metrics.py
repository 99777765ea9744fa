"""The built-in metrics and their intervals, against hand-worked cases and known distributions."""

import math

import numpy as np
import pytest
from attrs import evolve
from scipy import stats
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import cohen_kappa_score

import ghostplay
from ghostplay import TARGET, Level, Motion, Part, PlayPairs, Replay, Result
from ghostplay._benchmark import estimates
from ghostplay._benchmark.estimates import Sample, bootstrap
from ghostplay._benchmark.metrics.classifier import fit_logistic
from ghostplay._benchmark.metrics.motion_features import FEATURES, window_features
from ghostplay._datasets.episodes import mirror_replay
from support.maps import TALL, flailing


def metric(name, **settings):
    return ghostplay.component("metric", name, settings={name: settings})


def play_of(motion, targets_s=None, points=100):
    targets_s = np.arange(0.25, motion.times_s[-1], 0.5) if targets_s is None else targets_s
    targets = np.zeros(len(targets_s), TARGET)
    targets["time_s"] = targets_s
    targets["points"] = points
    targets["max_points"] = 100
    level = Level(id="any", counts={}, first_s=0, last_s=1)
    return Replay(level=level, player=TALL, motion=motion, recorded=Result(score=0, max_score=0, targets=targets))


def standing(seconds, hz=60):
    times_s = np.arange(0, seconds, 1 / hz)
    return Motion(times_s, TALL.standing().poses.repeat(len(times_s), axis=0))


def compared(name, real, simulated, *, people=None, passages=None, weights=None):
    count = len(real)
    pairs = PlayPairs(
        real=[np.array(measure, float) for measure in real],
        simulated=[np.array(measure, float) for measure in simulated],
        people=np.array(people or range(count)),
        passages=np.array(passages or [0] * count),
    )
    statistic = metric(name).compare(pairs, np.random.default_rng(0))
    return statistic(np.array(weights or [1] * count, float))


def sample_of(real, simulated):
    return Sample(real=real, simulated=simulated, clusters=range(len(simulated)), passages=[0] * len(simulated))


def test_failure_agreement_of_one_pair_is_cohens_kappa():
    real, simulated = np.random.default_rng(0).random((2, 200)) < 0.2
    simulated[:80] = real[:80]
    assert compared("failure-agreement", [real], [simulated]) == pytest.approx(cohen_kappa_score(real, simulated))


def test_failure_agreement_compares_each_person_with_every_stand_in_of_their_passage():
    real = [[1, 0, 0, 0], [0, 1, 0, 0]]
    # Two of the four combinations share a failure, and chance gives each 1/4: (1/2 - 1/4) / (1 - 1/4).
    assert compared("failure-agreement", real, real[::-1]) == pytest.approx(1 / 3)
    assert compared("failure-agreement", real, real[::-1], passages=[0, 1]) == pytest.approx(-1 / 3)
    assert compared("failure-agreement", real, real, weights=[2, 0]) == pytest.approx(1)


def test_failing_as_often_as_people_earns_no_agreement():
    rng = np.random.default_rng(0)
    rates = np.repeat([0.02, 0.5], 20)[:, None]
    real, simulated = rng.random((2, 40, 500)) < rates
    kappa = compared("failure-agreement", real, simulated, passages=[0] * 20 + [1] * 20)
    assert cohen_kappa_score(real.ravel(), simulated.ravel()) > 0.25
    assert kappa == pytest.approx(0, abs=0.01)


def test_agreement_is_undefined_where_no_person_fails():
    assert math.isnan(compared("failure-agreement", [[0, 0]], [[0, 1]]))
    assert compared("failure-agreement", [[0, 1]], [[0, 0]]) == 0


def test_score_error_is_the_mean_absolute_difference():
    assert metric("score-error").measure(play_of(standing(2), [0.5, 1.5], [100, 50])) == 0.75
    assert compared("score-error", [0.9, 0.5], [0.8, 0.8], weights=[3, 1]) == pytest.approx(0.15)


def test_the_energy_distance_of_a_hand_worked_case():
    """Strangers are 3 apart on average across, and 2 apart within."""
    assert compared("motion-distance", [[[-1]], [[1]]], [[[2]], [[4]]]) == pytest.approx(2 * 3 - 2 - 2)


def test_the_energy_distance_of_two_normal_distributions():
    real, simulated = np.random.default_rng(0).normal(size=(2, 150, 10, 1))
    across = stats.foldnorm(1 / math.sqrt(2), scale=math.sqrt(2)).mean()
    within = 2 / math.sqrt(math.pi)
    assert compared("motion-distance", real, simulated + 1) == pytest.approx(2 * across - 2 * within, abs=0.06)


def people_with_styles(rng, count, shift=0.0):
    """Each person's windows lie close together, in six features."""
    return rng.normal(size=(count, 1, 6)) + 0.3 * rng.normal(size=(count, 8, 6)) + shift


def test_the_energy_distance_of_like_groups_is_zero_however_small_they_are():
    rng = np.random.default_rng(0)
    values = [compared("motion-distance", people_with_styles(rng, 8), people_with_styles(rng, 8)) for _ in range(100)]
    assert np.mean(values) == pytest.approx(0, abs=0.02)


def test_more_runs_of_the_same_people_do_not_change_the_distance():
    rng = np.random.default_rng(0)
    real, simulated = people_with_styles(rng, 6), people_with_styles(rng, 6, 1)
    twice = compared("motion-distance", [*real, *real], [*simulated, *simulated], people=[*range(6)] * 2)
    assert twice == pytest.approx(compared("motion-distance", real, simulated))


def test_the_classifier_reaches_the_best_possible_auc_for_a_shift():
    real, simulated = np.random.default_rng(0).normal(size=(2, 200, 10, 3))
    simulated[..., 0] += 1
    assert compared("classifier-auc", real, simulated) == pytest.approx(stats.norm.cdf(1 / math.sqrt(2)), abs=0.02)


def test_the_classifier_notices_too_little_variety():
    real, simulated = np.random.default_rng(0).normal(size=(2, 200, 10, 1))
    best = 2 / math.pi * math.atan(3)  # the chance that |X| is above |Y| / 3
    assert compared("classifier-auc", real, simulated / 3) == pytest.approx(best, abs=0.02)


def test_the_classifier_gains_nothing_by_recognising_people():
    """With forty features it could learn each person by heart, if their other plays were in its training folds."""
    rng = np.random.default_rng(0)
    values = []
    for _ in range(8):
        real, simulated = rng.normal(size=(2, 20, 1, 1, 40)) + 0.1 * rng.normal(size=(2, 20, 3, 4, 40))
        people = np.arange(20).repeat(3).tolist()
        values.append(compared("classifier-auc", real.reshape(60, 4, 40), simulated.reshape(60, 4, 40), people=people))
    assert np.mean(values) == pytest.approx(0.5, abs=0.1)


def test_the_logistic_regression_is_scikit_learns():
    rng = np.random.default_rng(0)
    inputs = rng.normal(size=(300, 4))
    labels = inputs[:, 0] + rng.normal(size=300) > 0
    weights = rng.uniform(0.5, 1.5, 300)
    nearby = weights * rng.uniform(0.9, 1.1, 300)
    model = fit_logistic(inputs, labels, weights)
    for own_weights, found in (weights, model.coefficients), (nearby, model.refitted(nearby)):
        expected = LogisticRegression(fit_intercept=False, tol=1e-9).fit(inputs, labels, own_weights).coef_[0]
        assert found == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize(("name", "truth"), [("classifier-auc", 0.5), ("motion-distance", 0)])
def test_intervals_cover_the_truth_for_like_groups(name, truth, monkeypatch):
    monkeypatch.setattr(estimates, "RESAMPLES", 100)
    rng = np.random.default_rng(0)
    own = metric(name)
    samples = (sample_of(people_with_styles(rng, 25), people_with_styles(rng, 25)) for _ in range(40))
    intervals = [bootstrap(own, sample, 0).interval() for sample in samples]
    assert np.mean([interval.low <= truth <= interval.high for interval in intervals]) >= 0.9


def test_the_interval_resamples_people_and_not_plays():
    values = np.random.default_rng(0).normal(size=100)
    plays = np.arange(100).repeat(np.arange(100) % 9 + 1)
    sample = Sample(simulated=values[plays], real=(), clusters=plays.tolist(), passages=())
    interval = bootstrap(metric("impossible-motion"), sample, 0).interval()
    assert interval.value == pytest.approx(values.mean(), abs=1e-6)
    assert interval.high - interval.low == pytest.approx(2 * 1.96 * values.std() / 10, rel=0.08)


@pytest.mark.parametrize("name", ["motion-distance", "classifier-auc"])
def test_motion_metrics_are_undefined_without_windows(name):
    empty = [np.zeros((0, FEATURES))] * 5
    interval = bootstrap(metric(name), sample_of(empty, empty), 0).interval()
    assert [interval.value, interval.low, interval.high] == [None] * 3


def test_features_depend_on_neither_frame_rate_nor_noise_nor_place():
    plays = [play_of(flailing(np.random.default_rng(seed), 9, hz=144)) for seed in range(12)]
    clean = np.vstack([window_features(play) for play in plays])
    assert clean.shape == (12 * 3, FEATURES)
    spoilt = []
    for seed in range(12):
        motion = flailing(np.random.default_rng(seed), 9, hz=30)
        poses = motion.poses + np.random.default_rng(0).normal(0, 0.001, motion.poses.shape)
        poses[..., [0, 2]] += 0.4
        spoilt.append(window_features(play_of(Motion(motion.times_s, poses.astype(np.float16)))))
    assert (np.abs(np.vstack(spoilt) - clean).mean(axis=0) / clean.std(axis=0)).max() < 0.2


def test_a_left_hander_has_the_features_of_their_mirror_image():
    play = play_of(flailing(np.random.default_rng(0), 9))
    assert window_features(mirror_replay(play)) == pytest.approx(window_features(play), abs=1e-4)


def test_waiting_is_not_measured():
    motion = flailing(np.random.default_rng(0), 11)
    assert len(window_features(play_of(motion, [2.5, 3, 5, 8.1, 9.9]))) == 2


def moving(part, speed_m_s, hz):
    """In the fourth of ten seconds, one part goes up to 0.9 m at this speed. It comes back slowly."""
    motion = standing(10, hz)
    duration_s = min(0.9 / speed_m_s, 0.1)
    times_s = 3.5, 3.5 + duration_s, 5
    motion.poses[:, part, 1] += np.interp(motion.times_s, times_s, [0, speed_m_s * duration_s, 0])
    return motion


@pytest.mark.parametrize("hz", [60, 90, 144, 1000])
@pytest.mark.parametrize(
    ("part", "speed_m_s", "expected"),
    [(Part.LEFT, 20, 0), (Part.RIGHT, 97, 0.1), (Part.RIGHT, 30, 0.1), (Part.HEAD, 4, 0), (Part.HEAD, 8, 0.1)],
)
def test_impossible_speed_at_any_frame_rate(part, speed_m_s, expected, hz):
    assert metric("impossible-motion").measure(play_of(moving(part, speed_m_s, hz))) == pytest.approx(expected)


def test_impossible_turns_and_reach():
    motion = standing(10)
    motion.poses[70, Part.HEAD, 3:] = 0, math.sin(math.pi / 8), 0, math.cos(math.pi / 8)  # 45 degrees in a frame
    motion.poses[190, Part.LEFT, 3:] = 1, 0, 0, 0
    motion.poses[310, Part.RIGHT, 3:] *= -1  # the same rotation
    motion.poses[:, Part.RIGHT, 2] += np.interp(motion.times_s, [7, 7.5, 8], [0, 1.5, 0])
    assert metric("impossible-motion").measure(play_of(motion)) == pytest.approx(0.3)
    assert metric("impossible-motion", reach_m=2).measure(play_of(motion)) == pytest.approx(0.2)
    assert metric("impossible-motion").measure(play_of(motion, [1.5, 2.5])) == pytest.approx(0.5)


def test_a_quick_recorders_noise_is_possible_and_a_vibration_is_not():
    motion = standing(10, 1000)
    noisy = motion.poses + np.random.default_rng(0).normal(0, 0.001, motion.poses.shape)
    assert metric("impossible-motion").measure(play_of(evolve(motion, poses=noisy))) == 0
    motion = standing(10, 120)
    motion.poses[::2, Part.LEFT, 0] += 0.3  # sampled at 60 or 30 Hz, it would seem still
    assert metric("impossible-motion").measure(play_of(motion)) == 1
