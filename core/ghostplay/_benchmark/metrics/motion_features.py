"""Features of head and hand motion in short windows, which depend on neither the frame rate nor tracking noise.

A track has the shape (windows, frames, 3, 6). For the head, the left hand and the right hand, it holds the position and
the forward direction, with x right, y up and z forward.

A play is one attempt at a level, and a pair is a person's play with the simulated play that imitates it.
"""

from collections.abc import Sequence

import numpy as np
from attrs import frozen
from numpy.lib.stride_tricks import sliding_window_view

from ghostplay._roles.metric import PlayPairs
from ghostplay._types.motion import Motion, Part, axes_of
from ghostplay._types.result import Replay
from ghostplay._util.arrays import Floats, Table

WINDOW_S = 2
FEATURE_COUNT = 38

_FILTER_HZ = 120  # motion is resampled to this rate and filtered,
_OUTPUT_HZ = 30  # and then downsampled to this one
_FILTER_SIGMA_S = 0.04  # the Gaussian halves a movement of 4.7 Hz, and leaves 4% at 10 Hz
_FILTER_RADIUS_S = 3 * _FILTER_SIGMA_S
_MIN_TARGETS = 2  # notes in a window; people move arbitrarily while they wait
_SPEED_PERCENTILES = 10, 50, 90
_MIRROR_X = (-1, 1, 1, -1, 1, 1)

# Added before a logarithm is taken, so that differences as small as tracking noise count for little.
_STD_FLOOR = 0.005  # in metres, or radians for a direction
_SPEED_FLOOR = 0.05  # the same per second

# Each feature is divided by about its standard deviation among people. Fixed scales keep a distance unbiased, and make
# distances on different replays comparable.
_POSTURE_SCALES = np.array([0.1, 0.1, 0.1, 0.2, 0.2, 0.2])  # position in metres, and the forward direction
_LOG_SCALE = 0.5

_MAX_WINDOWS = 3000  # of real motion, and again of simulated; the cost of comparing them is quadratic


