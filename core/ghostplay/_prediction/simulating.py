"""Simulated rows: a panel of the registry's players on each level."""

from collections.abc import Iterable, Sequence

import numpy as np
from attrs import evolve, frozen

from ghostplay._config.factory import ComponentFactory
from ghostplay._config.options import load_map
from ghostplay._config.setups import setup_of
from ghostplay._play.groups import play_groups
from ghostplay._play.map_index import MapIndex
from ghostplay._play.runs import specs_for
from ghostplay._play.scheduler import Progress, Scheduler
from ghostplay._playtest.rating import Rater
from ghostplay._prediction.names import find_name, first_spellings, name_key
from ghostplay._prediction.tables import Entry
from ghostplay._types.level import Level, LevelSet, is_named
from ghostplay._types.player import Player
from ghostplay._types.scores import Scores
from ghostplay._types.setup import Setup

RATER = "(rating)"  # the player of the rows that stand for the levels' ratings

_LOSS_AT_NO_STARS, _STARS_PER_E = 0.01, 8  # ratings as the losses of a strong player
_SAME_MAXIMUM = 0.02  # leaderboards and the game differ a little over chains


def level_name(hash: str, id: str) -> str:
    return f"{hash.upper()}/{id}"


def match_levels(
    entries: Sequence[Entry], index: MapIndex, factory: ComponentFactory
) -> tuple[Scores, dict[str, Level]]:
    """Return the entries as rows, and those of their levels that are at hand."""
    game, names, levels = factory.component("game"), {}, {}
    ids = {entry.level: game.level_id(entry.level) for entry in entries if entry.level}
    spellings = first_spellings(ids.values())
    entries = [evolve(entry, level=spellings[ids[entry.level]]) if entry.level else entry for entry in entries]
    source: LevelSet | None = None
    for hash, id, max_score in sorted({(one.hash, one.level, one.max_score) for one in entries}, key=str):
        if map := index.find(hash):
            source = source if source and source.path == map else load_map(game, map)
            if source and (level := _level_in(source, id, max_score, factory)):
                names[hash, id, max_score] = level_name(source.hash, level.id)
                levels[names[hash, id, max_score]] = level
                continue
        names[hash, id, max_score] = level_name(hash, id or f"{max_score or 0:.0f}")
    scores = Scores(
        players=[one.player for one in entries],
        levels=[names[one.hash, one.level, one.max_score] for one in entries],
        accuracy=[one.accuracy for one in entries],
        simulated=[one.simulated for one in entries],
    )
    return scores, levels


def _level_in(source: LevelSet, id: str | None, max_score: float | None, factory: ComponentFactory) -> Level | None:
    """By its name, its maximum score, or its being the only one. Of several by one name, the first."""
    levels = [level for level in source.levels if not level.skipped]
    if id is not None:
        return next((level for level in levels if is_named(name_key(level.id), name_key(id))), None)
    if not max_score:
        return levels[0] if len(levels) == 1 else None
    simulator = factory.usual.component("simulator")
    gaps = [abs(simulator.result(simulator.start(level, Player(""))).max_score / max_score - 1) for level in levels]
    return levels[int(np.argmin(gaps))] if min(gaps, default=1) <= _SAME_MAXIMUM else None


@frozen
class Simulation:
    factory: ComponentFactory
    scheduler: Scheduler
    progress: Progress | None

    def rows(self, pairs: Sequence[tuple[str, str, Level]]) -> Scores:
        """One play for each player, level's name and level."""
        agents = {
            name: self.factory.agent(self.registered(name) or name) for name in {player for player, _, _ in pairs}
        }
        groups = [specs_for(agents[player], level) for player, _, level in pairs]
        accuracy = [one.accuracy for one in play_groups(groups, self.scheduler, self.progress)]
        players, levels = [player for player, _, _ in pairs], [name for _, name, _ in pairs]
        return Scores(players=players, levels=levels, accuracy=accuracy, simulated=[True] * len(pairs))

    def ratings(self, levels: dict[str, Level]) -> Scores:
        """A row for each level, whose loss grows with its stars; none if no difficulty model rates the game."""
        rater = Rater.of(self.factory)
        ratings = {name: rater.rate(level, ()) for name, level in levels.items() if rater.model}
        stars = {name: rating["stars"] for name, rating in ratings.items() if rating}
        accuracy = (1 - _LOSS_AT_NO_STARS * np.exp(np.array([*stars.values()]) / _STARS_PER_E)).clip(min=0)
        return Scores(players=[RATER] * len(stars), levels=[*stars], accuracy=accuracy, simulated=[True] * len(stars))

    def pairs(self, levels: dict[str, Level], real: Scores) -> list[tuple[str, str, Level]]:
        """The panel on every level; and on their own, the real players whom the registry has, such as clones."""
        known = {player for player in set(real.players.tolist()) if self.registered(player)}
        own = ((player, name) for player, name in zip(real.players.tolist(), real.levels.tolist(), strict=True))
        wanted = [(player, name) for name in levels for player in self.factory.recipe.players]
        wanted += [(player, name) for player, name in own if player in known and name in levels]
        spellings = first_spellings([*sorted(known), *self.factory.recipe.players])
        wanted = [(spellings[player], name) for player, name in wanted]
        return [(player, name, levels[name]) for player, name in dict.fromkeys(wanted)]

    def registered(self, player: str) -> str | None:
        """Return the registry's spelling of a table's player, if it has that player."""
        return find_name(player, self.factory.registry.at("players").values)

    def setup(self, predictor: str, people: Iterable[str]) -> Setup:
        """Describe what the rows are simulated with. It does not name the people who have a clone."""
        clones = {name for player in set(people) if (name := self.registered(player))}
        return setup_of(self.factory, self.factory.recipe.players, {"predictor": predictor}, unnamed=clones)
