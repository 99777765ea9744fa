"""Synth Riders in the Simulator role."""

import functools

import numpy as np
from attrs import frozen

from ghostplay import TARGET, ChartedRules, Floats, Incident, Judgement, Level, Motion, Part, Player, Table, within
from ghostplay_synthriders.track import Track
from ghostplay_synthriders.walls import gaps_m, rods_of

_MOMENTS_S = np.linspace(-0.06, 0.06, 9)  # about a note's time, between which the hand is taken to go straight
_RIDDEN = 0.8  # the share of a rail that makes it count


@frozen(kw_only=True)
class Rules(ChartedRules):
    """The multiplier's top and the share of a rail are known. The rest is assumed."""

    top_multiplier: int = within(6, 1, 1000)
    perfect_m: float = within(0.07, 0, 1)  # in Rhythm mode, from a note's centre to the orb's
    good_m: float = within(0.12, 0, 1)
    good_punch: float = within(0.6, 0, 1)  # in Force mode, as shares of the speed that is perfect
    least_punch: float = within(0.25, 0, 1)
    good_points: float = within(75.0, 0, 100)  # of 100
    poor_points: float = within(50.0, 0, 100)
    rail_m: float = within(0.2, 0.01, 1)  # how far from a rail an orb still rides it

    def judge(
        self, level: Level, player: Player, motion: Motion, start_s: float, end_s: float
    ) -> tuple[Table, list[Incident]]:
        track = Track.expect(level)
        due = track.targets[slice(*track.targets["time_s"].searchsorted([start_s, end_s], "right"))]
        targets, is_rail = np.zeros(len(due), TARGET), due["is_rail"]
        targets["time_s"], targets["judged_s"], targets["max_points"] = due["time_s"], due["time_s"], 100
        targets["points"][~is_rail] = self._notes(track, due["note"][~is_rail], player, motion)
        targets["points"][is_rail] = [
            100 * self._is_ridden(track, note, player, motion) for note in due["note"][is_rail]
        ]
        targets["judgement"] = np.where(targets["points"], Judgement.GOOD, Judgement.MISS)
        return targets, _walls_hit(track, player, motion, start_s, end_s)

    def _notes(self, track: Track, rows: Table, player: Player, motion: Motion) -> Floats:
        """The points for each. The note that a rail starts from needs no punch."""
        notes, stage = track.notes[rows], track.stage
        hands = motion.places_at(notes["time_s"][:, None] + _MOMENTS_S)[:, :, Part.LEFT :]  # (notes, moments, 2, 3)
        flights = stage.room(notes["place"], player)[:, None] - np.outer(_MOMENTS_S, (0, 0, stage.speed_m_s))
        offsets = hands - flights[:, :, None]
        starts, ways = offsets[:, :-1], np.diff(offsets, axis=1)
        shares = (-(starts * ways).sum(axis=-1) / (ways * ways).sum(axis=-1).clip(1e-12)).clip(0, 1)
        misses_m = np.nan_to_num(np.linalg.norm(starts + shares[..., None] * ways, axis=-1), nan=np.inf)
        nearest = misses_m.argmin(axis=1)[:, None]
        off_m = np.take_along_axis(misses_m, nearest, axis=1)[:, 0]  # (notes, 2)
        grades = [off_m <= self.perfect_m, off_m <= self.good_m, off_m <= stage.touch_m]
        if stage.mode == "force":
            forward_m = np.take_along_axis(np.diff(hands[..., 2], axis=1), nearest, axis=1)[:, 0]
            punches = forward_m / (_MOMENTS_S[1] - _MOMENTS_S[0]) / stage.punch_m_s
            punches[np.isin(rows, track.pieces["note"])] = 1
            grades = [punches >= least for least in (1, self.good_punch, self.least_punch)]
        points = np.select(grades, [100, self.good_points, self.poor_points]) * (off_m <= stage.touch_m)
        return _by_hand(notes["hand"], points)

    def _is_ridden(self, track: Track, note: int, player: Player, motion: Motion) -> bool:
        points = track.rail_points[slice(*track.rail_points["note"].searchsorted([note, note + 1]))]
        offsets = (
            motion.places_at(points["time_s"])[:, Part.LEFT :] - track.stage.room(points["place"], player)[:, None]
        )
        is_on = (np.hypot(offsets[..., 0], offsets[..., 1]) <= self.rail_m) & (
            np.abs(offsets[..., 2]) <= 2 * self.rail_m
        )
        return bool(
            np.average(_by_hand(points["hand"], is_on), weights=points["until_s"] - points["time_s"] + 1e-12) >= _RIDDEN
        )


def _by_hand(hands: Table, values: Table) -> Floats:
    """From (notes, 2), for the left and the right, to what counts for each note's type."""
    left, right = values.T
    return np.asarray(np.choose(hands, [right, left, np.maximum(left, right), np.minimum(left, right)]), float)


def _walls_hit(track: Track, player: Player, motion: Motion, start_s: float, end_s: float) -> list[Incident]:
    rods = _rods(track)[slice(*_rods(track)["time_s"].searchsorted([start_s, end_s], "right"))]
    heads = motion.places_at(rods["time_s"])[:, Part.HEAD] - track.stage.room(np.zeros(1), player)
    hit_s = rods["time_s"][gaps_m(rods, heads[:, 0] + 1j * heads[:, 1]) < track.stage.head_m]
    return [Incident("wall", time_s, time_s) for time_s in np.unique(hit_s).tolist()]


@functools.lru_cache(maxsize=8)
def _rods(track: Track) -> Table:
    return rods_of(track.walls)
