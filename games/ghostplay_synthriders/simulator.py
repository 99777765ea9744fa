"""The rules of Synth Riders: points for notes and rails, and collisions with walls.

The player touches notes with an orb on each hand, and follows rails (curves that lead on from a note). A track is one
level. Its targets are what earns points, the notes and rails, and its `stage` holds the game's mode and dimensions. In
Rhythm mode a note scores by accuracy, and in Force mode by the speed of the punch. A wall is a few capsules (line
segments with a radius) in the plane that faces the player.
"""

import functools

import numpy as np
from attrs import frozen

from ghostplay import TARGET, ChartedRules, Floats, Incident, Judgement, Level, Motion, Part, Player, Table, within
from ghostplay_synthriders.track import Track
from ghostplay_synthriders.walls import gaps_m, walls_to_capsules

_SAMPLE_OFFSETS_S = np.linspace(-0.06, 0.06, 9)  # around a note's time; the hand moves in straight lines between them
_MIN_RAIL_FRACTION = 0.8  # a rail scores if the hand is on it for this much of its length


@frozen(kw_only=True)
class Rules(ChartedRules):
    """Judges notes, rails and walls. The base class adds the combo multiplier and the life bar.

    A touched note is graded perfect (100 points), good or poor. The maximum multiplier and the fraction of a rail that
    must be followed are known. The other values are assumed.
    """

    top_multiplier: int = within(6, 1, 1000)
    perfect_m: float = within(0.07, 0, 1)  # in Rhythm mode, from a note's centre to that of the orb on the hand
    good_m: float = within(0.12, 0, 1)
    good_punch: float = within(0.6, 0, 1)  # in Force mode, as a fraction of the speed that is perfect
    least_punch: float = within(0.25, 0, 1)
    good_points: float = within(75.0, 0, 100)  # out of 100
    poor_points: float = within(50.0, 0, 100)
    rail_m: float = within(0.2, 0.01, 1)  # an orb this close to a rail is on it

    def judge(
        self, level: Level, player: Player, motion: Motion, start_s: float, end_s: float
    ) -> tuple[Table, list[Incident]]:
        """Judge the notes, the rails that end and the walls that pass in a span of time.

        Returns:
            A row with the points for each note and rail, and an Incident for each collision with a wall.
        """
        track = Track.expect(level)
        due = _select_span(track.targets, start_s, end_s)
        is_rail = due["is_rail"]
        is_followed = [self._follows_rail(track, note, player, motion) for note in due["note"][is_rail]]

        targets = np.zeros(len(due), TARGET)
        targets["time_s"] = due["time_s"]
        targets["judged_s"] = due["time_s"]
        targets["max_points"] = 100
        targets["points"][~is_rail] = self._score_notes(track, due["note"][~is_rail], player, motion)
        targets["points"][is_rail] = np.where(is_followed, 100, 0)
        targets["judgement"] = np.where(targets["points"], Judgement.GOOD, Judgement.MISS)
        return targets, _find_wall_hits(track, player, motion, start_s, end_s)

    def _score_notes(self, track: Track, indices: Table, player: Player, motion: Motion) -> Floats:
        """Return the points for the notes at `indices` in `track.notes`.

        Each hand is judged at its closest approach to the moving note, within 0.06 s of the note's time. A hand that
        does not come within `stage.touch_m` earns 0. Otherwise the grade depends on that distance in Rhythm mode, and
        on the hand's forward speed in Force mode, where too slow a punch earns 0 too. The note's type decides whose
        points count.
        """
        notes = track.notes[indices]
        stage = track.stage
        times_s = notes["time_s"][:, None] + _SAMPLE_OFFSETS_S
        hands = motion.places_at(times_s)[:, :, Part.LEFT :]  # positions: (notes, samples, hands, xyz)
        travel_m = np.outer(_SAMPLE_OFFSETS_S, (0, 0, stage.speed_m_s))
        note_paths = stage.to_world(notes["position"], player)[:, None] - travel_m
        step_distances_m = _distances_to_origin_m(hands - note_paths[:, :, None])
        closest_steps = step_distances_m.argmin(axis=1)[:, None]
        distances_m = np.take_along_axis(step_distances_m, closest_steps, axis=1)[:, 0]  # (notes, 2)
        is_touched = distances_m <= stage.touch_m

        if stage.mode == "force":
            forward_m = np.take_along_axis(np.diff(hands[..., 2], axis=1), closest_steps, axis=1)[:, 0]
            punches = forward_m / (_SAMPLE_OFFSETS_S[1] - _SAMPLE_OFFSETS_S[0]) / stage.punch_m_s
            punches[np.isin(indices, track.rails["note"])] = 1  # a note that starts a rail needs no punch
            grades = [punches >= 1, punches >= self.good_punch, punches >= self.least_punch]
        else:
            grades = [distances_m <= self.perfect_m, distances_m <= self.good_m, is_touched]
        points = np.select(grades, [100, self.good_points, self.poor_points]) * is_touched
        return _combine_hands(notes["hand"], points)

    def _follows_rail(self, track: Track, note: int, player: Player, motion: Motion) -> bool:
        """Say whether the hand stays on the rail that starts at a note for long enough to score."""
        # `rail_samples` are closely spaced points along all the rails, sorted by the note that starts each rail.
        first, end = track.rail_samples["note"].searchsorted([note, note + 1])
        samples = track.rail_samples[first:end]
        hands = motion.places_at(samples["time_s"])[:, Part.LEFT :]
        offsets = hands - track.stage.to_world(samples["position"], player)[:, None]
        is_aligned = np.hypot(offsets[..., 0], offsets[..., 1]) <= self.rail_m
        is_at_depth = np.abs(offsets[..., 2]) <= 2 * self.rail_m
        is_on_rail = _combine_hands(samples["hand"], is_aligned & is_at_depth)
        durations_s = samples["until_s"] - samples["time_s"] + 1e-12
        return bool(np.average(is_on_rail, weights=durations_s) >= _MIN_RAIL_FRACTION)


