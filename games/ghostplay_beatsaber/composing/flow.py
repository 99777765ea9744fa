"""Which chords may follow which, by the same reading of the swings as the findings'."""

import functools
from typing import Any

from attrs import define

from ghostplay import Chord, Flow
from ghostplay.thresholds import is_over, is_under
from ghostplay_beatsaber.beatmap import MIRRORED_DIRECTIONS, Beatmap, notes_of
from ghostplay_beatsaber.checks import hands, hitboxes, notes
from ghostplay_beatsaber.checks.grid import MIDDLE_LANE, TOP_ROW, Block, side_of
from ghostplay_beatsaber.checks.pace import crosses, is_in_reach
from ghostplay_beatsaber.checks.parity import roll_costs, turns_back
from ghostplay_beatsaber.checks.reading import Reading
from ghostplay_beatsaber.checks.sight import CENTRE
from ghostplay_beatsaber.checks.swings import FRESH_S, Swing, swing_after
from ghostplay_beatsaber.tempo import Tempo

_CHECKS = (
    notes.uncuttable,
    notes.stacked,
    notes.awkward_swings,
    hands.doubles,
    hands.face_punchers,
    hitboxes.notes_in_swings,
)
_SLOWEST_NJS = 10.0  # at which notes lie closest together
_ONE_SWING_S, _QUICKEST_S, _STAIR_S, _IN_SIGHT_S, _UNCROSS_S = 0.075, 0.14, 0.15, 0.45, 0.3
_EASY_ROLL = 0.05  # a cost: about 130 degrees
_MOST_HIGH = 4  # swings in a row in the top row


@define(eq=False)
class _Hand:
    """Drafts that have the same past for one hand share this, and so what is known of its next swings."""

    swing: Swing
    grip: int  # 0 for a forehand, and 1 for a backhand
    high: int  # how many swings it has been in the top row for
    flows: bool = True  # from the swing before


class SwingFlow(Flow):
    """A memory is each hand's last swing, or None."""

    def fits(self, memory: Any, chord: Chord, time_s: float) -> bool:
        if not _read(chord)[1]:
            return False
        before = memory or (None, None)
        for old, other, blocks in zip(before, before[::-1], _read(chord)[0], strict=True):
            new = _swung(old, blocks, time_s) if blocks else None
            if new and not (new.flows and (other is None or _clears(other.swing, new.swing))):
                return False
        return True

    def after(self, memory: Any, chord: Chord, time_s: float) -> Any:
        pairs = zip(memory or (None, None), _read(chord)[0], strict=True)
        return tuple(_swung(hand, blocks, time_s) if blocks else hand for hand, blocks in pairs)

    def mirror(self, chord: Chord) -> Chord:
        return tuple(sorted((3 - x, y, 1 - hand, int(MIRRORED_DIRECTIONS[int(way)])) for x, y, hand, way in chord))

    def is_double(self, chord: Chord) -> bool:
        return len({hand for _, _, hand, _ in chord}) == 2

    def size(self, chord: Chord) -> float:
        """A stack is the largest; then a note in a top or an outer cell."""
        is_stack = len(chord) > 1 + self.is_double(chord)
        return 1.0 if is_stack else max((y == TOP_ROW) / 4 + (abs(x - MIDDLE_LANE) > 1) / 4 for x, y, _, _ in chord)


@functools.lru_cache(maxsize=8192)
def _read(chord: Chord) -> tuple[list[tuple[Block, ...]], bool]:
    """Each hand's blocks, and whether the chord by itself is one swing a hand, with nothing to name."""
    alone: dict[str, Any] = {
        "id": "",
        "counts": {},
        "first_s": 5.0,
        "last_s": 5.0,
        "tempo": Tempo.steady(60),
        "bpm": 60,
    }
    reading = Reading.of(Beatmap(**alone, notes=notes_of({5.0: chord}), njs=_SLOWEST_NJS))
    blocks = [tuple(one for one in reading.targets.items if one.hand == hand) for hand in range(2)]
    is_hiding = {one.cell for one in reading.targets.items} >= set(CENTRE)
    is_unsure = all(blocks) and any(swing.is_free for swing in reading.swings())  # a dot may go at the other hand
    return blocks, not (is_hiding or is_unsure or any(True for check in _CHECKS for _ in check(reading)))


@functools.lru_cache(maxsize=1024)
def _swung(old: _Hand | None, blocks: tuple[Block, ...], time_s: float) -> _Hand:
    new = _next_swing(old, [Block(time_s, *one[1:]) for one in blocks], time_s)
    new.flows = old is None or _follows(old, new)
    return new


def _next_swing(hand: _Hand | None, blocks: list[Block], time_s: float) -> _Hand:
    """The other side of the hand from last time, unless the wrist cannot, or there has been time to choose."""
    gap_s = time_s - hand.swing.end_s if hand else 2 * FRESH_S
    if hand and is_under(gap_s, _ONE_SWING_S):
        return _Hand(swing_after(None, [*hand.swing.blocks, *blocks]), hand.grip, hand.high)
    costs = roll_costs(swing := swing_after(hand.swing if hand else None, blocks))
    is_fresh = is_over(gap_s, FRESH_S)
    grip = 1 - hand.grip if hand and not is_fresh and costs[1 - hand.grip] < 1 else int(costs[1] < costs[0])
    return _Hand(swing, grip, (hand.high + 1 if hand else 1) * (swing.first.cell.imag >= TOP_ROW))


def _follows(old: _Hand, new: _Hand) -> bool:
    earlier, swing = old.swing, new.swing
    if is_over(gap_s := swing.end_s - earlier.end_s, FRESH_S):
        return True
    is_easy = new.grip != old.grip and roll_costs(swing)[new.grip] <= _EASY_ROLL and new.high <= _MOST_HIGH
    is_plain = (
        not is_under(gap_s, _QUICKEST_S) and not (earlier.is_free and swing.is_free) and _is_in_sight(earlier, swing)
    )
    return (
        is_easy
        and is_plain
        and turns_back(earlier, swing)
        and is_in_reach(earlier, swing)
        and not crosses(earlier, swing)
    )


def _clears(other: Swing, swing: Swing) -> bool:
    """Whether a swing is clear of the other hand's last."""
    gap_s = swing.start_s - other.end_s
    is_tangled = is_under(gap_s, _UNCROSS_S) and side_of(swing.hand) * (other.last.cell - swing.first.cell).real > 0
    is_blocked = not is_over(gap_s, _STAIR_S) and any(hitboxes.obstruction(other, block) for block in swing.blocks)
    return not (is_tangled or is_blocked) and _is_in_sight(other, swing)


def _is_in_sight(earlier: Swing, swing: Swing) -> bool:
    """A note in a centre cell hides what soon follows on its side."""
    if not is_under(swing.start_s - earlier.end_s, _IN_SIGHT_S):
        return True
    sides = {one.cell.real < MIDDLE_LANE for one in earlier.blocks if one.cell in CENTRE}
    return not any((one.cell.real < MIDDLE_LANE) in sides for one in swing.blocks)
