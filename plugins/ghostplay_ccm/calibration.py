"""Fitting a simulated player's aim and swing errors, so that it scores like a person's replays.

The simulated player plays once without errors (the clean run) and once with large ones (the trial). The person's
settings are interpolated from the two results. A target is something to hit, such as a note. A lapse is a swing that
goes wide, and the setting `lapses` scales how often that happens.

A `Skill` holds statistics of some replays: `failed` is the fraction of the targets missed or badly cut, `lost` is the
fraction of its points that a good hit loses, `aim_m` is its distance from the target's centre, and `trust` rises from 0
towards 1 with the number of targets.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

import attrs
import numpy as np

from ghostplay import Replay, Skill
from ghostplay_ccm.errors import ErrorSettings

# The trial's errors are large enough to measure what each one does.
_TRIAL_AIM_STD_M = 0.08
_TRIAL_SWING_SIZE = 0.7
_TRIAL_LAPSES = 5.0

# An easy passage says little about lapses, and a hard one would multiply a wrong estimate.
_MIN_FAILURE_INCREASE = 0.005
_MAX_LAPSES = 20

_AIM_FRACTION_OF_LOSS = 0.12  # of the points that the trial loses on the targets it hits; swing size loses the rest
_MAX_AIM_VARIANCE_RATIO = 2.0  # relative to the trial's; a wider aim loses few more points
_SIZE_LOSS_EXPONENT = 1.5  # swings are larger than they need to be, so the first shrinking costs little
_MIN_SWING_SIZE = 0.3


def fit_error_settings(
    generator: ErrorSettings, examples: Sequence[Replay], play: Callable[[Any], Sequence[Replay]]
) -> dict[str, float]:
    """Return the `aim_spread_m`, `swing_size` and `lapses` with which a motion generator scores like a person.

    Args:
        generator: The motion generator to fit. Its present `lapses` is the prior for that setting.
        examples: The person's replays.
        play: Simulates the same levels with a given motion generator, and returns the replays.
    """
    without_errors = attrs.evolve(generator, aim_spread_m=0, swing_size=1, lapses=0)
    with_errors = attrs.evolve(
        generator, aim_spread_m=_TRIAL_AIM_STD_M, swing_size=_TRIAL_SWING_SIZE, lapses=_TRIAL_LAPSES
    )
    person = Skill.of(examples)
    clean = Skill.of(play(without_errors))
    trial = Skill.of(play(with_errors))
    aim_std_m, swing_size = _fit_aim_and_size(person, clean, trial)
    lapses = _fit_lapses(person, clean, trial, generator.lapses)
    settings = {"aim_spread_m": aim_std_m, "swing_size": swing_size, "lapses": lapses}
    return {name: float(f"{value:.3g}") for name, value in settings.items()}


def _fit_lapses(person: Skill, clean: Skill, trial: Skill, prior: float) -> float:
    """Estimate `lapses` from the rate of failed targets, shrunk towards the prior when there are few targets."""
    failures_per_lapse = max(trial.failed - clean.failed, _MIN_FAILURE_INCREASE) / _TRIAL_LAPSES
    extra_failures = max(person.failed - clean.failed, 0)
    lapses = person.trust * extra_failures / failures_per_lapse + (1 - person.trust) * prior
    return min(lapses, _MAX_LAPSES)


def _fit_aim_and_size(person: Skill, clean: Skill, trial: Skill) -> tuple[float, float]:
    """Estimate `aim_spread_m` from the distances to the targets' centres, and `swing_size` from the other lost points.

    Each ratio below is 0 for a person who plays like the clean run, and 1 for one who plays like the trial.

    Aim is fitted first, since the distances measure it directly. The lost points that this aim does not explain are put
    down to swings that are too small.
    """
    loss_ratio = max(person.lost - clean.lost, 0) / max(trial.lost - clean.lost, 0.02)
    # The variances of independent errors add.
    variance_ratio = np.nan_to_num((person.aim_m**2 - clean.aim_m**2) / max(trial.aim_m**2 - clean.aim_m**2, 1e-3))
    variance_ratio = np.clip(variance_ratio, 0, min(loss_ratio / _AIM_FRACTION_OF_LOSS, _MAX_AIM_VARIANCE_RATIO))
    size_loss_ratio = max(loss_ratio - _AIM_FRACTION_OF_LOSS * variance_ratio, 0) / (1 - _AIM_FRACTION_OF_LOSS)
    swing_size = 1 - (1 - _TRIAL_SWING_SIZE) * size_loss_ratio ** (1 / _SIZE_LOSS_EXPONENT)
    return _TRIAL_AIM_STD_M * math.sqrt(variance_ratio), max(swing_size, _MIN_SWING_SIZE)
