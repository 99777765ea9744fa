"""A player, and the components that play for them."""

from typing import Any

from attrs import frozen

from ghostplay._roles.difficulty import DifficultyModel
from ghostplay._roles.game import Game
from ghostplay._roles.generator import Generator
from ghostplay._roles.selector import Selector
from ghostplay._roles.simulator import Simulator
from ghostplay._roles.tracker import Tracker
from ghostplay._types.level import Level
from ghostplay._types.player import Player


@frozen(kw_only=True)
class Agent:
    """A player, and the components that play for them."""

    player: Player
    game: Game
    simulator: Simulator[Any]
    generator: Generator
    selector: Selector
    tracker: Tracker
    difficulty_model: DifficultyModel | None = None  # None if there is none for the game

    def declines(self, level: Level) -> str | None:
        """Why one of the components cannot play this level of its game, if so."""
        if missing := [kind for kind in level.goal_kinds if kind not in self.generator.goal_kinds]:
            return (
                f"it needs a player who follows {' and '.join(missing)}, and {type(self.generator).__name__} does not"
            )
        return self.simulator.declines(level) or self.tracker.declines(level)
