"""Sampling augmented training batches for the network that classifies a hand's swing by direction.

A play is one labelled recording of a person playing a level. A track is one hand's motion in it, and a window is the
short stretch of a track that the network sees. Windows are augmented in position, scale, speed, path and rotation.
"""

from collections.abc import Sequence

import numpy as np
from attrs import frozen

from ghostplay._gestures.features import SAMPLE_S, WINDOW_SAMPLES, compute_features, sample_windows
from ghostplay._gestures.network import NONE
from ghostplay._gestures.training.labels import SWING, UNKNOWN, LabelledPlay, classify_headings
from ghostplay._util.arrays import Floats, Table

_TRACK_SPACING_S = 1e5  # between tracks, which are laid end to end
_LAST_FRAME_WEIGHT = 16  # the last frame before a note is hit is sampled this many times as often

_SHIFT_STD_M = 0.06
_DRIFT_STD_M = 0.02
_LOG_SCALE_STD = 0.12
_YAW_STD_RAD = 0.03
_ROLL_STD_RAD = 0.1
_UNIFORM_ROLL_PROBABILITY = 0.2  # so that rare directions are learned as well as common ones
_SPEED_RANGE = 0.35, 1.2
_ORIGINAL_SPEED_PROBABILITY = 0.7


@frozen(eq=False)
class WindowSampler:
    """The labelled frames of every hand in some plays, joined into one track."""

    times_s: Floats  # (frames,)
    track: Floats  # (frames, 2, 3): the hand's position, and the direction in which its saber points
    # A structured array with a row per frame: `kind` (SWING, NONE or UNKNOWN), `heading` (the swing's direction in
    # radians), `progress` (from 0 to 1), and `is_last` (whether it is the last frame before a note is hit)
    labels: Table
    weighted_indices: Table  # each frame's index, repeated by its sampling weight

    @staticmethod
    def from_plays(plays: Sequence[LabelledPlay]) -> "WindowSampler":
        """Join the plays. Frames with no known label are never sampled."""
        times_s: list[Floats] = []
        tracks = []
        hand_labels = []
        for play in plays:
            for track, labels in play.label_hands():
                times_s.append(play.motion.times_s.astype(float) + len(times_s) * _TRACK_SPACING_S)
                tracks.append(track)
                hand_labels.append(labels)
        labels = np.concatenate(hand_labels)
        weights = np.where(labels["is_last"], _LAST_FRAME_WEIGHT, labels["kind"] != UNKNOWN)
        indices = np.arange(len(labels)).repeat(weights)
        return WindowSampler(np.concatenate(times_s), np.concatenate(tracks).astype(np.float32), labels, indices)

    def sample_batch(self, size: int, rng: np.random.Generator) -> tuple[Floats, Table, Floats]:
        """Return (features, classes, swing progress) for windows that end at random frames.

        A class is the index of a direction, or NONE for no swing. Some windows are slowed down or sped up. Every window
        is scaled, shifted, bent by a drift that fades to 0 at its last sample, and rotated. A rotation about the
        forward axis (a roll) turns the swing's direction, so the class is computed after it.
        """
        indices = np.sort(rng.choice(self.weighted_indices, size))
        speeds = np.where(rng.random(size) < _ORIGINAL_SPEED_PROBABILITY, 1, rng.uniform(*_SPEED_RANGE, size))
        windows = sample_windows(self.times_s, self.track, self.times_s[indices], SAMPLE_S * speeds).astype(np.float32)
        positions = windows[:, :, 0]
        positions *= np.exp(rng.normal(0, _LOG_SCALE_STD, (size, 1, 1)))
        positions += rng.normal(0, _SHIFT_STD_M, (size, 1, 3))
        positions += rng.normal(0, _DRIFT_STD_M, (size, 1, 3)) * np.linspace(-1, 0, WINDOW_SAMPLES + 1)[:, None] ** 2
        is_uniform = rng.random(size) < _UNIFORM_ROLL_PROBABILITY
        rolls = np.where(is_uniform, rng.uniform(-np.pi, np.pi, size), rng.normal(0, _ROLL_STD_RAD, size))
        centres = positions.mean(axis=1, keepdims=True)  # a swing rotates about its own centre, and not the head
        positions -= centres
        _rotate(windows, 0, 1, rolls)
        _rotate(windows, 2, 0, rng.normal(0, _YAW_STD_RAD, size))
        positions += centres
        labels = self.labels[indices]
        classes = np.where(labels["kind"] == SWING, classify_headings(labels["heading"] + rolls), NONE)
        return compute_features(windows), classes, labels["progress"].copy()


def _rotate(windows: Floats, from_axis: int, to_axis: int, angles: Floats) -> None:
    """Rotate each window in place by its own angle in radians, from one axis towards another."""
    sine = np.sin(angles)[:, None, None].astype(windows.dtype)
    cosine = np.cos(angles)[:, None, None].astype(windows.dtype)
    x, y = windows[..., from_axis], windows[..., to_axis]
    windows[..., from_axis], windows[..., to_axis] = cosine * x - sine * y, sine * x + cosine * y
