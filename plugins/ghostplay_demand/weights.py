"""The demand model's trained weights, and their file."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from attrs import frozen

from ghostplay import STRIKE, FileError, Floats, load_weights, save_weights
from ghostplay.reading import cache_until_changed
from ghostplay_demand import network
from ghostplay_demand.features import features_of
from ghostplay_demand.network import FAIL, HEADS, MIDDLE_SKILL
from ghostplay_demand.stars import PARTS, summary_of

SHIPPED = Path(__file__).with_name("shipped") / "beatsaber.safetensors"

_KIND = "a demand model"
_LARGEST = 1e9  # of any weight; more could overflow


@frozen(eq=False)
class DemandWeights:
    """The network's arrays, and those that set its outputs on a scale.

    usual      (2, HEADS)   the mean output, which is taken off
    failing    (2,)         the log odds of failing a usual strike at the middle skill, and their change with skill
    audience   (2,)         the skill of those who choose a usual level, and its change with the mean FAIL head
    rating     (summary + 1, PARTS), with rating_mean and rating_spread; absent if no ratings were learned
    """

    arrays: Mapping[str, Floats]
    games: tuple[str, ...] | None = None  # that they learned from; if not recorded, they serve any that they are given

    def outputs(self, features: Floats) -> Floats:
        """(strikes, 2, HEADS), which are 0 for a usual strike."""
        return np.asarray(network.outputs_of(features, self.arrays) - self.arrays["usual"])

    def rating_summary(self, times_s: Floats, both_ways: Sequence[Floats]) -> Floats:
        """Summarise a level for its rating, from the features of its strikes and those of their mirror image.

        The network knows that most people's left hand is the weaker. A rating is the mean for a right-handed and a
        left-handed player, so mirroring a level does not change it.
        """
        return np.asarray(np.mean([summary_of(times_s, side, self.outputs(side)) for side in both_ways], axis=0))

    def risk(self, outputs: Floats, skill: float) -> Floats:
        """The chance of failing each strike."""
        usual, slope = self.arrays["failing"]
        log_odds = network.heads_at(outputs, skill)[:, FAIL] + usual + slope * (skill - MIDDLE_SKILL)
        return np.asarray((1 + np.tanh(log_odds / 2)) / 2)

    def audience(self, outputs: Floats) -> float:
        """The skill of the people who choose to play a level of these strikes."""
        usual, slope = self.arrays["audience"]
        return float(np.clip(usual + slope * outputs[:, 0, FAIL].mean(), 0, 1))

    def save(self, path: Path, **facts: Any) -> None:
        arrays = {name: array.astype(np.float32) for name, array in self.arrays.items()}
        save_weights(path, arrays, _KIND, games=self.games, **facts)


@cache_until_changed(max_size=4)
def read_weights(path: Path) -> DemandWeights:
    """Read and check a file of weights. It is read again only once it has changed."""
    arrays, facts = load_weights(path, _KIND)
    games = facts.get("games")
    if games is not None and not (isinstance(games, list) and all(isinstance(game, str) for game in games)):
        raise FileError(f"{path}: is damaged: its record of games must be a list of names")
    with np.errstate(invalid="ignore"):  # damage can leave a NaN of the kind that signals
        arrays = {name: array.astype(float) for name, array in arrays.items()}
    weights = DemandWeights(arrays, None if games is None else tuple(games))
    if not _is_whole(weights):
        raise FileError(f"{path}: is damaged: its arrays are not those of a demand model; train it again")
    return weights


def _is_whole(weights: DemandWeights) -> bool:
    """Whether every array has its shape and sane values, which a trial on one strike shows."""
    arrays, features = weights.arrays, features_of(np.zeros(1, STRIKE))[0]
    shapes = {"mean": features.shape[1:], "spread": features.shape[1:], "usual": (2, HEADS)}
    shapes |= {"failing": (2,), "audience": (2,)}
    try:
        if not all((np.abs(one) < _LARGEST).all() for one in arrays.values()) or arrays["spread"].min() < 1 / _LARGEST:
            return False
        outputs = weights.outputs(features)
        if "rating" in arrays:
            width = len(summary_of(np.zeros(1), features, outputs))
            shapes |= {"rating": (width + 1, len(PARTS)), "rating_mean": (width,), "rating_spread": (width,)}
            if arrays["rating_spread"].min() <= 0:
                return False
        return all(arrays[name].shape == shape for name, shape in shapes.items())
    except (KeyError, ValueError):
        return False
