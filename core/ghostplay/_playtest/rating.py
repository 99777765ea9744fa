"""A level's difficulty, from the demand model or from what it costs a fixed panel of players."""

from collections.abc import Sequence

import numpy as np

from ghostplay._demand.assessment import assess
from ghostplay._model.arrays import Floats
from ghostplay._model.level import Level
from ghostplay._model.player import Player
from ghostplay._model.result import Result
from ghostplay._playtest.results import Run
from ghostplay._playtest.runs import Booking, play_all
from ghostplay._registry.compose import Composer
from ghostplay._registry.schema import RatingScale

_ANYONE = Player("anyone")
_LEAST_LOSS = 1e-3
_STRETCH_TARGETS = 24
_PEAK_POWER = 2  # hard stretches count for more than their share of the targets


def panel_of(composer: Composer) -> list[Booking]:
    """A rating belongs to the level, so the caller's seed and components have no part in it."""
    scale = composer.recipe.rating
    return [] if scale.learned else [Booking(rig=composer.usual.rig(name), runs=scale.runs) for name in scale.players]


def rate(level: Level, composer: Composer) -> float | None:
    """The stars, for which the panel plays if there is one. None for a game with no rating scale."""
    return rating_of(level, composer, [*play_all([level], panel_of(composer), 1, None).values()]).get("stars")


def rating_of(level: Level, composer: Composer, panel: Sequence[Sequence[Run]]) -> dict[str, float]:
    """The stars and any parts that they have. `panel` holds the runs of each of its players."""
    recipe = composer.recipe
    if recipe.rating.learned:
        game, simulator = composer.component("game"), composer.component("simulator")
        return assess(level, _ANYONE, game, simulator, recipe.demand).rating()
    return {"stars": _stars([[run.result for run in runs] for runs in panel], recipe.rating)} if panel else {}


def _strain(results: Sequence[Sequence[Result]]) -> float:
    """The share of points that the panel loses where it is hardest. `results` holds each player's runs."""
    return float(np.exp(np.mean([np.log(max(_peak_loss(runs), _LEAST_LOSS)) for runs in results])))


def _stars(results: Sequence[Sequence[Result]], scale: RatingScale) -> float:
    """Stars rise evenly with the square root of the strain, through the scale's two marks."""
    found, low, high = np.sqrt([_strain(results), scale.strain_at_3, scale.strain_at_10]).tolist()
    return round(max(3 + 7 * float(found - low) / float(high - low), 0.0), 2)


def _peak_loss(runs: Sequence[Result]) -> float:
    stretches = [_stretch_means(1 - run.target_scores) for run in runs]
    common = min(map(len, stretches))
    losses = np.mean([values[:common] for values in stretches], axis=0)
    return float(np.mean(losses**_PEAK_POWER) ** (1 / _PEAK_POWER))


def _stretch_means(losses: Floats) -> Floats:
    width = min(_STRETCH_TARGETS, len(losses))
    return np.convolve(losses, np.full(width, 1 / width), "valid") if width else np.zeros(1)
