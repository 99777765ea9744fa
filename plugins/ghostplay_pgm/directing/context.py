"""Loads the play that a user wants to edit, splices generated motion into it, and scores it by the game's rules.

A play is one performance of a level, held as a `Replay`. A script is the user's request to replace one time span of a
play with motion generated from text instructions and keyframes. A map (`LevelSet`) is a song or stage with one or more
levels.

A script that names no map, level or replay runs on an empty stage, where there is nothing to hit. A reactive level,
such as a duel, responds to what the player does.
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

_TIME_TOLERANCE_S = 0.005  # frames this close in time count as the same frame


@frozen(eq=False, kw_only=True)
class PlayContext:
    """The game and the original play that a script edits.

    Attributes:
        game_name: The game's registered name.
        game: The game.
        narrator: The game's helper that detects moves, such as swings, and gives any opponent's motion.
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
        """The motion of the player and of any opponent before editing, by name. There is none on an empty stage."""
        return {} if self.is_empty_stage else actor_motions(self.original, self.narrator)

    def splice(self, replacement: Motion, *, rescore: bool) -> Replay:
        """Return a copy of the play in which `replacement` overwrites the player's motion over the same time span.

        In a reactive level the copy ends with `replacement`, because the game would no longer go on as it originally
        did. On an empty stage the copy holds only `replacement`.

        Args:
            replacement: The generated motion.
            rescore: Run the game's rules, and store the result as the copy's `recorded`, which is otherwise None.
        """
        pieces = [replacement]
        if not self.is_empty_stage:
            motion = self.original.motion
            span_s = replacement.times_s[[0, -1]] + (-_TIME_TOLERANCE_S, _TIME_TOLERANCE_S)
            start, end = motion.times_s.searchsorted(span_s).tolist()
            if self.original.level.is_reactive:
                end = len(motion)
            pieces = [motion[:start], replacement, motion[end:]]
        replay = evolve(self.original, motion=Motion.join(pieces))
        return evolve(replay, recorded=self.score(replay) if rescore else None)

    def score_candidate(self, motion: Motion, requested_frames: slice) -> Result:
        """Return the game's result for one of several generated motions, so that they can be compared.

        In a reactive level, the requested frames are spliced into the play, which is scored from its start. In any
        other level, all of `motion` is scored alone, against the part of the level that falls within it.

        Args:
            motion: The player's generated motion. It starts a little before the time span that the script asks for, and
                ends a little after it.
            requested_frames: The frames of `motion` that are within that time span.
        """
        if self.original.level.is_reactive:
            spliced = self.splice(motion[requested_frames], rescore=False)
            return self.score(evolve(self.original, motion=spliced.motion))
        level = _excerpt(self.game, self.original.level, float(motion.times_s[0]), float(motion.times_s[-1]))
        return self.score(evolve(self.original, level=level, motion=motion, recorded=None))

    def original_score(self, edited: Motion) -> float:
        """Return the original play's score, up to the time at which the edited motion ends."""
        motion = self.original.motion
        end = motion.times_s.searchsorted(edited.times_s[-1] + _TIME_TOLERANCE_S)
        return self.score(evolve(self.original, motion=motion[:end])).score

    def score(self, replay: Replay) -> Result:
        """Run the game's rules on a replay. The new result keeps the random seed of any result that the replay has."""
        result = ghostplay.score(replay, game=self.game_name).result
        return evolve(result, seed=replay.recorded.seed if replay.recorded else None)


def load_context(script: Script, seed: int, replay: Replay | None) -> PlayContext:
    """Load the game, the map and the play to edit.

    The play is the first of these that is given: `replay`, the script's replay file, a simulated play of the script's
    level (with `seed`), or an empty stage. Without a map of its own, a script uses the game's example map. `blaming`
    prefixes an error's message with the script key that caused it.

    Raises:
        GhostplayError: The game, map or replay cannot be loaded, the level cannot be simulated, or the script starts
            after the play has ended.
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
        empty_level = _excerpt(game, level_set.levels[0], np.inf, np.inf)  # no object falls in this span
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
    """Cut a level down to a time span, or return it whole if the game cannot do that."""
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
    """Have the simulated player that the script names play the script's level once, and return the replay.

    The motion is the same as in the first run of `ghostplay playtest` with that `seed`.

    Raises:
        ConfigError: The map has several levels, and the script does not name one.
        NotSupportedError: The level cannot be simulated (`level.skipped` says why), or it sets extra tasks, such as
            turning round, that the motion model's inputs cannot describe (`level.goal_kinds` names them).
    """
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
