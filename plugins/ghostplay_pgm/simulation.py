"""Finds levels and simulates plays (performances of a level), as a source of training data.

A map, or `LevelSet`, is one song or stage with all its levels.
"""

import logging
import os
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

import ghostplay
from ghostplay import Game, GhostplayError, Level, LevelSet, Player, Replay

AnyPath = str | os.PathLike[str]

_HEIGHT_RANGE_M = (1.55, 1.95)

log = logging.getLogger("ghostplay")


def simulate_play(level: Level, player_name: str, game_name: str, until_s: float, rng: np.random.Generator) -> Replay:
    """Simulate the named player, at a random height, on a level up to `until_s`, and return the replay."""
    player = Player(player_name, height_m=round(rng.uniform(*_HEIGHT_RANGE_M), 2))
    run = ghostplay.play(level, player=player, seed=int(rng.integers(2**31)), until_s=until_s, game=game_name)
    assert run.motion is not None
    return Replay(level=level, player=player, motion=run.motion, recorded=run.result)


def read_playable_levels(maps: Sequence[AnyPath | LevelSet], game_name: str) -> Iterator[tuple[str, Level]]:
    """Yield (map hash, level) from maps or folders of maps, skipping levels that need unusual mechanics.

    A level is skipped if it cannot be simulated (`skipped`), or needs more than its game's usual inputs (`goal_kinds`).
    """
    game: Game = ghostplay.component("game", game_name)
    for source in maps:
        level_sets = [source] if isinstance(source, LevelSet) else _read_maps(Path(source), game)
        for level_set in level_sets:
            for level in level_set.levels:
                if not (level.skipped or level.goal_kinds):
                    yield level_set.hash, level


def _read_maps(path: Path, game: Game) -> Iterator[LevelSet]:
    """Read one map, or every map in a folder. In a folder, an unreadable map is skipped with a warning."""
    children = sorted(path.glob("[!.]*"))
    is_single_map = game.recognise(path) >= max(map(game.recognise, children), default=0)
    if is_single_map:
        yield game.read(path)
        return
    for child in filter(game.recognise, children):
        try:
            yield game.read(child)
        except GhostplayError as error:
            log.warning("%s; it is left out", error)
