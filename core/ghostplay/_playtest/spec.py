"""One map's playtest: what it needs, and how its runs become results."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from attrs import evolve, field, frozen

from ghostplay._config.options import Map, open_map
from ghostplay._config.setups import setup_of
from ghostplay._play.assessment import Assessment, assess
from ghostplay._play.cache import RunCache
from ghostplay._play.groups import GroupPlayer
from ghostplay._play.runs import RunSpec, specs_for
from ghostplay._play.scheduler import Progress, Scheduler
from ghostplay._playtest.extra_runs import add_extra_runs
from ghostplay._playtest.findings import add_level_findings, find, too_hard
from ghostplay._playtest.intended import Mark, idle_marks, quietened, read_marks
from ghostplay._playtest.rating import Rater
from ghostplay._playtest.results import Playtest
from ghostplay._roles.agent import Agent
from ghostplay._roles.checks import SupportsReview, SupportsSuspectsAmong, suspects_of
from ghostplay._roles.game import Game
from ghostplay._roles.rating import SupportsFigures
from ghostplay._types.level import Level, LevelSet
from ghostplay._types.player import Player
from ghostplay._types.result import Judgement
from ghostplay._types.runs import LevelResults, PlayerResults
from ghostplay._types.setup import Setup
from ghostplay._util.arrays import Floats
from ghostplay._util.errors import GhostplayError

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
    extra_runs: int
    seed: int
    rater: Rater
    components: Mapping[str, str]
    setup: Setup
    usual_players: tuple[str, ...]  # from the weakest to the strongest
    marks: tuple[Mark, ...]
    cache: RunCache | None = None

    @staticmethod
    def of(map: Map, options: Mapping[str, Any]) -> "PlaytestSpec":
        """Read the map, and check all that can be checked before a run. `options` are `playtest`'s."""
        choices = dict(options)
        level, seed, players = choices.pop("level", None), choices.pop("seed", 0), choices.pop("players", None)
        cache = RunCache.of_user() if choices.pop("cache", False) else None
        if seed < 0:
            raise GhostplayError("the seed must be 0 or more")
        factory, source = open_map(map, choices)
        recipe = factory.recipe
        players = [players] if isinstance(players, str | Player) else recipe.players if players is None else players
        if not players:
            raise GhostplayError(f"{source.path}: no player is named")
        agents = tuple(factory.agent(player) for player in dict.fromkeys(players))
        levels, skipped = playable_levels(source, level, agents[0].game, agents)
        rater = Rater.of(factory)
        panel = [agent.player.name for agent in rater.panel]
        setup = setup_of(factory, [*dict.fromkeys([*players, *panel])])
        return PlaytestSpec(
            game=str(factory.game),
            source=source,
            levels=levels,
            skipped=skipped,
            agents=agents,
            runs=recipe.runs,
            extra_runs=recipe.extra_runs,
            seed=seed,
            rater=rater,
            components=factory.names,
            setup=setup,
            usual_players=factory.usual.recipe.players,
            marks=read_marks(source.path),
            cache=cache,
        )

    def run(self, scheduler: Scheduler, progress: Progress | None = None) -> Playtest:
        return self.assemble(self.play(self.levels, scheduler, progress))

    def play(
        self,
        levels: Sequence[Level],
        scheduler: Scheduler,
        progress: Progress | None = None,
        with_motion: int = _RUNS_WITH_MOTION,
    ) -> list[LevelResults]:
        """Play some levels, and judge each by itself."""
        groups = list[list[RunSpec]]()
        for level in levels:
            groups += (specs_for(agent, level, self.runs, self.seed, with_motion) for agent in self.agents)
            groups += self.rater.specs(level)
        play = GroupPlayer(scheduler, progress, self.cache)
        by_level = _split(play(groups), len(levels))
        players = self.with_extra_runs(levels, [own[: len(self.agents)] for own in by_level], play)
        panels = [own[len(self.agents) :] for own in by_level]
        return [self.judge(*arguments) for arguments in zip(levels, players, panels, strict=True)]

    def with_extra_runs(
        self, levels: Sequence[Level], players: Sequence[Sequence[PlayerResults]], play: GroupPlayer
    ) -> list[list[PlayerResults]]:
        """Add runs where passing is in doubt. `players` has each level's first runs."""
        most = self.runs + self.extra_runs
        spare = [specs_for(agent, level, most, self.seed)[self.runs :] for level in levels for agent in self.agents]
        return _split(add_extra_runs([player for own in players for player in own], spare, play), len(levels))

    def judge(self, level: Level, players: Sequence[PlayerResults], panel: Sequence[PlayerResults]) -> LevelResults:
        """`panel` has the runs that the rating asks for."""
        stars, assessment, game = self.rater.rate(level, panel), assess(self.agents[0], level), self.rater.game
        suspects = suspects_of(game, level)
        # With the extra runs, a borderline player's mistakes would outweigh everyone else's.
        first_runs = [evolve(player, runs=player.runs[: self.runs]) for player in players]
        findings = find(level, suspects, first_runs, assessment)
        for best in (player for player in players if player.name in self.usual_players[-1:] and not level.is_reactive):
            findings = (*too_hard(level, best, findings, suspects, assessment), *findings)
        if isinstance(game, SupportsReview):
            runs = {player.name: [run.result for run in player.runs] for player in first_runs}
            has_everyone = set(self.usual_players) <= runs.keys()
            findings += tuple(game.review(level, runs, self.agents[0].simulator, has_everyone=has_everyone))
        return LevelResults(
            level=level,
            players=(*players,),
            rating=stars.pop("stars", None),
            rating_parts=stars,
            risk=_risk(assessment, first_runs),
            findings=findings,
            figures=game.figures(level) if isinstance(game, SupportsFigures) else {},
        )

    def assemble(self, judged: Sequence[LevelResults]) -> Playtest:
        """Add what takes the whole map to see, and apply the mapper's marks."""
        game = self.rater.game
        among = list(game.suspects_among(self.source)) if isinstance(game, SupportsSuspectsAmong) else []
        levels = [quietened(one, self.marks) for one in add_level_findings(judged, self.usual_players, among)]
        idle = tuple(idle_marks(self.marks, levels, self.source.levels))
        return Playtest(
            game=self.game,
            source=evolve(self.source, warnings=self.source.warnings + idle) if idle else self.source,
            levels=(*levels,),
            skipped=self.skipped,
            seed=self.seed,
            components=self.components,
            setup=self.setup,
            reader=self.rater.game,
        )


