"""One map's playtest: what it needs, and how its runs become results."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from attrs import field, frozen

from ghostplay._base.arrays import Floats
from ghostplay._base.errors import GhostplayError
from ghostplay._config.options import Map, open_map
from ghostplay._model.demand.assessment import Assessment
from ghostplay._model.demand.model import load_model
from ghostplay._model.level import Level, LevelSet
from ghostplay._model.player import Player
from ghostplay._model.playtest import LevelResults, PlayerResults, Playtest
from ghostplay._model.result import Judgement
from ghostplay._model.rollout import Agent
from ghostplay._playtest.findings import add_level_findings, find, shorten
from ghostplay._playtest.rating import Rater
from ghostplay._running.runs import RunSpec, play_groups, specs_for
from ghostplay._running.scheduler import Progress, Scheduler

_RUNS_WITH_MOTION = 4


@frozen(kw_only=True)
class PlaytestSpec:
    """A playtest with every name resolved, so that any worker can make it."""

    game: str
    source: LevelSet = field(eq=False)
    levels: Sequence[Level] = field(eq=False)
    skipped: Mapping[str, str]
    agents: tuple[Agent, ...]
    runs: int
    seed: int
    rater: Rater
    components: Mapping[str, str]
    usual_players: tuple[str, ...]

    @staticmethod
    def of(map: Map, options: Mapping[str, Any]) -> "PlaytestSpec":
        """Read the map, and check all that can be checked before a run. `options` are `playtest`'s."""
        choices = dict(options)
        level, seed, players = choices.pop("level", None), choices.pop("seed", 0), choices.pop("players", None)
        if seed < 0:
            raise GhostplayError("the seed must be 0 or more")
        factory, source = open_map(map, choices)
        recipe, (levels, skipped) = factory.recipe, playable_levels(source, level)
        players = [players] if isinstance(players, str | Player) else recipe.players if players is None else players
        if not players:
            raise GhostplayError(f"{source.path}: no player is named")
        load_model(recipe.demand)
        return PlaytestSpec(
            game=str(factory.game),
            source=source,
            levels=levels,
            skipped=skipped,
            agents=tuple(factory.agent(player) for player in dict.fromkeys(players)),
            runs=recipe.runs,
            seed=seed,
            rater=Rater.of(factory),
            components=factory.names,
            usual_players=factory.usual.recipe.players,
        )

    def run(self, scheduler: Scheduler, progress: Progress | None = None) -> Playtest:
        played = play_groups([group for level in self.levels for group in self._groups(level)], scheduler, progress)
        count = len(played) // len(self.levels)
        levels = [self._judge(level, played[n * count : (n + 1) * count]) for n, level in enumerate(self.levels)]
        return Playtest(
            game=self.game,
            source=self.source,
            levels=add_level_findings(levels, self.usual_players),
            skipped=self.skipped,
            seed=self.seed,
            components=self.components,
            reader=self.rater.game,
        )

    def _groups(self, level: Level) -> list[list[RunSpec]]:
        """Each player's runs, and then those of the rating's panel."""
        own = (specs_for(agent, level, self.runs, self.seed, _RUNS_WITH_MOTION) for agent in self.agents)
        return [*own, *self.rater.specs(level)]

    def _judge(self, level: Level, played: Sequence[PlayerResults]) -> LevelResults:
        players, panel = played[: len(self.agents)], played[len(self.agents) :]
        stars, assessment = self.rater.rate(level, panel), self.agents[0].assess(level)
        return LevelResults(
            level=level,
            players=(*players,),
            rating=stars.pop("stars", None),
            rating_parts=stars,
            risk=_risk(assessment, players),
            findings=shorten(find(level, self.rater.game.suspects(level), players, assessment)),
        )


def _risk(assessment: Assessment, players: Sequence[PlayerResults]) -> Floats:
    """The demand model knows only strikes. Any other target's risk is the share of the runs that lost it."""
    runs = [run.result.targets for player in players for run in player.runs]
    lost = np.zeros((len(runs), len(runs[0])))
    for row, targets in zip(lost, runs, strict=True):
        row[: len(targets)] = targets["judgement"][: len(row)] != Judgement.GOOD
    return assessment.risk_of(runs[0]["time_s"], lost.mean(axis=0))


def playable_levels(source: LevelSet, id: str | None) -> tuple[list[Level], dict[str, str]]:
    """The levels to play, and by its id the reason for each that is skipped."""
    levels = source.levels if id is None else (source.level(id),)
    skipped = {level.id: level.skipped for level in levels if level.skipped}
    if len(skipped) == len(levels):
        reasons = "; ".join(f"{id} is skipped: {reason}" for id, reason in list(skipped.items())[:3])
        raise GhostplayError(f"{source.path}: nothing can be played; {reasons or 'it has no levels'}")
    return [level for level in levels if not level.skipped], skipped
