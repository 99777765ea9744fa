"""Queries a game's `Narrator`, which describes a play's characters, level and actions in game-independent terms."""

from collections.abc import Mapping

from ghostplay import Floats, Game, Motion, Narrator, Replay, SupportsNarrator, SupportsOverview, require_support
from ghostplay_pgm.layout import PLAYER


def get_narrator(game: Game) -> Narrator:
    """Return a game's narrator, or raise NotSupportedError."""
    return require_support(game, SupportsNarrator).narrator()


def actor_motions(replay: Replay, narrator: Narrator) -> dict[str, Motion]:
    """Return the motion of every character in a replay by name, with the player first."""
    others = narrator.actors(replay.recorded) if replay.recorded else {}
    return {PLAYER: replay.motion, **others}


def level_cues(replay: Replay, game: Game, narrator: Narrator, times_s: Floats) -> Mapping[str, Floats]:
    """Return the named features that describe the level at these times, each as (frames, features).

    The result is empty for a level that reacts to the player, because its content is not known in advance.
    """
    overview = game.overview(replay.level, replay.player) if isinstance(game, SupportsOverview) else None
    return {} if overview is None else narrator.properties(overview, times_s)
