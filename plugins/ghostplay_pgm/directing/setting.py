"""Where a script takes place: in a play of a level, of which it redoes a stretch, or on an empty stage."""

from collections.abc import Mapping

import numpy as np
from attrs import evolve, frozen

import ghostplay
from ghostplay import (
    ConfigError,
    Game,
    Level,
    LevelSet,
    Motion,
    Narrator,
    NotSupportedError,
    Player,
    Replay,
    Result,
    SupportsExcerpt,
    SupportsReadReplay,
    require_support,
)
from ghostplay.reading import blaming
from ghostplay_pgm.captioned_play import motions_of, narrator_of
from ghostplay_pgm.cast import PLAYER
from ghostplay_pgm.directing.script import Script

_SEAM_S = 0.005


@frozen(eq=False, kw_only=True)
class Setting:
    name: str  # the game's
    game: Game
    narrator: Narrator
    source: LevelSet
    base: Replay  # the play as it was; on an empty stage, a player who stands before a level with nothing in it
    is_empty: bool = False

    @property
    def motions(self) -> Mapping[str, Motion]:
        return {} if self.is_empty else motions_of(self.base, self.narrator)

    def replay_with(self, stretch: Motion, *, is_judged: bool) -> Replay:
        """The play with a stretch redone. A level that answers the player ends there, as the rest no longer fits."""
        old, pieces = self.base.motion, [stretch]
        if not self.is_empty:
            start, end = old.times_s.searchsorted(stretch.times_s[[0, -1]] + (-_SEAM_S, _SEAM_S)).tolist()
            pieces = [old[:start], stretch, old[len(old) if self.base.level.is_reactive else end :]]
        replay = evolve(self.base, motion=Motion.join(pieces))
        return evolve(replay, recorded=self.judge(replay) if is_judged else None)

    def trial(self, motion: Motion, own: slice) -> Result:
        """The rules' result for a stretch, `own`, of a motion. A chart needs no more of the play than that motion."""
        if self.base.level.is_reactive:
            return self.judge(evolve(self.base, motion=self.replay_with(motion[own], is_judged=False).motion))
        level = _excerpt(self.game, self.base.level, float(motion.times_s[0]), float(motion.times_s[-1]))
        return self.judge(evolve(self.base, level=level, motion=motion, recorded=None))

    def score_before(self, motion: Motion) -> float:
        """Of the play as it was, for as long as this motion lasts."""
        old = self.base.motion
        return self.judge(evolve(self.base, motion=old[: old.times_s.searchsorted(motion.times_s[-1] + _SEAM_S)])).score

    def judge(self, replay: Replay) -> Result:
        result = ghostplay.score(replay, game=self.name).result
        return evolve(result, seed=replay.recorded.seed if replay.recorded else None)


def setting_of(script: Script, seed: int, replay: Replay | None) -> Setting:
    with blaming("game"):
        name = _game_named(script)
        game: Game = ghostplay.component("game", name)
        narrator = narrator_of(game)
    with blaming("map"):
        source = ghostplay.read_levels(script.map or ghostplay.example(name), game=name)
    if replay:
        base = replay
    elif script.replay:
        with blaming("replay"):
            reader = require_support(game, SupportsReadReplay)
            base = reader.read_replay(script.replay, source if script.map else None)
        if not script.map:
            hash = reader.describe_replay(script.replay).map_hash
            source = LevelSet(path=script.replay, title=script.replay.stem, hash=hash, levels=(base.level,))
    elif script.map or script.level:
        base = _played(script, source, name, game, seed)
    else:
        level, player = _excerpt(game, source.levels[0], np.inf, np.inf), Player(PLAYER)
        base = Replay(level=level, player=player, motion=player.standing())
        return Setting(name=name, game=game, narrator=narrator, source=source, base=base, is_empty=True)
    if script.from_s >= (end_s := float(base.motion.times_s[-1])):
        raise ConfigError(f"from_s: {script.from_s:g} s is outside the play, which ends at {end_s:.1f} s")
    return Setting(name=name, game=game, narrator=narrator, source=source, base=base)


def _excerpt(game: Game, level: Level, start_s: float, end_s: float) -> Level:
    return game.excerpt(level, start_s, end_s) if isinstance(game, SupportsExcerpt) else level


def _game_named(script: Script) -> str:
    """The surest of the script's files, or else the usual one."""
    if script.game:
        return script.game.casefold()
    games = {str(one["name"]): ghostplay.component("game", one["name"]) for one in ghostplay.list_plugins()["games"]}
    usual = type(ghostplay.component("game"))

    def sureness(name: str) -> tuple[float, bool]:
        game = games[name]
        by_map = game.recognise(script.map) if script.map else 0
        has_replay = script.replay and isinstance(game, SupportsReadReplay)
        by_replay = game.recognise_replay(script.replay) if has_replay else 0
        return by_map + by_replay, type(game) is usual

    return max(games, key=sureness)


def _played(script: Script, source: LevelSet, name: str, game: Game, seed: int) -> Replay:
    """The first run of a playtest with this seed."""
    with blaming("level"):
        if script.level is None and len(source.levels) > 1:
            raise ConfigError(f"name one of {', '.join(level.id for level in source.levels)}")
        level = source.level(script.level, game) if script.level else source.levels[0]
        if level.skipped or level.goal_kinds:
            raise NotSupportedError(f"{level.id}: {level.skipped or 'needs ' + ' and '.join(level.goal_kinds)}")
    with blaming("player"):
        (played,) = ghostplay.playtest(
            source, level=level.id, players=[script.player], runs=1, seed=seed, game=name
        ).levels
    run = played.players[0].runs[0]
    assert run.motion is not None
    return Replay(level=level, player=played.players[0].player, motion=run.motion, recorded=run.result)
