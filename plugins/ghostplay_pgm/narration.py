"""Queries a game's `Narrator`, which describes a replay's characters and level in game-independent terms.

An actor is a character: the player, or an opponent. Cues are per-frame features of the level, such as the next note's
direction, which a motion model takes as input.
"""

from collections.abc import Mapping

from ghostplay import Floats, Game, Motion, Narrator, Replay, SupportsNarrator, SupportsOverview, require_support
from ghostplay_pgm.layout import PLAYER


def get_narrator(game: Game) -> Narrator:
    """Return a game's narrator, or raise NotSupportedError."""
    return require_support(game, SupportsNarrator).narrator()


def actor_motions(replay: Replay, narrator: Narrator) -> dict[str, Motion]:
    """Return each actor's motion by name, with the player first. The others come from the replay's recorded result."""
    others = narrator.actors(replay.recorded) if replay.recorded else {}
    return {PLAYER: replay.motion, **others}


def level_cues(replay: Replay, game: Game, narrator: Narrator, times_s: Floats) -> Mapping[str, Floats]:
    """Return the cues at these times by name, each (frames, features), from an overview of the whole level.

    The result is empty for a level that reacts to the player, because its content is not known in advance.
    """
    overview = game.overview(replay.level, replay.player) if isinstance(game, SupportsOverview) else None
    return {} if overview is None else narrator.properties(overview, times_s)
