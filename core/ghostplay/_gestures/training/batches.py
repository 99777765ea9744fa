"""Windows to train on, each changed a little in height, scale, speed, path and orientation."""

from collections.abc import Sequence

import numpy as np
from attrs import frozen

from ghostplay._gestures.features import SAMPLE_S, SAMPLES, features_of, windows_of
from ghostplay._gestures.network import NONE
from ghostplay._gestures.training.labels import SWING, UNKNOWN, Labelled, eighth_of
from ghostplay._util.arrays import Floats, Table

_APART_S = 1e5  # between tracks, which are laid end to end
_SHIFT_M, _DRIFT_M, _SCALE, _YAW = 0.06, 0.02, 0.12, 0.03  # spreads; the last is in radians
_ROLL, _ANY_ROLL_SHARE = 0.1, 0.2  # any roll makes the rare directions as well known as the common ones
_SLOWEST, _FASTEST, _AS_PLAYED_SHARE = 0.35, 1.2, 0.7
_LAST_WEIGHT = 16


@frozen(eq=False)
class Windows:
    """Every hand of some plays, as one track."""

    times_s: Floats
    track: Floats
    frames: Table  # of FRAME
    lots: Table  # frames' indices, each as often as it is to be drawn

    @staticmethod
    def of(plays: Sequence[Labelled]) -> "Windows":
        hands = [(play.motion.times_s.astype(float), *hand) for play in plays for hand in play.hands()]
        times_s = np.concatenate([own_s + number * _APART_S for number, (own_s, *_) in enumerate(hands)])
        track, frames = np.concatenate([own for _, own, _ in hands]), np.concatenate([own for *_, own in hands])
        weights = np.where(frames["is_last"], _LAST_WEIGHT, frames["kind"] != UNKNOWN)
        return Windows(times_s, track.astype(np.float32), frames, np.arange(len(frames)).repeat(weights))

    def batch(self, size: int, rng: np.random.Generator) -> tuple[Floats, Table, Floats]:
        """The features, the classes and the progress."""
        rows = np.sort(rng.choice(self.lots, size))
        speeds = np.where(rng.random(size) < _AS_PLAYED_SHARE, 1, rng.uniform(_SLOWEST, _FASTEST, size))
        windows = windows_of(self.times_s, self.track, self.times_s[rows], SAMPLE_S * speeds).astype(np.float32)
        places = windows[:, :, 0]
        places *= np.exp(rng.normal(0, _SCALE, (size, 1, 1)))
        places += rng.normal(0, _SHIFT_M, (size, 1, 3))
        places += rng.normal(0, _DRIFT_M, (size, 1, 3)) * np.linspace(-1, 0, SAMPLES + 1)[:, None] ** 2
        rolls = np.where(
            rng.random(size) < _ANY_ROLL_SHARE, rng.uniform(-np.pi, np.pi, size), rng.normal(0, _ROLL, size)
        )
        middle = places.mean(axis=1, keepdims=True)  # the swing turns where it is, and not about the head
        places -= middle
        _turn(windows, 0, 1, rolls)
        _turn(windows, 2, 0, rng.normal(0, _YAW, size))
        places += middle
        frames = self.frames[rows]
        classes = np.where(frames["kind"] == SWING, eighth_of(frames["heading"] + rolls), NONE)
        return features_of(windows), classes, frames["progress"].copy()


def _turn(windows: Floats, start: int, end: int, angles: Floats) -> None:
    """Turn each window so that the axis `start` moves towards the axis `end`."""
    sine, cosine = (wave(angles)[:, None, None].astype(windows.dtype) for wave in (np.sin, np.cos))
    first, second = windows[..., start], windows[..., end]
    windows[..., start], windows[..., end] = cosine * first - sine * second, sine * first + cosine * second
