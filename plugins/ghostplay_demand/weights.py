"""The trained weights of a model of note difficulty: predicting with them, and reading and writing their file.

For each strike (a note to hit), the network predicts three quantities, its heads: the log odds of missing the note or
cutting it wrongly (FAIL), the log aim error, and the log swing size. Each head is linear in the player's skill, which
runs from 0 to 1. So `outputs` is (strikes, 2, HEADS): each head's value at MIDDLE_SKILL, and its slope with skill.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from attrs import frozen

from ghostplay import STRIKE, FileError, Floats, load_weights, save_weights
from ghostplay.reading import cache_until_changed
from ghostplay_demand.features import compute_features
from ghostplay_demand.network import FAIL, HEADS, MIDDLE_SKILL, forward, heads_at_skill
from ghostplay_demand.rating import RATING_PARTS, summarise_level

SHIPPED = Path(__file__).with_name("shipped") / "beatsaber.safetensors"

_FILE_KIND = "a demand model"
_MAX_MAGNITUDE = 1e9  # a larger weight could overflow


@frozen(eq=False)
class DemandWeights:
    """The network's parameters, and the arrays that calibrate its outputs.

    The arrays have these names, here and in the file:

        weights.N, biases.N   each layer's parameters
        mean, spread          (features,) the features' means and standard deviations
        usual                 (2, HEADS) the mean output in training, which is subtracted from every output
        failing               (2,) the log odds of failing an average strike at MIDDLE_SKILL, and their slope with skill
        audience              (2,) the intercept and slope of a line that predicts the skill of a level's players from
                              the level's mean FAIL output, since better players choose harder levels
        rating, rating_mean, rating_spread   the star rating regression's coefficients, and its inputs' means and
                              standard deviations; absent if it was not trained

    Attributes:
        arrays: The arrays by name.
        games: The games that the model was trained on, or None if its file does not say.
    """

    arrays: Mapping[str, Floats]
    games: tuple[str, ...] | None = None

    def outputs(self, features: Floats) -> Floats:
        """Evaluate the network, and centre its outputs so that they are 0 for an average strike."""
        return np.asarray(forward(features, self.arrays) - self.arrays["usual"])

    def level_summary(self, times_s: Floats, features_with_mirror: Sequence[Floats]) -> Floats:
        """Summarise a level's per-note predictions as one vector, from which a regression predicts its star rating.

        The network has learned that most people's left hand is the weaker, so it scores a level and its left-right
        mirror image differently. The two summaries are averaged, so that both versions get the same rating.

        Args:
            times_s: The time of each strike.
            features_with_mirror: The network's inputs for the level, and those for its mirror image.
        """
        summaries = [summarise_level(times_s, features, self.outputs(features)) for features in features_with_mirror]
        return np.asarray(np.mean(summaries, axis=0))

    def risk(self, outputs: Floats, skill: float) -> Floats:
        """Return each strike's chance of a miss or a bad cut, at a skill from 0 to 1."""
        intercept, slope = self.arrays["failing"]
        log_odds = heads_at_skill(outputs, skill)[:, FAIL] + intercept + slope * (skill - MIDDLE_SKILL)
        return np.asarray((1 + np.tanh(log_odds / 2)) / 2)  # the sigmoid, without overflow

    def typical_skill(self, outputs: Floats) -> float:
        """Estimate the skill of the people who choose to play a level, from the outputs for all of its strikes."""
        intercept, slope = self.arrays["audience"]
        return float(np.clip(intercept + slope * outputs[:, 0, FAIL].mean(), 0, 1))

    def save(self, path: Path, **metadata: Any) -> None:
        """Write the arrays as float32, with the games and any other metadata."""
        arrays = {name: array.astype(np.float32) for name, array in self.arrays.items()}
        save_weights(path, arrays, _FILE_KIND, games=self.games, **metadata)


@cache_until_changed(max_size=4)
def read_weights(path: Path) -> DemandWeights:
    """Read a file of weights, or raise FileError if it is damaged. The result is cached until the file changes."""
    arrays, metadata = load_weights(path, _FILE_KIND)
    games = metadata.get("games")
    is_list_of_names = isinstance(games, list) and all(isinstance(game, str) for game in games)
    if games is not None and not is_list_of_names:
        raise FileError(f"{path}: is damaged: its record of games must be a list of names")
    with np.errstate(invalid="ignore"):  # a damaged file can hold a signalling NaN
        arrays = {name: array.astype(float) for name, array in arrays.items()}
    weights = DemandWeights(arrays, None if games is None else tuple(games))
    if not _is_valid(weights):
        raise FileError(f"{path}: is damaged: its arrays are not those of a demand model; train it again")
    return weights


def _is_valid(weights: DemandWeights) -> bool:
    """Return whether every array is present, with the right shape and with values that cannot overflow."""
    arrays = weights.arrays
    features, _ = compute_features(np.zeros(1, STRIKE))  # of one dummy note, to find the expected shapes
    shapes = {
        "mean": features.shape[1:],
        "spread": features.shape[1:],
        "usual": (2, HEADS),
        "failing": (2,),
        "audience": (2,),
    }
    try:
        are_bounded = all((np.abs(array) < _MAX_MAGNITUDE).all() for array in arrays.values())
        if not are_bounded or arrays["spread"].min() < 1 / _MAX_MAGNITUDE:
            return False
        outputs = weights.outputs(features)  # raises if a layer is missing or has the wrong shape
        if "rating" in arrays:
            length = len(summarise_level(np.zeros(1), features, outputs))
            # A row for each input and for the intercept; a column for the stars and for each sub-rating
            shapes |= {"rating": (length + 1, len(RATING_PARTS)), "rating_mean": (length,), "rating_spread": (length,)}
            if arrays["rating_spread"].min() <= 0:
                return False
        return all(arrays[name].shape == shape for name, shape in shapes.items())
    except (KeyError, ValueError):
        return False
