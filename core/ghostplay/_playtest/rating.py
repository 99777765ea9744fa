"""A level's difficulty, from the difficulty model, from what it costs a fixed panel of players, or from its game."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from attrs import frozen

from ghostplay._config.factory import ComponentFactory
from ghostplay._config.schema import RatingScale
from ghostplay._play.assessment import Assessment
from ghostplay._play.runs import RunSpec, specs_for
from ghostplay._play.survey import strikes_of
from ghostplay._roles.agent import Agent
from ghostplay._roles.difficulty import DifficultyModel
from ghostplay._roles.game import Game
from ghostplay._roles.rating import SupportsRate
from ghostplay._roles.simulator import Simulator
from ghostplay._types.level import Level
from ghostplay._types.player import Player
from ghostplay._types.runs import PlayerResults
from ghostplay._util.arrays import Floats

_LEAST_LOSS = 1e-3
_STRETCH_TARGETS = 24
_PEAK_POWER = 2  # hard stretches count for more than their share of the targets


@frozen
class Rater:
    """Rates a game's levels. A rating belongs to the level, so the caller's seed and players have no part in it."""

    scale: RatingScale
    panel: tuple[Agent, ...]
    game: Game
    simulator: Simulator[Any]
    model: DifficultyModel | None  # None unless it gives the rating

    @staticmethod
    def of(factory: ComponentFactory) -> "Rater":
        scale = factory.recipe.rating
        model = factory.difficulty_model if scale.learned else None
        panel = () if model else (*map(factory.usual.agent, scale.players),)
        return Rater(scale, panel, factory.component("game"), factory.component("simulator"), model)

    def specs(self, level: Level) -> list[list[RunSpec]]:
        """The runs that `rate` needs, by player."""
        return [specs_for(agent, level, self.scale.runs) for agent in self.panel]

    def rate(self, level: Level, panel: Sequence[PlayerResults]) -> dict[str, float]:
        """The `stars` and any parts that they have; nothing for a game with no scale."""
        if self.model:
            return Assessment(self.model, strikes_of(level, Player("anyone"), self.game, self.simulator)).rating()
        if panel:
            return {"stars": _stars(panel, self.scale)}
        stars = self.game.rate(level) if isinstance(self.game, SupportsRate) else None
        return {} if stars is None else {"stars": stars}


def _stars(panel: Sequence[PlayerResults], scale: RatingScale) -> float:
    """Stars rise evenly with the square root of the panel's strain, through the scale's two marks."""
    strain = np.exp(np.mean([np.log(max(_peak_loss(player), _LEAST_LOSS)) for player in panel]))
    found, low, high = np.sqrt([strain, scale.strain_at_3, scale.strain_at_10]).tolist()
    return round(max(3 + 7 * float(found - low) / float(high - low), 0.0), 2)


def _peak_loss(player: PlayerResults) -> float:
    stretches = [_stretch_means(1 - run.result.target_scores) for run in player.runs]
    common = min(map(len, stretches))
    losses = np.mean([values[:common] for values in stretches], axis=0)
    return float(np.mean(losses**_PEAK_POWER) ** (1 / _PEAK_POWER))


def _stretch_means(losses: Floats) -> Floats:
    width = min(_STRETCH_TARGETS, len(losses))
    return np.convolve(losses, np.full(width, 1 / width), "valid") if width else np.zeros(1)
