"""The default difficulty model, registered as `demand`.

Its methods take `strikes`, a structured array with a row for each of a level's notes to hit, in order of time. A bad
cut is a hit with the wrong hand or in the wrong direction.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path

from attrs import frozen

from ghostplay import DifficultyModel, Floats, Sensitivity, Table, TrainingData
from ghostplay_demand.analysis import Analysis, analyse
from ghostplay_demand.causes import explain_strike
from ghostplay_demand.rating import predict_rating
from ghostplay_demand.symmetry import features_with_mirror
from ghostplay_demand.weights import SHIPPED, DemandWeights, read_weights


@frozen(kw_only=True)
class Demand(DifficultyModel):
    """Predicts each strike's difficulty from the pattern around it, with a small network trained on human plays.

    Attributes:
        weights: A weights file from the `demand` trainer; by default, the built-in weights for Beat Saber.
    """

    weights: Path | None = None

    def knows(self, game: str) -> bool:
        """Return whether the weights were trained on this game. Weights that list no game are used for any game."""
        games = self._loaded_weights.games
        return games is None or game in games

    def risk(self, strikes: Table) -> Floats:
        """Return each strike's chance of a miss or a bad cut, at the skill of those who would choose this level."""
        return self._analyse(strikes).risk()

    def causes(self, strikes: Table, index: int) -> Sequence[str]:
        """Return up to two phrases that say why the strike at `index` is hard, such as "it is a backhand"."""
        return explain_strike(self._analyse(strikes), index)

    def demand(self, strikes: Table, skill: float, sensitivity: Sensitivity) -> Table:
        """Return a table of each strike's `risk` of failure, and its `aim` error and swing `size` for one player.

        The aim error and the swing size are multiples of those on an average strike.

        Args:
            strikes: The level's strikes.
            skill: From 0 for a beginner to 1 for the best players.
            sensitivity: How strongly this player's aim and swing size respond to difficulty.
        """
        return self._analyse(strikes).demand(skill, sensitivity)

    def rate(self, strikes: Table) -> Mapping[str, float]:
        """Return a level's estimated difficulty: its overall `stars`, and any sub-ratings that the weights can predict.

        The sub-ratings say how hard the level is to survive (`passing`) and to score well on (`accuracy`), and how
        awkward its swings are (`tech`). Weights that were trained without star ratings fall back on the built-in
        weights, unless the two are for different games. In that case the result is {}.
        """
        weights = self._loaded_weights
        if "rating" not in weights.arrays:
            shipped = read_weights(SHIPPED)
            if weights.games not in (None, shipped.games):
                return {}
            weights = shipped
        # The summary averages over the level and its left-right mirror image, so that both get the same rating.
        summary = weights.level_summary(strikes["time_s"], features_with_mirror(strikes))
        return predict_rating(summary, weights.arrays)

    def training_data(self) -> TrainingData | None:
        """Return the maps and people that the weights were trained on, or None if the file does not say."""
        return TrainingData.read(self.weights or SHIPPED)

    @property
    def _loaded_weights(self) -> DemandWeights:
        return read_weights(self.weights or SHIPPED)

    def _analyse(self, strikes: Table) -> Analysis:
        return analyse(self._loaded_weights, strikes)
