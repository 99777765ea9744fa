"""Describing motion in short windows, in a way that depends on neither the frame rate nor the tracker's noise."""

from collections.abc import Sequence

import numpy as np
from attrs import frozen
from numpy.lib.stride_tricks import sliding_window_view

from ghostplay._roles.metric import PlayPairs
from ghostplay._types.motion import Motion, Part, axes_of
from ghostplay._types.result import Replay
from ghostplay._util.arrays import Floats, Table

WINDOW_S = 2
FEATURES = 38

_FINE_HZ = 120
_FRAME_HZ = 30
_SMOOTHING_S = 0.04  # the Gaussian's standard deviation; it halves a movement of 4.7 Hz, and leaves 4% at 10 Hz
_FILTER_RADIUS_S = 3 * _SMOOTHING_S
_FEWEST_TARGETS = 2  # in a window; people do anything while they wait
_PERCENTILES = 10, 50, 90

# Added before a logarithm is taken, so that differences as small as a tracker's noise count for little.
_SPREAD_FLOOR = 0.005  # in metres, or radians for a direction
_SPEED_FLOOR = 0.05  # the same per second

# The features' units, each about the standard deviation among people. Fixed units keep a distance unbiased, and let
# distances on different replays be compared.
_POSTURE_UNITS = np.array([0.1, 0.1, 0.1, 0.2, 0.2, 0.2])  # metres of position, and parts of the forward direction
_LOG_UNIT = 0.5

_MOST_WINDOWS = 3000  # on each side; the cost of comparing them grows with its square


def window_features(play: Replay) -> Floats:
    """Return (windows, FEATURES), for each window of WINDOW_S in which the player has targets to hit."""
    assert play.recorded is not None
    if len(play.motion) < 2:
        return np.zeros((0, FEATURES))
    # Windows lie on the song's clock, so that all plays of a passage have the same ones.
    numbers, counts = np.unique(play.recorded.targets["time_s"] // WINDOW_S, return_counts=True)
    starts_s = WINDOW_S * numbers[counts >= _FEWEST_TARGETS]
    first_s = play.motion.times_s[0] + _FILTER_RADIUS_S
    last_s = play.motion.times_s[-1] - _FILTER_RADIUS_S
    starts_s = starts_s[(starts_s >= first_s) & (starts_s + WINDOW_S <= last_s)]
    if not len(starts_s):
        return np.zeros((0, FEATURES))
    tracks = _smoothed(play.motion, starts_s[:, None] + np.arange(WINDOW_S * _FINE_HZ) / _FINE_HZ)
    # Where someone stands in the room is no part of how they move. Height stays, as the targets set the hands'.
    tracks[..., [0, 2]] -= np.median(tracks[:, :, Part.HEAD, [0, 2]], axis=(0, 1))
    if play.player.left_handed:
        tracks = tracks[:, :, [Part.HEAD, Part.RIGHT, Part.LEFT]] * (-1, 1, 1, -1, 1, 1)
    return _features(tracks)


def _smoothed(motion: Motion, times_s: Floats) -> Floats:
    """Low-pass each part's position and forward direction: from (windows, fine frames) to (windows, frames, 3, 6)."""
    radius = round(_FILTER_RADIUS_S * _FINE_HZ)
    offsets_s = np.arange(-radius, radius + 1) / _FINE_HZ
    kernel = np.exp(-0.5 * np.square(offsets_s / _SMOOTHING_S))
    padded_s = np.hstack([times_s[:, :1] + offsets_s[:radius], times_s, times_s[:, -1:] + offsets_s[-radius:]])
    poses = motion.at(padded_s.ravel()).poses.astype(float)
    tracks = np.concatenate([poses[..., :3], axes_of(poses)[..., 2, :]], axis=-1).reshape(*padded_s.shape, 3, 6)
    neighbours = sliding_window_view(tracks, len(kernel), axis=1)[:, :: _FINE_HZ // _FRAME_HZ]
    return np.asarray(neighbours @ (kernel / kernel.sum()))


def _features(tracks: Floats) -> Floats:
    """The two hands are averaged, with the left mirrored. Roll is left out, as it depends on the controller's grip."""
    tracks = tracks.copy()
    tracks[:, :, Part.LEFT] *= (-1, 1, 1, -1, 1, 1)
    velocities = np.diff(tracks, axis=1).reshape(len(tracks), -1, 3, 2, 3) * _FRAME_HZ  # of position and of direction
    speeds = np.percentile(np.linalg.norm(velocities, axis=-1), _PERCENTILES, axis=1)
    changes = np.linalg.norm(np.diff(velocities, axis=1), axis=-1).mean(axis=1)  # of velocity, in one frame
    movement = np.concatenate(
        [
            np.log(tracks.std(axis=1) + _SPREAD_FLOOR),
            *np.log(speeds + _SPEED_FLOOR),
            np.log(changes + _SPEED_FLOOR),
        ],
        axis=-1,
    )  # (windows, 3, 14)
    movement /= _LOG_UNIT
    posture = tracks.mean(axis=1) / _POSTURE_UNITS
    head_posture = posture[:, Part.HEAD, [0, 2, 3, 4]]  # not its height, which is the person's
    hand_posture = posture[:, Part.LEFT :].mean(axis=1)
    return np.hstack([head_posture, movement[:, Part.HEAD], hand_posture, movement[:, Part.LEFT :].mean(axis=1)])


@frozen(eq=False)
class Windows:
    """The windows of one side of some pairs."""

    features: Floats  # (windows, features)
    pairs: Table  # (windows,): the pair that each is from
    weights: Floats  # (windows,): those of a pair sum to 1


def gather_windows(pairs: PlayPairs, rng: np.random.Generator) -> tuple[Windows, Windows] | None:
    """Return the real windows and the simulated ones; or None if fewer than two people have any.

    Of a very large set, a random sample of the pairs is taken.
    """
    sizes = np.array([[len(windows) for windows in side] for side in (pairs.real, pairs.simulated)])
    rows = rng.permutation(np.flatnonzero(sizes.min(axis=0)))
    rows = np.sort(rows[sizes.max(axis=0)[rows].cumsum() <= _MOST_WINDOWS])
    if len(np.unique(pairs.people[rows])) < 2:
        return None

    def windows(side: Sequence[Floats], counts: Table) -> Windows:
        return Windows(np.vstack([side[row] for row in rows]), rows.repeat(counts), 1 / counts.repeat(counts))

    return windows(pairs.real, sizes[0, rows]), windows(pairs.simulated, sizes[1, rows])
