"""The arrays of a few plays, end to end in a folder of .npy files."""

import functools
import itertools
import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from ghostplay._util.arrays import NPY_FAULTS
from ghostplay._util.errors import FileError, writing_to

FRAME_HZ = 60
LOOK_FRAMES = 6  # what the player sees is kept for every sixth frame
MOST_OBJECTS = 20  # of one stream in one look, as in the paper's table 1

_ARRAY_NAMES = "poses", "looks", "objects", "shares"
_OPEN_SHARDS = 64  # each holds three file handles, and macOS allows 256 in all


@frozen(eq=False)
class Arrays:
    poses: NDArray[np.float16]  # (looks * LOOK_FRAMES, 3, 7)
    looks: NDArray[np.int32]  # (looks, streams, 2): the first row in `objects`, and how many
    objects: NDArray[np.float16]  # (rows, 1 + the most features): the seconds until it is due, then its features
    shares: NDArray[np.float16]  # (looks,): of the points of the targets that are due before the next look, or NaN


@frozen(eq=False, kw_only=True)
class Episode:
    """A play on its way into a shard."""

    facts: Mapping[str, Any]  # its columns in the index, and its `file`, which names it if it is a duplicate
    streams: Mapping[str, int]  # features, by name
    arrays: Arrays


class Rejection(NamedTuple):
    file: str
    reason: str  # one of a few, to count by
    detail: str


class ShardContent(NamedTuple):
    """What one job makes a shard of."""

    sources: Sequence[str]
    episodes: Sequence[Episode]
    rejections: Sequence[Rejection] = ()


@frozen(kw_only=True)
class Shard:
    """What the index needs to know of a written shard."""

    sources: Sequence[str]  # what need not be done again
    plays: Sequence[Mapping[str, Any]]
    rejections: Sequence[Rejection]
    streams: Mapping[str, int] | None  # None with no plays


def write_shard(
    folder: Path, sources: Sequence[str], episodes: Sequence[Episode], rejections: Sequence[Rejection] = ()
) -> Shard:
    """Write a shard, named after its first source. It counts once the index lists it, so a kill loses nothing else."""
    name, firsts = sources[0], itertools.accumulate((len(episode.arrays.looks) for episode in episodes), initial=0)
    plays = [
        {**episode.facts, "shard": name, "first_look": first, "looks": len(episode.arrays.looks)}
        for episode, first in zip(episodes, firsts, strict=False)
    ]
    if episodes:
        _save(folder / name, _joined([episode.arrays for episode in episodes]))
    return Shard(sources=sources, plays=plays, rejections=rejections, streams=episodes[0].streams if episodes else None)


def remove_shard(folder: Path) -> None:
    """Remove a folder if it holds nothing but a shard's files."""
    files = {folder / f"{name}.npy" for name in _ARRAY_NAMES}
    with suppress(OSError):
        if not folder.is_symlink() and files.issuperset(folder.iterdir()):
            for file in files:
                file.unlink(missing_ok=True)
            folder.rmdir()


def _joined(plays: Sequence[Arrays]) -> Arrays:
    rows = itertools.accumulate((len(play.objects) for play in plays), initial=0)
    looks = [play.looks + np.array([first, 0], np.int32) for play, first in zip(plays, rows, strict=False)]
    rest = {name: np.concatenate([getattr(play, name) for play in plays]) for name in ("poses", "objects", "shares")}
    return Arrays(looks=np.concatenate(looks), **rest)


def _save(folder: Path, arrays: Arrays) -> None:
    with writing_to(folder):
        folder.mkdir(parents=True, exist_ok=True)
        for name in _ARRAY_NAMES:
            with (folder / f"{name}.npy").open("wb") as file:
                np.save(file, getattr(arrays, name), allow_pickle=False)
                file.flush()
                os.fsync(file.fileno())


@functools.lru_cache(maxsize=_OPEN_SHARDS)
def open_shard(folder: Path) -> Arrays:
    try:
        maps = (np.load(folder / f"{name}.npy", "r", allow_pickle=False) for name in ("poses", "looks", "objects"))
        poses, looks, objects = map(np.asarray, maps)  # plain views are quicker to index
        arrays = Arrays(poses, looks, objects, _read_shares(folder / "shares.npy", looks.shape[:1]))
    except (OSError, *NPY_FAULTS) as error:
        raise FileError(f"{folder}: is missing or damaged ({error})") from error
    if not _is_whole(arrays):
        raise FileError(f"{folder}: is damaged: its arrays do not fit each other")
    return arrays


def _read_shares(path: Path, shape: tuple[int, ...]) -> Any:
    """A shard need not have them. They are small, so they take no file handle."""
    return np.array(np.load(path, "r", allow_pickle=False)) if path.exists() else np.full(shape, np.nan, np.float16)


def _is_whole(arrays: Arrays) -> bool:
    poses, looks, objects = arrays.poses, arrays.looks, arrays.objects
    if (poses.shape[1:], looks.shape[2:], objects.ndim) != ((3, 7), (2,), 2):
        return False
    if (poses.dtype.name, looks.dtype.kind, objects.dtype.name) != ("float16", "i", "float16"):
        return False
    if (arrays.shares.shape, arrays.shares.dtype.name) != (looks.shape[:1], "float16"):
        return False
    return bool(
        objects.shape[1] and looks.min(initial=0) >= 0 and looks.sum(axis=2, dtype=int).max(initial=0) <= len(objects)
    )
