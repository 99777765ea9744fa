"""Which rows of runes may follow which, for level designers."""

from typing import Any

from ghostplay import Chord, Flow
from ghostplay_ragnarock.checks import FAST_ROLL_S
from ghostplay_ragnarock.ship import DRUM_COUNT


class DrumFlow(Flow):
    """Forbids rolls that are too fast for two hammers. Its memory is the times of the last two runes."""

    def fits(self, memory: Any, chord: Chord, time_s: float) -> bool:
        """Check that any three runes in a row leave time for one hammer to hit two of them."""
        times_s = _append_times(memory, chord, time_s)
        return all(third_s - first_s >= FAST_ROLL_S for first_s, third_s in zip(times_s, times_s[2:], strict=False))

    def after(self, memory: Any, chord: Chord, time_s: float) -> Any:
        """Keep the times of the last two runes."""
        return _append_times(memory, chord, time_s)[-2:]

    def mirror(self, chord: Chord) -> Chord:
        """Reverse the order of the drums."""
        return tuple(sorted((DRUM_COUNT - 1 - drum,) for (drum,) in chord))


def _append_times(times_s: tuple[float, ...] | None, chord: Chord, time_s: float) -> tuple[float, ...]:
    """Append a chord's time once for each of its runes."""
    return (times_s or ()) + (time_s,) * len(chord)
