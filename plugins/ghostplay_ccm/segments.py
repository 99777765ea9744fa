"""Moments of play as tensors: the objects in view, and the keyframes around them."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor

from ghostplay import Floats, Play, Stream
from ghostplay_ccm.design import Design
from ghostplay_ccm.poses import to_features

Looks: TypeAlias = NDArray[np.integer[Any]]
Pick: TypeAlias = tuple[Play, Looks]

_TRIES = 12  # looks drawn for an exemplar, of which the first busy one is taken


class Objects(NamedTuple):
    due_s: Tensor  # (moments, objects); inf where there is none
    features: Tensor  # (moments, objects, features)


Sight: TypeAlias = Mapping[str, Objects]  # by stream


class Segments(NamedTuple):
    sight: Sight
    poses: Tensor  # (moments, history + 1 + keyframes, 3, 9)


def sight_of(pieces: Sequence[Mapping[str, Stream]], device: torch.device) -> Sight:
    """Join batches of streams, as Play.streams_at gives them."""

    def joined(name: str, part: str) -> Tensor:
        return torch.as_tensor(np.concatenate([getattr(one[name], part) for one in pieces], dtype="f4"), device=device)

    return {name: Objects(joined(name, "due_s"), joined(name, "features")) for name in pieces[0]}


def segments_of(picks: Sequence[Pick], design: Design, device: torch.device) -> Segments:
    """Before a play's first frame and after its last, the player stands still."""
    frames = (looks[:, None] * Play.LOOK_FRAMES + design.offsets for _, looks in picks)
    poses = [play.poses.take(index, axis=0, mode="clip") for (play, _), index in zip(picks, frames, strict=True)]
    sight = sight_of([play.streams_at(looks, design.objects) for play, looks in picks], device)
    return Segments(sight, torch.as_tensor(to_features(np.concatenate(poses)), device=device))


def outcomes_of(picks: Sequence[Pick], design: Design, device: torch.device) -> Tensor:
    """(moments, 2): the share of the points earned in each moment's chunk and in its whole play; NaN if unknown."""
    ahead, rows = np.arange(-(-design.offsets[-1] // Play.LOOK_FRAMES)), []
    for play, looks in picks:
        shares = play.shares.astype(np.float32)
        own = _known_mean(shares.take(looks[:, None] + ahead, mode="clip"))
        rows.append(np.column_stack([own, np.broadcast_to(_known_mean(shares), own.shape)]))
    return torch.as_tensor(np.concatenate(rows, dtype=np.float32), device=device)


def _known_mean(shares: Floats) -> Floats:
    with np.errstate(invalid="ignore"):
        return np.asarray(np.nansum(shares, axis=-1) / np.isfinite(shares).sum(axis=-1))


def pick_exemplars(plays: Sequence[Play], count: int, design: Design, rng: np.random.Generator) -> list[Pick]:
    """Random moments at which something comes, as standing idle shows no style."""
    chunk_s, picks = design.offsets[-1] / Play.FRAME_HZ, []
    numbers, counts = np.unique(rng.integers(len(plays), size=count), return_counts=True)
    for number, wanted in zip(numbers, counts, strict=True):
        looks = rng.integers(plays[number].looks, size=_TRIES * wanted)
        is_idle = np.ones(len(looks), bool)
        for stream in plays[number].streams_at(looks, 4).values():
            is_idle &= ~((stream.due_s > 0) & (stream.due_s < chunk_s)).any(axis=1)
        picks.append((plays[number], looks[np.argsort(is_idle, kind="stable")[:wanted]]))
    return picks
