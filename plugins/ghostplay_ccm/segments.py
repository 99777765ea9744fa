"""Sampling short segments from plays (recorded performances of a level), and loading them as tensors.

A play stores what its player saw every `Play.LOOK_FRAMES` frames. Each such observation is called a look, and lists the
coming objects in one array (a stream) for each kind, such as notes. A segment is one look with the poses around it,
taken a few frames apart. The network's hyperparameters, `design`, give those poses' frames relative to the look
(`frame_offsets`) and the number of objects in a stream (`objects`).
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor

from ghostplay import Floats, Play, Stream
from ghostplay_ccm.design import Design
from ghostplay_ccm.poses import to_features

LookIndices: TypeAlias = NDArray[np.integer[Any]]
Selection: TypeAlias = tuple[Play, LookIndices]  # a play, and the looks of the segments chosen from it

_CANDIDATES_PER_EXEMPLAR = 12


class StreamBatch(NamedTuple):
    """The coming objects of one kind, such as notes, in each segment."""

    due_s: Tensor  # (segments, objects): the time until each is due; inf where there is no object
    features: Tensor  # (segments, objects, features)


Streams: TypeAlias = Mapping[str, StreamBatch]


class Segments(NamedTuple):
    """A batch of segments."""

    streams: Streams  # the coming objects of each kind
    poses: Tensor  # (segments, poses, 3, 9): 9 features for the head and each hand, from past to future


def collate_streams(batches: Sequence[Mapping[str, Stream]], device: torch.device) -> Streams:
    """Concatenate batches, each a mapping from a stream's name to its arrays, into tensors on the device."""

    def concatenate(arrays: list[Floats]) -> Tensor:
        return torch.as_tensor(np.concatenate(arrays, dtype=np.float32), device=device)

    return {
        name: StreamBatch(
            due_s=concatenate([batch[name].due_s for batch in batches]),
            features=concatenate([batch[name].features for batch in batches]),
        )
        for name in batches[0]
    }


def load_segments(selections: Sequence[Selection], design: Design, device: torch.device) -> Segments:
    """Load the selected segments as one batch. A play's first and last poses are held beyond its ends."""
    poses = []
    for play, looks in selections:
        frames = looks[:, None] * Play.LOOK_FRAMES + design.frame_offsets
        poses.append(play.poses.take(frames, axis=0, mode="clip"))
    streams = collate_streams([play.streams_at(looks, design.objects) for play, looks in selections], device)
    return Segments(streams, torch.as_tensor(to_features(np.concatenate(poses)), device=device))


def load_outcomes(selections: Sequence[Selection], design: Design, device: torch.device) -> Tensor:
    """Return the fraction of the maximum score earned in each segment and in its whole play, (segments, 2).

    An unknown score is NaN.
    """
    look_offsets = np.arange(math.ceil(design.frame_offsets[-1] / Play.LOOK_FRAMES))
    rows = []
    for play, looks in selections:
        fractions = play.shares.astype(np.float32)  # of the maximum score, at each look
        in_segment = _nanmean(fractions.take(looks[:, None] + look_offsets, mode="clip"))
        in_play = np.broadcast_to(_nanmean(fractions), in_segment.shape)
        rows.append(np.column_stack([in_segment, in_play]))
    return torch.as_tensor(np.concatenate(rows, dtype=np.float32), device=device)


def sample_exemplars(plays: Sequence[Play], count: int, design: Design, rng: np.random.Generator) -> list[Selection]:
    """Choose `count` random segments to serve as exemplars: samples of a player's style.

    Standing idle shows no style. So several candidates are drawn for each exemplar, and those during which an object
    reaches the player are taken first.
    """
    duration_s = design.frame_offsets[-1] / Play.FRAME_HZ
    play_indices, counts = np.unique(rng.integers(len(plays), size=count), return_counts=True)
    selections = []
    for play_index, count_in_play in zip(play_indices, counts, strict=True):
        play = plays[play_index]
        candidates = rng.integers(play.looks, size=_CANDIDATES_PER_EXEMPLAR * count_in_play)
        is_idle = np.ones(len(candidates), bool)
        for stream in play.streams_at(candidates, 4).values():  # the next 4 objects of each kind
            is_idle &= ~((stream.due_s > 0) & (stream.due_s < duration_s)).any(axis=1)
        busy_first = np.argsort(is_idle, kind="stable")
        selections.append((play, candidates[busy_first[:count_in_play]]))
    return selections


def _nanmean(values: Floats) -> Floats:
    """Average over the last axis like `np.nanmean`, but without a warning where every value is NaN."""
    with np.errstate(invalid="ignore"):
        return np.asarray(np.nansum(values, axis=-1) / np.isfinite(values).sum(axis=-1))
