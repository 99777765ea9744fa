"""Preparing a human replay for the benchmark, by splitting it in two.

The measured part comes first, and is what simulated motion is compared with. The calibration part follows, and is used
only to estimate the person's ability. A target is anything that earns points, such as a note.
"""

import math
from typing import Any

import numpy as np
from attrs import evolve, frozen

from ghostplay._benchmark.measuring import cut_to, passage_key, result_for_level_targets
from ghostplay._datasets.quality import RejectedReplayError, check_and_repair
from ghostplay._play.scoring import score_motion
from ghostplay._roles.simulator import Simulator
from ghostplay._types.result import Provenance, Replay, Result
from ghostplay._util.arrays import Floats
from ghostplay._util.fingerprints import stable_hash

_CALIBRATION_S = 30.0
_MIN_TARGETS = 10  # in each part
_SWING_S = 0.5  # the swing at a target this close to the start of the motion may not have been recorded
_GAP_S = 1.0  # between the parts, so that a mistake at the end of one does not affect the other
_TOO_SHORT = f"it cannot be cut into two parts of {_MIN_TARGETS} targets or more"


@frozen(eq=False, kw_only=True)
class Case:
    """One human replay, split into its measured part and its calibration part.

    Attributes:
        digest: The SHA-256 of the replay file.
        person: The player's pseudonym.
        map_hash: The hash of the song's map, in upper case.
        is_synthetic: Whether a simulated player made the replay.
        measured: The motion and the recorded result of the measured part.
        calibration: The recorded result of the calibration part, which alone sets the simulated player's ability.
        passage: A key that is equal for cases whose two parts have the same targets.
    """

    digest: str
    person: str
    map_hash: str
    is_synthetic: bool
    measured: Replay
    calibration: Result
    passage: str

    @property
    def ability(self) -> float:
        """The fraction of the points that the person earned in the calibration part."""
        return self.calibration.accuracy

    @property
    def level_name(self) -> str:
        """A name for the level that is unique across maps: HASH/ID."""
        return f"{self.map_hash}/{self.measured.level.id}"


def make_case(
    replay: Replay, provenance: Provenance, digest: str, person: str, simulator: Simulator[Any], seconds: float
) -> Case:
    """Check a replay's motion, repair its clock offset and tracking origin, and split it in two.

    A replay with no recorded result is first scored by simulating its motion.

    Args:
        replay: The person's motion, with the level that they played.
        provenance: The replay file's header, which has the map's hash and says whether a simulated player made it.
        digest: The SHA-256 of the replay file.
        person: The player's pseudonym.
        simulator: Scores motion by the game's rules.
        seconds: The length of the measured part, if the replay is long enough.

    Raises:
        RejectedReplayError: The motion is unusable, the replay is too short, or the level reacts to the player.
    """
    if replay.level.is_reactive:
        raise RejectedReplayError("reactive", "its level reacts to the player, so no other play has the same targets")
    if replay.recorded is None:
        replay = evolve(replay, recorded=score_motion(simulator, replay.level, replay.player, replay.motion))
    replay = check_and_repair(replay, simulator)
    replay = evolve(replay, recorded=result_for_level_targets(replay, simulator))
    measured, calibration = _split_replay(replay, seconds)
    assert measured.recorded is not None
    map_hash = provenance.map_hash.upper()
    return Case(
        digest=digest,
        person=person,
        map_hash=map_hash,
        is_synthetic=provenance.synthetic,
        measured=evolve(measured, player=evolve(replay.player, name=person)),
        calibration=calibration,
        passage=stable_hash(map_hash, replay.level.id, passage_key(measured.recorded, calibration)),
    )


def _split_replay(replay: Replay, seconds: float) -> tuple[Replay, Result]:
    """Return the measured part as a replay, and the calibration part as its recorded result alone.

    The measured part lasts `seconds`. In a short replay it ends earlier, to leave _CALIBRATION_S for the calibration
    part, although it gives up no more than half of the replay's targets for that. The calibration part needs no motion,
    so it may lie beyond the replay's last frame.

    Raises:
        RejectedReplayError: Either part would have fewer than _MIN_TARGETS targets.
    """
    assert replay.recorded is not None
    start_s = math.ceil(replay.motion.times_s[0] + _SWING_S)  # rounded, so that replays of one level are cut alike
    times_s = replay.recorded.targets["time_s"]
    times_s = times_s[times_s > start_s]
    if len(times_s) < 2 * _MIN_TARGETS:
        raise RejectedReplayError("too short", _TOO_SHORT)

    calibration_start_s = min(times_s[-1] - _CALIBRATION_S, times_s[-2 * _MIN_TARGETS])
    latest_end_s = max(calibration_start_s, float(np.median(times_s)))
    end_s = min(_part_end_s(times_s, seconds), latest_end_s)
    measured = cut_to(replay, start_s, end_s)
    later_times_s = times_s[times_s > end_s + _GAP_S]
    calibration = cut_to(replay, end_s + _GAP_S, _part_end_s(later_times_s, _CALIBRATION_S)).recorded
    assert measured.recorded is not None
    assert calibration is not None
    if min(len(measured.recorded.targets), len(calibration.targets)) < _MIN_TARGETS:
        raise RejectedReplayError("too short", _TOO_SHORT)
    return measured, calibration


def _part_end_s(target_times_s: Floats, seconds: float) -> float:
    """Return when a part ends: `seconds` after its first target, or as much later as it takes to hold _MIN_TARGETS.

    If there are not that many targets in all, return infinity.
    """
    if len(target_times_s) < _MIN_TARGETS:
        return math.inf
    return float(max(target_times_s[0] + seconds, target_times_s[_MIN_TARGETS - 1]))
