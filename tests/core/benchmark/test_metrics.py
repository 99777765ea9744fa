"""The built-in metrics and their confidence intervals, against worked examples and known distributions.

A metric compares pairs of a real play and a simulated one. Pairs of the same passage cover the same notes.
"""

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
from ghostplay._benchmark.metrics.motion_features import FEATURE_COUNT, window_features
from ghostplay._datasets.episodes import mirror_replay
from support.maps import TALL, flailing


def make_metric(name, **settings):
    return ghostplay.component("metric", name, settings={name: settings})


def make_play(motion, targets_s=None, points=100):
    """Wrap a motion in a replay, with notes at the given times or else two a second."""
    targets_s = np.arange(0.25, motion.times_s[-1], 0.5) if targets_s is None else targets_s
    targets = np.zeros(len(targets_s), TARGET)
    targets["time_s"] = targets_s
    targets["points"] = points
    targets["max_points"] = 100
    level = Level(id="any", counts={}, first_s=0, last_s=1)
    return Replay(level=level, player=TALL, motion=motion, recorded=Result(score=0, max_score=0, targets=targets))


def standing(seconds, hz=60):
    """Return the motion of a player who stands still."""
    times_s = np.arange(0, seconds, 1 / hz)
    return Motion(times_s, TALL.standing().poses.repeat(len(times_s), axis=0))


def compute_metric(name, real, simulated, *, people=None, passages=None, weights=None):
    """Compute a paired metric from each play's measurements. By default, each pair is a different person."""
    count = len(real)
    pairs = PlayPairs(
        real=[np.array(measurement, float) for measurement in real],
        simulated=[np.array(measurement, float) for measurement in simulated],
        people=np.array(people or range(count)),
        passages=np.array(passages or [0] * count),
    )
    statistic = make_metric(name).compare(pairs, np.random.default_rng(0))
    return statistic(np.array(weights or [1] * count, float))


def make_sample(real, simulated):
    return Sample(real=real, simulated=simulated, clusters=range(len(simulated)), passages=[0] * len(simulated))


def test_failure_agreement_of_one_pair_is_cohens_kappa():
    real, simulated = np.random.default_rng(0).random((2, 200)) < 0.2
    simulated[:80] = real[:80]
    assert compute_metric("failure-agreement", [real], [simulated]) == pytest.approx(cohen_kappa_score(real, simulated))


def test_failure_agreement_compares_each_person_with_every_simulated_play_of_their_passage():
    real = [[1, 0, 0, 0], [0, 1, 0, 0]]
    # Two of the four combinations share a failure, and chance gives each 1/4: (1/2 - 1/4) / (1 - 1/4).
    assert compute_metric("failure-agreement", real, real[::-1]) == pytest.approx(1 / 3)
    assert compute_metric("failure-agreement", real, real[::-1], passages=[0, 1]) == pytest.approx(-1 / 3)
    assert compute_metric("failure-agreement", real, real, weights=[2, 0]) == pytest.approx(1)


def test_matching_only_the_failure_rate_gives_no_agreement():
    rng = np.random.default_rng(0)
    rates = np.repeat([0.02, 0.5], 20)[:, None]
    real, simulated = rng.random((2, 40, 500)) < rates
    kappa = compute_metric("failure-agreement", real, simulated, passages=[0] * 20 + [1] * 20)
    assert cohen_kappa_score(real.ravel(), simulated.ravel()) > 0.25
    assert kappa == pytest.approx(0, abs=0.01)


def test_agreement_is_undefined_where_no_person_fails():
    assert math.isnan(compute_metric("failure-agreement", [[0, 0]], [[0, 1]]))
    assert compute_metric("failure-agreement", [[0, 1]], [[0, 0]]) == 0


def test_score_error_is_the_mean_absolute_difference():
    assert make_metric("score-error").measure(make_play(standing(2), [0.5, 1.5], [100, 50])) == 0.75
    assert compute_metric("score-error", [0.9, 0.5], [0.8, 0.8], weights=[3, 1]) == pytest.approx(0.15)