def _distances_to_origin_m(paths: Floats) -> Floats:
    """Return how close each straight step of some paths comes to the origin.

    Axis 1 of `paths` runs along a path, and the last axis is xyz. The distance is infinite where a position is NaN.
    """
    starts = paths[:, :-1]
    steps = np.diff(paths, axis=1)
    fractions = (-(starts * steps).sum(axis=-1) / (steps * steps).sum(axis=-1).clip(1e-12)).clip(0, 1)
    return np.asarray(np.nan_to_num(np.linalg.norm(starts + fractions[..., None] * steps, axis=-1), nan=np.inf))


def _combine_hands(note_types: Table, values: Table) -> Floats:
    """Reduce the left and right hands' values, (notes, 2), to one for each note.

    A note's type says whose value counts: the right hand's, the left's, the better (either hand) or the worse (both).
    """
    left, right = values.T
    by_type = [right, left, np.maximum(left, right), np.minimum(left, right)]  # in the order of Hand
    return np.asarray(np.choose(note_types, by_type), float)


def _find_wall_hits(track: Track, player: Player, motion: Motion, start_s: float, end_s: float) -> list[Incident]:
    """Return an incident for each time in a span at which the head is inside a wall."""
    capsules = _select_span(_wall_capsules(track), start_s, end_s)
    grid_centre = track.stage.to_world(np.zeros(1), player)
    heads = motion.places_at(capsules["time_s"])[:, Part.HEAD] - grid_centre
    is_hit = gaps_m(capsules, heads[:, 0] + 1j * heads[:, 1]) < track.stage.head_m
    return [Incident("wall", time_s, time_s) for time_s in np.unique(capsules["time_s"][is_hit]).tolist()]


def _select_span(rows: Table, start_s: float, end_s: float) -> Table:
    """Select the rows of a sorted table whose time is after the start, and no later than the end."""
    first, end = rows["time_s"].searchsorted([start_s, end_s], "right")
    return rows[first:end]


@functools.lru_cache(maxsize=8)
def _wall_capsules(track: Track) -> Table:
    return walls_to_capsules(track.walls)
