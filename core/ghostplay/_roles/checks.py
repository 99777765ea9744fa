"""Optional protocols with which a game finds problems in its levels.

A suspect is a passage that a static check flags. The simulated runs decide whether it is reported as a finding.
"""

from abc import abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Protocol, runtime_checkable

from ghostplay._roles.capability import capability
from ghostplay._roles.game import Game
from ghostplay._roles.simulator import Simulator
from ghostplay._types.finding import Finding, Suspect
from ghostplay._types.level import Level, LevelSet
from ghostplay._types.result import Result


@capability("check a level")
@runtime_checkable
class SupportsSuspects(Protocol):
    """A game with static checks, which flag suspects in a level. The runs decide which are reported."""

    @abstractmethod
    def suspects(self, level: Level) -> Iterable[Suspect]:
        """Find the passages that may cause trouble. The core merges adjacent suspects of the same kind."""


@capability("compare a map's levels")
@runtime_checkable
class SupportsSuspectsAmong(Protocol):
    """A game that checks a map's levels against each other."""

    @abstractmethod
    def suspects_among(self, levels: LevelSet) -> Iterable[tuple[Level, Suspect]]:
        """Find problems that show only between levels, such as an uneven step in difficulty, each with its level."""


@capability("review plays")
@runtime_checkable
class SupportsReview(Protocol):
    """A game that derives findings from whole runs. A game whose levels react to the player needs this."""

    @abstractmethod
    def review(
        self, level: Level, runs: Mapping[str, Sequence[Result]], simulator: Simulator[Any], *, has_everyone: bool
    ) -> Iterable[Finding]:
        """Find the problems in a level that only playing it can show.

        Args:
            level: The level that was played.
            runs: Each player's results, by the player's name.
            simulator: The simulator that scored them, for further trials.
            has_everyone: All of the game's default players took part, so a finding may say "everybody" or "nobody".
        """


def suspects_of(game: Game, level: Level) -> list[Suspect]:
    """Return the game's suspects in a level, or an empty list if it has no static checks."""
    return list(game.suspects(level)) if isinstance(game, SupportsSuspects) else []