def test_energy_distance_of_a_worked_example():
    """For different people, the mean distance is 3 between the real and simulated groups, and 2 within each."""
    assert compute_metric("motion-distance", [[[-1]], [[1]]], [[[2]], [[4]]]) == pytest.approx(2 * 3 - 2 - 2)


def test_energy_distance_of_two_normal_distributions():
    real, simulated = np.random.default_rng(0).normal(size=(2, 150, 10, 1))
    between = stats.foldnorm(1 / math.sqrt(2), scale=math.sqrt(2)).mean()
    within = 2 / math.sqrt(math.pi)
    assert compute_metric("motion-distance", real, simulated + 1) == pytest.approx(2 * between - 2 * within, abs=0.06)


def random_windows(rng, count, shift=0.0):
    """Draw (people, windows, features), with each person's windows clustered around a different centre."""
    return rng.normal(size=(count, 1, 6)) + 0.3 * rng.normal(size=(count, 8, 6)) + shift


def test_energy_distance_is_unbiased_for_small_groups():
    rng = np.random.default_rng(0)
    values = [compute_metric("motion-distance", random_windows(rng, 8), random_windows(rng, 8)) for _ in range(100)]
    assert np.mean(values) == pytest.approx(0, abs=0.02)


def test_more_runs_of_the_same_people_do_not_change_the_distance():
    rng = np.random.default_rng(0)
    real = random_windows(rng, 6)
    simulated = random_windows(rng, 6, shift=1)
    twice = compute_metric("motion-distance", [*real, *real], [*simulated, *simulated], people=[*range(6)] * 2)
    assert twice == pytest.approx(compute_metric("motion-distance", real, simulated))


def test_classifier_reaches_the_best_possible_auc_for_a_shift():
    real, simulated = np.random.default_rng(0).normal(size=(2, 200, 10, 3))
    simulated[..., 0] += 1
    assert compute_metric("classifier-auc", real, simulated) == pytest.approx(
        stats.norm.cdf(1 / math.sqrt(2)), abs=0.02
    )


def test_classifier_detects_too_little_variance():
    real, simulated = np.random.default_rng(0).normal(size=(2, 200, 10, 1))
    best_auc = 2 / math.pi * math.atan(3)  # the chance that |X| is above |Y| / 3
    assert compute_metric("classifier-auc", real, simulated / 3) == pytest.approx(best_auc, abs=0.02)


def test_classifier_folds_do_not_leak_people():
    """With forty features it could memorise each person, if their other plays were in its training folds."""
    rng = np.random.default_rng(0)
    values = []
    for _ in range(8):
        real, simulated = rng.normal(size=(2, 20, 1, 1, 40)) + 0.1 * rng.normal(size=(2, 20, 3, 4, 40))
        people = np.arange(20).repeat(3).tolist()
        values.append(
            compute_metric("classifier-auc", real.reshape(60, 4, 40), simulated.reshape(60, 4, 40), people=people)
        )
    assert np.mean(values) == pytest.approx(0.5, abs=0.1)


def test_logistic_regression_matches_scikit_learn():
    rng = np.random.default_rng(0)
    inputs = rng.normal(size=(300, 4))
    labels = inputs[:, 0] + rng.normal(size=300) > 0
    weights = rng.uniform(0.5, 1.5, 300)
    perturbed = weights * rng.uniform(0.9, 1.1, 300)

    def reference_fit(sample_weights):
        return LogisticRegression(fit_intercept=False, tol=1e-9).fit(inputs, labels, sample_weights).coef_[0]

    model = fit_logistic(inputs, labels, weights)
    assert model.coefficients == pytest.approx(reference_fit(weights), abs=1e-3)
    assert model.approximate_refit(perturbed) == pytest.approx(reference_fit(perturbed), abs=1e-3)


@pytest.mark.parametrize(("name", "truth"), [("classifier-auc", 0.5), ("motion-distance", 0)])
def test_intervals_cover_the_true_value_for_identical_distributions(name, truth, monkeypatch):
    monkeypatch.setattr(estimates, "RESAMPLES", 100)
    rng = np.random.default_rng(0)
    metric = make_metric(name)
    samples = (make_sample(random_windows(rng, 25), random_windows(rng, 25)) for _ in range(40))
    intervals = [bootstrap(metric, sample, 0).interval() for sample in samples]
    assert np.mean([interval.low <= truth <= interval.high for interval in intervals]) >= 0.9