def window_features(play: Replay) -> Floats:
    """Return the features of a play's windows of WINDOW_S seconds, as (windows, FEATURE_COUNT).

    A window is used only if it has at least _MIN_TARGETS notes and lies wholly within the recorded motion, so there may
    be none. A left-handed player's motion is mirrored first.
    """
    assert play.recorded is not None
    if len(play.motion) < 2:
        return np.zeros((0, FEATURE_COUNT))
    # Windows are aligned to the song's clock, so that all plays of the same notes have the same ones.
    window_indices, target_counts = np.unique(play.recorded.targets["time_s"] // WINDOW_S, return_counts=True)
    starts_s = WINDOW_S * window_indices[target_counts >= _MIN_TARGETS]
    first_s = play.motion.times_s[0] + _FILTER_RADIUS_S
    last_s = play.motion.times_s[-1] - _FILTER_RADIUS_S
    starts_s = starts_s[(starts_s >= first_s) & (starts_s + WINDOW_S <= last_s)]
    if not len(starts_s):
        return np.zeros((0, FEATURE_COUNT))
    tracks = _low_pass(play.motion, starts_s[:, None] + np.arange(WINDOW_S * _FILTER_HZ) / _FILTER_HZ)
    # Remove where the player stands in the room. Keep heights, since the notes set the hands' height.
    tracks[..., [0, 2]] -= np.median(tracks[:, :, Part.HEAD, [0, 2]], axis=(0, 1))
    if play.player.left_handed:
        tracks = tracks[:, :, [Part.HEAD, Part.RIGHT, Part.LEFT]] * _MIRROR_X
    return _summarise_tracks(tracks)


def _low_pass(motion: Motion, times_s: Floats) -> Floats:
    """Sample a motion at times of shape (windows, samples), and return Gaussian-smoothed tracks at _OUTPUT_HZ."""
    radius = round(_FILTER_RADIUS_S * _FILTER_HZ)
    offsets_s = np.arange(-radius, radius + 1) / _FILTER_HZ
    kernel = np.exp(-0.5 * np.square(offsets_s / _FILTER_SIGMA_S))
    padded_s = np.hstack([times_s[:, :1] + offsets_s[:radius], times_s, times_s[:, -1:] + offsets_s[-radius:]])
    poses = motion.at(padded_s.ravel()).poses.astype(float)
    forward = axes_of(poses)[..., 2, :]
    tracks = np.concatenate([poses[..., :3], forward], axis=-1).reshape(*padded_s.shape, 3, 6)
    neighbours = sliding_window_view(tracks, len(kernel), axis=1)[:, :: _FILTER_HZ // _OUTPUT_HZ]
    return np.asarray(neighbours @ (kernel / kernel.sum()))


def _summarise_tracks(tracks: Floats) -> Floats:
    """Reduce each window to the mean posture, and the logs of the standard deviations, speeds and accelerations.

    The two hands are averaged, with the left mirrored. Roll is left out, as it depends on the controller's grip.
    """
    tracks = tracks.copy()
    tracks[:, :, Part.LEFT] *= _MIRROR_X
    # (windows, frames - 1, parts, position or direction, xyz)
    velocities = np.diff(tracks, axis=1).reshape(len(tracks), -1, 3, 2, 3) * _OUTPUT_HZ
    speeds = np.percentile(np.linalg.norm(velocities, axis=-1), _SPEED_PERCENTILES, axis=1)
    accelerations = np.linalg.norm(np.diff(velocities, axis=1), axis=-1).mean(axis=1)  # per frame
    movement = np.concatenate(
        [
            np.log(tracks.std(axis=1) + _STD_FLOOR),
            *np.log(speeds + _SPEED_FLOOR),
            np.log(accelerations + _SPEED_FLOOR),
        ],
        axis=-1,
    )  # (windows, 3, 14)
    movement /= _LOG_SCALE
    posture = tracks.mean(axis=1) / _POSTURE_SCALES
    # The head's x and z, and its direction's x and y. Its height is left out, as that is a property of the person.
    head_posture = posture[:, Part.HEAD, [0, 2, 3, 4]]
    hand_posture = posture[:, Part.LEFT :].mean(axis=1)
    hand_movement = movement[:, Part.LEFT :].mean(axis=1)
    return np.hstack([head_posture, movement[:, Part.HEAD], hand_posture, hand_movement])


@frozen(eq=False)
class Windows:
    """The windows of several plays, stacked. The plays are either all real or all simulated.

    Attributes:
        features: (windows, features).
        pair_indices: (windows,). The index in `PlayPairs` of the play that each window is from.
        weights: (windows,). Those of one play sum to 1.
    """

    features: Floats
    pair_indices: Table
    weights: Floats


def gather_windows(pairs: PlayPairs, rng: np.random.Generator) -> tuple[Windows, Windows] | None:
    """Return the real windows and the simulated ones, or None if fewer than two people have any.

    A pair is used only if both of its plays have windows. If there are very many, a random subset of the pairs is used.
    """
    real_counts = np.array([len(windows) for windows in pairs.real])
    simulated_counts = np.array([len(windows) for windows in pairs.simulated])
    shuffled = rng.permutation(np.flatnonzero(np.minimum(real_counts, simulated_counts)))
    running_total = np.maximum(real_counts, simulated_counts)[shuffled].cumsum()
    chosen = np.sort(shuffled[running_total <= _MAX_WINDOWS])
    if len(np.unique(pairs.people[chosen])) < 2:
        return None

    def stack(plays: Sequence[Floats], counts: Table) -> Windows:
        return Windows(np.vstack([plays[index] for index in chosen]), chosen.repeat(counts), 1 / counts.repeat(counts))

    return stack(pairs.real, real_counts[chosen]), stack(pairs.simulated, simulated_counts[chosen])
