"""Runs, and their results for each player and each level."""

from collections.abc import Mapping

import numpy as np
from attrs import field, frozen

from ghostplay._types.finding import Finding
from ghostplay._types.level import Level
from ghostplay._types.motion import Motion
from ghostplay._types.player import Player
from ghostplay._types.result import Result
from ghostplay._util.arrays import Floats
from ghostplay._util.statistics import wilson_interval


@frozen(eq=False)
class Run:
    """One play of one level, as `play` returns it."""

    result: Result
    motion: Motion | None  # kept for a player's first few runs only, as it is large


@frozen(eq=False, kw_only=True)
class PlayerResults:
    """One player's runs of one level."""

    player: Player
    runs: tuple[Run, ...]

    @property
    def name(self) -> str:
        """The player's name."""
        return self.player.name

    @property
    def accuracy(self) -> float:
        """Score over maximum score, averaged over runs."""
        return float(np.mean([run.result.accuracy for run in self.runs]))

    @property
    def accuracy_error(self) -> float | None:
        """The standard error of `accuracy`; None after a single run."""
        values = [run.result.accuracy for run in self.runs]
        return float(np.std(values, ddof=1) / np.sqrt(len(values))) if len(values) > 1 else None

    @property
    def pass_rate(self) -> float:
        """The chance of passing, estimated as the share of runs whose energy never ran out."""
        return self.passes / len(self.runs)

    @property
    def passes(self) -> int:
        """The number of runs whose energy never ran out."""
        return sum(run.result.failed_s is None for run in self.runs)

    @property
    def pass_interval(self) -> tuple[float, float]:
        """The 95% Wilson interval of `pass_rate`."""
        return wilson_interval(self.passes, len(self.runs))

    @property
    def target_scores(self) -> Floats:
        """(targets,): each one's mean share of its points. If runs meet different numbers, those that all met."""
        shares = [run.result.target_scores for run in self.runs]
        common = min(map(len, shares))
        return np.asarray(np.mean([values[:common] for values in shares], axis=0))

    @property
    def effort(self) -> Mapping[str, float]:
        """Each measure's highest value, averaged over runs. It is empty unless the tracker has a body."""
        efforts = [run.result.effort for run in self.runs]
        return {name: float(np.mean([one[name][:, 1].max() for one in efforts])) for name in efforts[0]}


@frozen(eq=False, kw_only=True)
class LevelResults:
    """Every player's runs of one level, and what they show."""

    level: Level
    players: tuple[PlayerResults, ...]
    rating: float | None = None  # None for a game with no rating scale
    findings: tuple[Finding, ...] = ()  # the gravest first
    rating_parts: Mapping[str, float] = field(factory=dict)  # by name, if the difficulty model gives any
    # Each target's chance of being missed or badly struck by someone for whom the level is meant.
    risk: Floats = field(factory=lambda: np.zeros(0))
    intended: tuple[Finding, ...] = ()  # those that the mapper has marked, which `findings` leaves out
    figures: Mapping[str, float] = field(factory=dict)  # from the game's `figures`

    @property
    def id(self) -> str:
        """The level's id."""
        return self.level.id

    @property
    def targets(self) -> Floats:
        """(targets,): their times in seconds."""
        return np.asarray(self.players[0].runs[0].result.targets["time_s"])