def _split(players: list[PlayerResults], parts: int) -> list[list[PlayerResults]]:
    """Cut a list into parts of equal length."""
    length = len(players) // max(parts, 1)
    return [players[part * length : (part + 1) * length] for part in range(parts)]


def _risk(assessment: Assessment, players: Sequence[PlayerResults]) -> Floats:
    """Take each target's risk from the model. Where that has none, it is the fraction of the runs that lost it."""
    runs = [run.result.targets for player in players for run in player.runs]
    lost = np.zeros((len(runs), len(runs[0])))
    for row, targets in zip(lost, runs, strict=True):
        row[: len(targets)] = targets["judgement"][: len(row)] != Judgement.GOOD
    return assessment.target_risk(runs[0]["time_s"], lost.mean(axis=0))


def level_names(level: str | Sequence[str] | None) -> list[str]:
    """Turn a `level` argument into a list, which is empty if all levels are meant."""
    return [level] if isinstance(level, str) else list(level or ())


def playable_levels(
    source: LevelSet, names: str | Sequence[str] | None, game: Game, agents: Sequence[Agent] = ()
) -> tuple[list[Level], dict[str, str]]:
    """Return the named levels, or all, that can be played; and by its id, the reason for each that is skipped."""
    wanted = {source.level(name, game).id for name in level_names(names)}
    levels = [level for level in source.levels if level.id in wanted or not wanted]
    declined = {level.id: reason for level in levels for agent in agents if (reason := agent.declines(level))}
    skipped = {level.id: reason for level in levels if (reason := level.skipped or declined.get(level.id))}
    if len(skipped) == len(levels):
        why = "; ".join(f"{id} is skipped: {reason}" for id, reason in list(skipped.items())[:3])
        raise GhostplayError(f"{source.path}: nothing can be played; {why or 'it has no levels'}")
    return [level for level in levels if level.id not in skipped], skipped