def test_interval_resamples_people_and_not_plays():
    values = np.random.default_rng(0).normal(size=100)
    person_of_play = np.arange(100).repeat(np.arange(100) % 9 + 1)
    sample = Sample(simulated=values[person_of_play], real=(), clusters=person_of_play.tolist(), passages=())
    interval = bootstrap(make_metric("impossible-motion"), sample, 0).interval()
    assert interval.value == pytest.approx(values.mean(), abs=1e-6)
    assert interval.high - interval.low == pytest.approx(2 * 1.96 * values.std() / 10, rel=0.08)


@pytest.mark.parametrize("name", ["motion-distance", "classifier-auc"])
def test_motion_metrics_are_undefined_without_windows(name):
    empty = [np.zeros((0, FEATURE_COUNT))] * 5
    interval = bootstrap(make_metric(name), make_sample(empty, empty), 0).interval()
    assert interval.value is None
    assert interval.low is None
    assert interval.high is None


def test_features_are_robust_to_frame_rate_noise_and_position_in_the_room():
    plays = [make_play(flailing(np.random.default_rng(seed), 9, hz=144)) for seed in range(12)]
    clean = np.vstack([window_features(play) for play in plays])
    assert clean.shape == (12 * 3, FEATURE_COUNT)
    degraded = []
    for seed in range(12):
        motion = flailing(np.random.default_rng(seed), 9, hz=30)
        poses = motion.poses + np.random.default_rng(0).normal(0, 0.001, motion.poses.shape)
        poses[..., [0, 2]] += 0.4
        degraded.append(window_features(make_play(Motion(motion.times_s, poses.astype(np.float16)))))
    relative_errors = np.abs(np.vstack(degraded) - clean).mean(axis=0) / clean.std(axis=0)
    assert relative_errors.max() < 0.2


def test_left_hander_has_the_features_of_their_mirror_image():
    play = make_play(flailing(np.random.default_rng(0), 9))
    assert window_features(mirror_replay(play)) == pytest.approx(window_features(play), abs=1e-4)


def test_windows_with_fewer_than_two_notes_are_skipped():
    motion = flailing(np.random.default_rng(0), 11)
    assert len(window_features(make_play(motion, [2.5, 3, 5, 8.1, 9.9]))) == 2


def sudden_movement(part, speed_m_s, hz):
    """Return 10 s of standing, in the fourth of which the head or a hand rises at this speed and returns slowly."""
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
    assert make_metric("impossible-motion").measure(make_play(sudden_movement(part, speed_m_s, hz))) == pytest.approx(
        expected
    )


def test_impossible_rotation_and_reach():
    motion = standing(10)
    motion.poses[70, Part.HEAD, 3:] = 0, math.sin(math.pi / 8), 0, math.cos(math.pi / 8)  # 45 degrees in a frame
    motion.poses[190, Part.LEFT, 3:] = 1, 0, 0, 0
    motion.poses[310, Part.RIGHT, 3:] *= -1  # the same rotation
    motion.poses[:, Part.RIGHT, 2] += np.interp(motion.times_s, [7, 7.5, 8], [0, 1.5, 0])
    assert make_metric("impossible-motion").measure(make_play(motion)) == pytest.approx(0.3)
    assert make_metric("impossible-motion", reach_m=2).measure(make_play(motion)) == pytest.approx(0.2)
    assert make_metric("impossible-motion").measure(make_play(motion, [1.5, 2.5])) == pytest.approx(0.5)


def test_tracking_noise_at_a_high_frame_rate_is_allowed_but_vibration_is_not():
    motion = standing(10, 1000)
    noisy = motion.poses + np.random.default_rng(0).normal(0, 0.001, motion.poses.shape)
    assert make_metric("impossible-motion").measure(make_play(evolve(motion, poses=noisy))) == 0
    motion = standing(10, 120)
    motion.poses[::2, Part.LEFT, 0] += 0.3  # sampled at 60 or 30 Hz, it would seem still
    assert make_metric("impossible-motion").measure(make_play(motion)) == 1
