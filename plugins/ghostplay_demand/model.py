"""The difficulty model `demand`. Its methods take a level's strikes, which are the notes to hit, in order of time."""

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
        weights: A file from the trainer `demand`; by default, the built-in weights for Beat Saber.
    """

    weights: Path | None = None

    def knows(self, game: str) -> bool:
        """Return whether the weights were trained on this game. Those that name no game are used for any."""
        games = self._loaded_weights.games
        return games is None or game in games

    def risk(self, strikes: Table) -> Floats:
        """Return each strike's chance of a miss or a bad cut, for this level's typical player."""
        return self._analyse(strikes).risk()

    def causes(self, strikes: Table, index: int) -> Sequence[str]:
        """Return up to two clauses that say what makes one strike hard."""
        return explain_strike(self._analyse(strikes), index)

    def demand(self, strikes: Table, skill: float, sensitivity: Sensitivity) -> Table:
        """Return each strike's risk, relative aim error and relative swing size, at a skill from 0 to 1."""
        return self._analyse(strikes).demand(skill, sensitivity)

    def rate(self, strikes: Table) -> Mapping[str, float]:
        """Return a level's stars and the parts of its rating.

        If the weights were trained without ratings, the built-in weights are used, provided that the game is the same.
        """
        weights = self._loaded_weights
        if "rating" not in weights.arrays:
            shipped = read_weights(SHIPPED)
            if weights.games not in (None, shipped.games):
                return {}
            weights = shipped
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
