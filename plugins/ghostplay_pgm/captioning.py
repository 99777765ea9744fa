"""Making captioned plays, of people and of simulated players."""

import hashlib
import logging
import math
import os
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from attrs import evolve

import ghostplay
from ghostplay import (
    ConfigError,
    FileError,
    Game,
    GhostplayError,
    Level,
    LevelSet,
    Motion,
    Player,
    Replay,
    SupportsReadReplay,
    require_support,
)
from ghostplay_pgm.captioned_play import SUFFIX, Take, cues_of, motions_of, narrator_of
from ghostplay_pgm.cast import FRAME_HZ

AnyPath = str | os.PathLike[str]

_HEIGHTS_M = 1.55, 1.95
_SHORTEST_S, _FASTEST_M_S, _FARTHEST_M = 2.0, 45.0, 3.0

log = logging.getLogger("ghostplay")


def caption(
    out: AnyPath,
    *,
    game: str,
    replays: Sequence[AnyPath] = (),
    maps: Sequence[AnyPath | LevelSet] = (),
    players: Sequence[str] = (),
    plays: int = 100,
    seconds: float = 60.0,
    seed: int = 0,
) -> int:
    """Add captioned plays to a folder, for the trainer `pgm`, and return how many were new.

    Args:
        out: The folder. A play that it has is passed over, so a run that was stopped resumes.
        game: Whose plays they are.
        replays: People's replay files, or folders of them. A bad one is left out with a warning.
        maps: Maps, or folders of them, for simulated players to play.
        players: Those of the registry who take turns, each time at another height; by default, all.
        plays: How many simulated plays to make, of levels drawn from the maps.
        seconds: No more than this of each play is kept.
        seed: From 0.

    Raises:
        GhostplayError: The game has no narrator, a name is wrong, or there is nothing to caption.
    """
    reader, folder, added = ghostplay.component("game", game), Path(out), 0
    narrator_of(reader)
    if replays:
        require_support(reader, SupportsReadReplay)
    files = [file for path in map(Path, replays) for file in _files_in(path) if reader.recognise_replay(file)]
    levels = [*levels_in(maps, game)]
    if not (files or levels):
        raise ConfigError(f"there is no replay or map of {game} to caption")
    for file in files:
        name, rng = _identity("human", hashlib.sha256(file.read_bytes()).hexdigest(), seed)
        if not (path := folder / name).exists():
            try:
                origin, replay = reader.describe_replay(file), reader.read_replay(file, None)
                _take(replay, reader, game, origin.map_hash, origin.synthetic, seconds, rng, file).save(path)
                added += 1
            except GhostplayError as error:
                log.warning("%s; it is left out", error)
    names = players or [one["name"] for one in ghostplay.list_plugins()["players"]]
    order = np.random.default_rng(seed).permutation(len(levels))
    for number in range(plays if levels else 0):
        (hash, level), player = (
            levels[order[number % len(levels)]],
            names[(number + number // len(levels)) % len(names)],
        )
        name, rng = _identity("synthetic", hash, level.id, player, number, seed)
        if not (path := folder / name).exists():
            replay = simulated(level, player, game, max(level.first_s, 0) + seconds, rng)
            _take(replay, reader, game, hash, True, seconds, rng, level.id).save(path)
            added += 1
    return added


def simulated(level: Level, name: str, game: str, until_s: float, rng: np.random.Generator) -> Replay:
    player = Player(name, height_m=round(rng.uniform(*_HEIGHTS_M), 2))
    run = ghostplay.play(level, player=player, seed=int(rng.integers(2**31)), until_s=until_s, game=game)
    assert run.motion is not None
    return Replay(level=level, player=player, motion=run.motion, recorded=run.result)


def levels_in(maps: Sequence[AnyPath | LevelSet], game: str) -> Iterator[tuple[str, Level]]:
    """Each with its map's hash. Those that need more than the game's usual goals are left out."""
    reader: Game = ghostplay.component("game", game)
    for given in maps:
        sources = [given] if isinstance(given, LevelSet) else _maps_in(Path(given), reader)
        yield from ((one.hash, own) for one in sources for own in one.levels if not (own.skipped or own.goal_kinds))


def _maps_in(path: Path, reader: Game) -> Iterator[LevelSet]:
    inner = sorted(path.glob("[!.]*"))
    if reader.recognise(path) >= max(map(reader.recognise, inner), default=0):
        yield reader.read(path)
        return
    for one in filter(reader.recognise, inner):
        try:
            yield reader.read(one)
        except GhostplayError as error:
            log.warning("%s; it is left out", error)


def _files_in(path: Path) -> list[Path]:
    if not path.exists():
        raise FileError(f"{path}: no such file or folder")
    return sorted(filter(Path.is_file, path.rglob("[!.]*"))) if path.is_dir() else [path]


def _identity(source: str, *parts: object) -> tuple[str, np.random.Generator]:
    digest = hashlib.sha256(repr(parts).encode()).hexdigest()[:16]
    return f"{source}-{digest}{SUFFIX}", np.random.default_rng(int(digest, 16))


def _take(
    replay: Replay,
    reader: Game,
    game: str,
    hash: str,
    is_synthetic: bool,
    seconds: float,
    rng: np.random.Generator,
    name: object,
) -> Take:
    narrator = narrator_of(reader)
    motions = motions_of(replay, narrator)
    start_s = max(replay.level.first_s - _SHORTEST_S, *(float(one.times_s[0]) for one in motions.values()))
    end_s = min(start_s + seconds, *(float(one.times_s[-1]) for one in motions.values()))
    if end_s - start_s < _SHORTEST_S:
        raise FileError(f"{name}: has under {_SHORTEST_S:g} s of play")
    times_s = np.arange(math.ceil(start_s * FRAME_HZ), end_s * FRAME_HZ) / FRAME_HZ
    motions = {who: own.at(times_s) for who, own in motions.items()}
    if not is_synthetic and not all(map(_is_tracked, motions.values())):
        raise FileError(f"{name}: its tracking jumps")
    found = [one for one in narrator.actions(motions, replay.recorded) if start_s <= one.at_s <= end_s]
    actions = (evolve(one, at_s=round(one.at_s - times_s[0], 4), reach_s=round(one.reach_s, 3)) for one in found)
    return Take(
        game=game,
        map=hash,
        is_synthetic=is_synthetic,
        poses={who: own.poses for who, own in motions.items()},
        cues=cues_of(replay, reader, narrator, times_s),
        actions=tuple(narrator.caption(one, rng) for one in sorted(actions, key=lambda one: one.at_s)),
    )


def _is_tracked(motion: Motion) -> bool:
    places = motion.poses[..., :3]
    speeds = np.linalg.norm(np.diff(places, axis=0), axis=-1) * FRAME_HZ
    return bool(speeds.max() < _FASTEST_M_S and np.abs(places).max() < _FARTHEST_M)
