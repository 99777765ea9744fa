"""Loads the play into which generated motion is spliced, and scores that play by the game's rules.

A play is one performance of a level, held as a `Replay`. A script is the user's request: text instructions and
keyframes for one time span of the play, called the segment. An actor is the player or an opponent.

A script with no map, level or replay runs on an empty stage, where there is nothing to hit. A reactive level, such as a
duel, responds to what the player does.
"""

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
from ghostplay_pgm.directing.script import Script
from ghostplay_pgm.layout import PLAYER
from ghostplay_pgm.narration import actor_motions, get_narrator

_TIME_TOLERANCE_S = 0.005


@frozen(eq=False, kw_only=True)
class PlayContext:
    """The game and the original play that a script edits.

    Attributes:
        game_name: The game's registered name.
        game: The game.
        narrator: The game's helper that detects moves, such as swings, and gives the other actors' motions.
        level_set: The map that holds the level.
        original: The play before editing. On an empty stage, it is a player standing in a level with no objects.
        is_empty_stage: Whether the script has no level.
    """

    game_name: str
    game: Game
    narrator: Narrator
    level_set: LevelSet
    original: Replay
    is_empty_stage: bool = False

    @property
    def original_motions(self) -> Mapping[str, Motion]:
        """Each actor's motion before editing."""
        return {} if self.is_empty_stage else actor_motions(self.original, self.narrator)

    def splice(self, segment: Motion, *, rescore: bool) -> Replay:
        """Return the play with a segment replaced, and with a new result if `rescore` is set, or else none.

        A play of a reactive level ends with the segment, because the original's remainder no longer fits.
        """
        pieces = [segment]
        if not self.is_empty_stage:
            motion = self.original.motion
            span_s = segment.times_s[[0, -1]] + (-_TIME_TOLERANCE_S, _TIME_TOLERANCE_S)
            start, end = motion.times_s.searchsorted(span_s).tolist()
            if self.original.level.is_reactive:
                end = len(motion)
            pieces = [motion[:start], segment, motion[end:]]
        replay = evolve(self.original, motion=Motion.join(pieces))
        return evolve(replay, recorded=self.score(replay) if rescore else None)

    def score_candidate(self, motion: Motion, segment: slice) -> Result:
        """Return the game's result for a sampled motion. `segment` selects its frames without the margins around them.

        A reactive level is replayed from its start. In any other, only the objects during the motion are scored.
        """
        if self.original.level.is_reactive:
            spliced = self.splice(motion[segment], rescore=False)
            return self.score(evolve(self.original, motion=spliced.motion))
        level = _excerpt(self.game, self.original.level, float(motion.times_s[0]), float(motion.times_s[-1]))
        return self.score(evolve(self.original, level=level, motion=motion, recorded=None))

    def original_score(self, edited: Motion) -> float:
        """Return the original play's score, up to the time at which the edited motion ends."""
        motion = self.original.motion
        end = motion.times_s.searchsorted(edited.times_s[-1] + _TIME_TOLERANCE_S)
        return self.score(evolve(self.original, motion=motion[:end])).score

    def score(self, replay: Replay) -> Result:
        """Run the game's rules on a replay, and keep its recorded seed in the result."""
        result = ghostplay.score(replay, game=self.game_name).result
        return evolve(result, seed=replay.recorded.seed if replay.recorded else None)


def load_context(script: Script, seed: int, replay: Replay | None) -> PlayContext:
    """Load the game, the map and the play to edit.

    The play is the first of these that is given: `replay`, the script's replay file, a simulated play of the script's
    level (with `seed`), or an empty stage. `blaming` prefixes an error's message with the script key that caused it.
    """
    with blaming("game"):
        game_name = _detect_game(script)
        game: Game = ghostplay.component("game", game_name)
        narrator = get_narrator(game)
    with blaming("map"):
        level_set = ghostplay.read_levels(script.map or ghostplay.example(game_name), game=game_name)

    is_empty_stage = False
    if replay:
        original = replay
    elif script.replay:
        with blaming("replay"):
            reader = require_support(game, SupportsReadReplay)
            original = reader.read_replay(script.replay, level_set if script.map else None)
        if not script.map:
            map_hash = reader.describe_replay(script.replay).map_hash
            level_set = LevelSet(path=script.replay, title=script.replay.stem, hash=map_hash, levels=(original.level,))
    elif script.map or script.level:
        original = _simulate_original(script, level_set, game_name, game, seed)
    else:
        is_empty_stage = True
        empty_level = _excerpt(game, level_set.levels[0], np.inf, np.inf)
        player = Player(PLAYER)
        original = Replay(level=empty_level, player=player, motion=player.standing())

    end_s = float(original.motion.times_s[-1])
    if not is_empty_stage and script.from_s >= end_s:
        raise ConfigError(f"from_s: {script.from_s:g} s is outside the play, which ends at {end_s:.1f} s")
    return PlayContext(
        game_name=game_name,
        game=game,
        narrator=narrator,
        level_set=level_set,
        original=original,
        is_empty_stage=is_empty_stage,
    )


def _excerpt(game: Game, level: Level, start_s: float, end_s: float) -> Level:
    """Cut a level down to a time span, if the game supports that."""
    return game.excerpt(level, start_s, end_s) if isinstance(game, SupportsExcerpt) else level


def _detect_game(script: Script) -> str:
    """Return the script's game, or else the one that best recognises its files. The default game wins a tie."""
    if script.game:
        return script.game.casefold()
    names = [str(entry["name"]) for entry in ghostplay.list_plugins()["games"]]
    games = {name: ghostplay.component("game", name) for name in names}
    default_class = type(ghostplay.component("game"))

    def rank(name: str) -> tuple[float, bool]:
        """Return the game's confidence that the files are its own, and whether it is the default game."""
        game = games[name]
        map_confidence = game.recognise(script.map) if script.map else 0
        can_check_replay = script.replay and isinstance(game, SupportsReadReplay)
        replay_confidence = game.recognise_replay(script.replay) if can_check_replay else 0
        return map_confidence + replay_confidence, type(game) is default_class

    return max(games, key=rank)


def _simulate_original(script: Script, level_set: LevelSet, game_name: str, game: Game, seed: int) -> Replay:
    """Simulate the script's player on its level, and return the replay. It equals run 1 of a playtest with `seed`."""
    with blaming("level"):
        if script.level is None and len(level_set.levels) > 1:
            raise ConfigError(f"name one of {', '.join(level.id for level in level_set.levels)}")
        level = level_set.level(script.level, game) if script.level else level_set.levels[0]
        if level.skipped or level.goal_kinds:
            raise NotSupportedError(f"{level.id}: {level.skipped or 'needs ' + ' and '.join(level.goal_kinds)}")
    with blaming("player"):
        report = ghostplay.playtest(
            level_set, level=level.id, players=[script.player], runs=1, seed=seed, game=game_name
        )
    player_report = report.levels[0].players[0]
    run = player_report.runs[0]
    assert run.motion is not None
    return Replay(level=level, player=player_report.player, motion=run.motion, recorded=run.result)
