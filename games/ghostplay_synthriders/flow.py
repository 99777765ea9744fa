"""The rules that a level generator follows in choosing which notes may come next.

A chord is the notes at one time. Each note is (hand, x, y), with x and y in cells from the grid's centre. A position
here is x + iy, in cells.
"""

from typing import Any

from ghostplay import Chord, Flow
from ghostplay_synthriders.track import CELL_M, Hand

# The cells that a generated note may use
MAX_X = 4
MIN_Y = -3
MAX_Y = 4

_FACE = 2j  # the position of the player's eyes
_MIN_GAP_S = 0.14  # between two notes of one hand
_MAX_HAND_SPEED_M_S = 2.6
_RECENT_S = 0.3  # the other hand's note can hide a new one, or cross the arms, only within this time
_MIRRORED_HANDS: dict[float, float] = {Hand.RIGHT: Hand.LEFT.value, Hand.LEFT: Hand.RIGHT.value}


class HandFlow(Flow):
    """Keeps notes reachable and visible, and the arms uncrossed.

    `memory` maps each hand to the time and position of its last note. It is None before the first chord.
    """

    def fits(self, memory: Any, chord: Chord, time_s: float) -> bool:
        """Return whether a chord may be played at this time.

        Each note must be on the grid, away from the face, reachable in time from the same hand's last note, and not
        hidden behind the other hand's. The right hand must not end up left of the left hand.
        """
        for hand, x, y in chord:
            position = complex(x, y)
            is_on_grid = abs(x) <= MAX_X and MIN_Y <= y <= MAX_Y
            if not is_on_grid or abs(position - _FACE) < 1:
                return False
            for last_hand, (last_s, last_position) in (memory or {}).items():
                gap_s = time_s - last_s
                distance_cells = abs(position - last_position)
                is_too_fast = gap_s < _MIN_GAP_S or distance_cells * CELL_M > _MAX_HAND_SPEED_M_S * gap_s
                is_hidden = distance_cells < 1 and gap_s < _RECENT_S
                if is_too_fast if last_hand == hand else is_hidden:
                    return False
        last_notes = self.after(memory, chord, time_s)
        right_s, right = last_notes.get(Hand.RIGHT, (-1.0, 0j))
        left_s, left = last_notes.get(Hand.LEFT, (-1.0, 0j))
        return bool(right.real >= left.real or time_s - min(right_s, left_s) > _RECENT_S)

    def after(self, memory: Any, chord: Chord, time_s: float) -> Any:
        """Return a new memory, in which each of the chord's notes is the last for its hand."""
        return (memory or {}) | {hand: (time_s, complex(x, y)) for hand, x, y in chord}

    def mirror(self, chord: Chord) -> Chord:
        """Swap the hands, and negate x."""
        return tuple(sorted((_MIRRORED_HANDS.get(hand, hand), -x, y) for hand, x, y in chord))

    def size(self, chord: Chord) -> float:
        """Measure how far the outermost note is from the centre, as a fraction of the grid's width."""
        return min(max(abs(complex(x, y)) for _, x, y in chord) / (2 * MAX_X), 1.0)
