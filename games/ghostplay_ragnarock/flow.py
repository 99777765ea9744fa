"""The rule that keeps a generated Ragnarock level playable with two hammers.

Runes are the game's notes. A chord is all the runes at one time, each as a tuple that holds its drum's index. A level
generator adds chords one by one, and passes back a `memory` of those so far, which is None at first.
"""

from typing import Any

from ghostplay import Chord, Flow
from ghostplay_ragnarock.checks import FAST_ROLL_S
from ghostplay_ragnarock.ship import DRUM_COUNT


class DrumFlow(Flow):
    """Forbids rolls that are too fast for two hammers. Its memory is the times of the last two runes."""

    def fits(self, memory: Any, chord: Chord, time_s: float) -> bool:
        """Return whether, with this chord added, any three runes in a row leave time for one hammer to hit two."""
        times_s = _append_times(memory, chord, time_s)
        return all(third_s - first_s >= FAST_ROLL_S for first_s, third_s in zip(times_s, times_s[2:], strict=False))

    def after(self, memory: Any, chord: Chord, time_s: float) -> Any:
        """Return the memory after this chord: the times of the last two runes."""
        return _append_times(memory, chord, time_s)[-2:]

    def mirror(self, chord: Chord) -> Chord:
        """Return the chord with its drums mirrored from left to right."""
        return tuple(sorted((DRUM_COUNT - 1 - drum,) for (drum,) in chord))


def _append_times(times_s: tuple[float, ...] | None, chord: Chord, time_s: float) -> tuple[float, ...]:
    """Append a chord's time once for each of its runes."""
    return (times_s or ()) + (time_s,) * len(chord)
