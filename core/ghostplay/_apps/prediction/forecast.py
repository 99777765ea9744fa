"""What one player can expect on some levels."""

from collections.abc import Sequence

import numpy as np
from attrs import frozen

from ghostplay._apps.prediction.model import ScoreModel, ranges_of
from ghostplay._apps.prediction.simulating import RATER, Simulation, level_name
from ghostplay._base.errors import GhostplayError
from ghostplay._model.level import Level, LevelSet
from ghostplay._model.scores import Scores


@frozen(kw_only=True)
class Forecast:
    source: LevelSet
    level: Level
    accuracy: float
    low: float
    high: float
    played_by: int  # real rows that the model has of this level

    def row(self) -> tuple[object, ...]:
        about = str(self.source.path), self.source.title, self.source.hash, self.level.id
        return *about, self.accuracy, self.low, self.high, self.played_by


def forecasts(
    model: ScoreModel, player: str, levels: Sequence[tuple[LevelSet, Level]], simulation: Simulation
) -> list[Forecast]:
    """Predict each level. A new one is simulated, and the predictor learns again with those rows."""
    by_name, scores = {level_name(source.hash, level.id): level for source, level in levels}, model.scores
    names = np.array([level_name(source.hash, level.id) for source, level in levels])
    asked = Scores(
        players=[player] * len(names), levels=names, accuracy=np.zeros(len(names)), simulated=[0] * len(names)
    )
    done = {*zip(scores.players[scores.simulated].tolist(), scores.levels[scores.simulated].tolist(), strict=True)}
    added = simulation.rows([pair for pair in simulation.pairs(by_name, asked) if pair[:2] not in done])
    if RATER in scores.players[scores.simulated]:
        unrated = {name: level for name, level in by_name.items() if (RATER, name) not in done}
        added = Scores.join([added, simulation.ratings(unrated)])
    predictor = simulation.factory.component("predictor", model.predictor)
    learned = predictor.fit(Scores.join([scores, added]), np.random.default_rng(0)) if len(added) else model.learned
    try:
        expected = predictor.predict(learned, asked.players, asked.levels)
    except (AttributeError, LookupError, TypeError, ValueError) as error:
        if len(added):
            raise
        raise GhostplayError(f"the model's arrays are not those that {model.predictor} learns; fit it again") from error
    real, is_stranger = scores.levels[~scores.simulated], player not in scores.players[~scores.simulated]
    ranges = ranges_of(model, expected, is_stranger=is_stranger)
    rows = zip(levels, names, expected.tolist(), ranges.tolist(), strict=True)
    return [
        Forecast(source=source, level=level, accuracy=accuracy, low=low, high=high, played_by=int((real == name).sum()))
        for (source, level), name, accuracy, (low, high) in rows
    ]
