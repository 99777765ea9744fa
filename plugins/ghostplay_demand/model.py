"""The difficulty model `demand`."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from attrs import frozen

from ghostplay import DifficultyModel, Floats, Sensitivity, Table, TrainingData
from ghostplay_demand.analysis import Analysis, analyse
from ghostplay_demand.causes import causes_of
from ghostplay_demand.stars import rated
from ghostplay_demand.symmetry import features_both_ways
from ghostplay_demand.weights import SHIPPED, DemandWeights, read_weights


@frozen(kw_only=True)
class Demand(DifficultyModel):
    """Reads the pattern around each strike with a small network that learned from people's plays."""

    weights: Path | None = None  # from the trainer `demand`; by default, those learned from Beat Saber

    def knows(self, game: str) -> bool:
        games = self._weights.games
        return games is None or game in games

    def risk(self, strikes: Table) -> Floats:
        return self._analyse(strikes).risk()

    def causes(self, strikes: Table, index: int) -> Sequence[str]:
        return causes_of(self._analyse(strikes), index)

    def demand(self, strikes: Table, skill: float, sensitivity: Sensitivity) -> Table:
        return self._analyse(strikes).demand(skill, sensitivity)

    def rate(self, strikes: Table) -> Mapping[str, float]:
        """Rate a level. Weights that learned no ratings leave it to the shipped ones, if those are of their game."""
        weights = self._weights
        if "rating" not in weights.arrays:
            shipped = read_weights(SHIPPED)
            if weights.games not in (None, shipped.games):
                return {}
            weights = shipped
        return rated(weights.rating_summary(strikes["time_s"], features_both_ways(strikes)), weights.arrays)

    def training_data(self) -> TrainingData | None:
        return TrainingData.read(self.weights or SHIPPED)

    @property
    def _weights(self) -> DemandWeights:
        return read_weights(self.weights or SHIPPED)

    def _analyse(self, strikes: Table) -> Analysis:
        return analyse(self._weights, strikes)
