"""A simulated player: a `Player` together with the components that play for them."""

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
    """Everything that is needed to play a level as one player."""

    player: Player
    game: Game
    simulator: Simulator[Any]
    generator: Generator
    selector: Selector
    tracker: Tracker
    difficulty_model: DifficultyModel | None = None  # None if there is none for the game

    def declines(self, level: Level) -> str | None:
        """Return why one of the components cannot play a level, or None if all can."""
        missing = [kind for kind in level.goal_kinds if kind not in self.generator.goal_kinds]
        if missing:
            generator_name = type(self.generator).__name__
            return f"it needs a player who follows {' and '.join(missing)}, and {generator_name} does not"
        return self.simulator.declines(level) or self.tracker.declines(level)
