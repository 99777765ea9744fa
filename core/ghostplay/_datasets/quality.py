"""Which plays are fit to learn from (appendix B of the Robo-Saber paper)."""

from typing import Any

import numpy as np

from ghostplay._datasets.agreement import agreement_of, covered
from ghostplay._datasets.episodes import other_handed, resampled
from ghostplay._datasets.repairs import repair
from ghostplay._roles.simulator import Simulator
from ghostplay._types.motion import Motion, Part
from ghostplay._types.result import Replay
from ghostplay._util.errors import FileError

_SHORTEST_S, _FEWEST_TARGETS = 5.0, 4
_SLOWEST_HZ = 15
_STILL = 0.02  # the spread of a hand's liveliest coordinate, of place or of rotation
_JERK_M, _MOST_JERKY = 0.1, 0.1  # a part this far from where its neighbouring frames put it, in this share of frames
_WIDEST_GAP = 0.15


class RejectedReplayError(FileError):
    def __init__(self, reason: str, detail: str) -> None:
        super().__init__(detail)
        self.reason = reason


def check_and_repair(replay: Replay, simulator: Simulator[Any]) -> Replay:
    """The play with its clock and origin mended, or RejectedReplayError."""
    check_content(replay)
    _check_tracking(replay.motion)
    mended, agreement = repair(replay, simulator)
    if agreement.gap <= _WIDEST_GAP:
        return mended
    if agreement_of(other_handed(replay), simulator).gap <= _WIDEST_GAP:
        said = "left" if replay.player.left_handed else "right"
        raise RejectedReplayError("wrong hand", f"it is marked {said}-handed, but was played the other way")
    raise RejectedReplayError(
        "unlike its record", f"simulated on its level, a target's score is {agreement.gap:.0%} off"
    )


def check_content(replay: Replay) -> None:
    """Whether there is anything to learn from at all."""
    if replay.recorded is None:
        raise RejectedReplayError("no record", "it holds motion but no score")
    length_s = float(np.ptp(replay.motion.times_s))
    if length_s < _SHORTEST_S or len(covered(replay)) < _FEWEST_TARGETS:
        raise RejectedReplayError(
            "too short", f"its motion lasts {length_s:.1f} s and meets {len(covered(replay))} targets"
        )
    if replay.motion.poses[:, Part.LEFT :].std(axis=0).max() < _STILL:
        raise RejectedReplayError("no movement", "neither hand moves")


def _check_tracking(motion: Motion) -> None:
    length_s = float(np.ptp(motion.times_s))
    if len(motion) < _SLOWEST_HZ * length_s:
        raise RejectedReplayError("jitter", f"it has only {len(motion) / length_s:.1f} frames a second")
    places = resampled(motion).poses[..., :3]
    jerky = (np.linalg.norm(np.diff(places, 2, axis=0) / 2, axis=-1) > _JERK_M).any(axis=1).mean()
    if jerky > _MOST_JERKY:
        raise RejectedReplayError("jitter", f"tracking jumps in {jerky:.0%} of its frames")
