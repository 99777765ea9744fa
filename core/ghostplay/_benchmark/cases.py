"""Cutting a person's play in two: the passage that is measured, and a later one that tells their ability."""

import math
from typing import Any

import numpy as np
from attrs import evolve, frozen

from ghostplay._benchmark.measuring import cut_to, passage_key, playable_record
from ghostplay._datasets.quality import RejectedReplayError, check_and_repair
from ghostplay._play.scoring import score_motion
from ghostplay._roles.simulator import Simulator
from ghostplay._types.result import Provenance, Replay, Result
from ghostplay._util.arrays import Floats
from ghostplay._util.fingerprints import key_of

_CALIBRATION_S = 30.0
_FEWEST_TARGETS = 10  # in each part
_SWING_S = 0.5  # a target this near to the start of the motion may have been hit before it
_GAP_S = 1.0  # between the parts, so that a stumble at the end of one does not reach into the other


@frozen(eq=False, kw_only=True)
class Case:
    """One person's play, ready for a generator to stand in for."""

    digest: str  # the SHA-256 of its file
    person: str  # a pseudonym, as in a dataset
    map_hash: str
    is_synthetic: bool
    measured: Replay
    calibration: Result  # the record of the later part; all that a generator may know of the person's ability
    passage: str  # the same for all plays whose two parts have the same targets

    @property
    def ability(self) -> float:
        """The fraction of the points that the person earned in the calibration part."""
        return self.calibration.accuracy

    @property
    def level_name(self) -> str:
        return f"{self.map_hash}/{self.measured.level.id}"


def make_case(
    replay: Replay, provenance: Provenance, digest: str, person: str, simulator: Simulator[Any], seconds: float
) -> Case:
    """Check and repair a play as a dataset does, and cut it. Raise RejectedReplayError if it cannot be used."""
    if replay.level.is_reactive:
        raise RejectedReplayError("reactive", "its level answers the player, so no other play has the same targets")
    if replay.recorded is None:
        replay = evolve(replay, recorded=score_motion(simulator, replay.level, replay.player, replay.motion))
    replay = check_and_repair(replay, simulator)
    replay = evolve(replay, recorded=playable_record(replay, simulator))
    measured, calibration = _parts(replay, seconds)
    assert measured.recorded is not None
    return Case(
        digest=digest,
        person=person,
        map_hash=provenance.map_hash.upper(),
        is_synthetic=provenance.synthetic,
        measured=evolve(measured, player=evolve(replay.player, name=person)),
        calibration=calibration,
        passage=key_of(provenance.map_hash.upper(), replay.level.id, passage_key(measured.recorded, calibration)),
    )


def _parts(replay: Replay, seconds: float) -> tuple[Replay, Result]:
    """Cut the measured part, and the calibration part after it. The record may go on after the motion has ended."""
    assert replay.recorded is not None
    start_s = math.ceil(replay.motion.times_s[0] + _SWING_S)  # rounded, so that recordings of one level are cut alike
    times_s = replay.recorded.targets["time_s"]
    times_s = times_s[times_s > start_s]
    if len(times_s) >= 2 * _FEWEST_TARGETS:
        # Leave a whole calibration part, or of a short play half of the targets.
        latest_s = min(times_s[-1] - _CALIBRATION_S, times_s[-2 * _FEWEST_TARGETS])
        end_s = min(_stretch_end_s(times_s, seconds), max(latest_s, float(np.median(times_s))))
        measured = cut_to(replay, start_s, end_s)
        later_s = times_s[times_s > end_s + _GAP_S]
        calibration = cut_to(replay, end_s + _GAP_S, _stretch_end_s(later_s, _CALIBRATION_S)).recorded
        assert measured.recorded is not None
        assert calibration is not None
        if min(len(measured.recorded.targets), len(calibration.targets)) >= _FEWEST_TARGETS:
            return measured, calibration
    raise RejectedReplayError("too short", f"it cannot be cut into two parts of {_FEWEST_TARGETS} targets or more")


def _stretch_end_s(times_s: Floats, seconds: float) -> float:
    """A stretch lasts `seconds` from its first target, or longer if that would hold too few."""
    if len(times_s) < _FEWEST_TARGETS:
        return math.inf
    return float(max(times_s[0] + seconds, times_s[_FEWEST_TARGETS - 1]))
