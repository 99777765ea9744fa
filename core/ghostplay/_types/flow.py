"""What a game tells designers of how its chords are played."""

from typing import Any

from ghostplay._types.level import Chord


class Flow:
    """Says which chords may follow which, so that a designer's levels are right as they are written.

    As it is, it allows everything. A memory is whatever it needs of the chords so far; the first is None.
    """

    def fits(self, memory: Any, chord: Chord, time_s: float) -> bool:
        """Say whether a chord can be played well at this time, after those in the memory."""
        return True

    def after(self, memory: Any, chord: Chord, time_s: float) -> Any:
        """Return a new memory that has this chord too, whether or not it fits. The old one stays as it is."""
        return None

    def mirror(self, chord: Chord) -> Chord:
        """Return the chord with left and right swapped."""
        return chord

    def is_double(self, chord: Chord) -> bool:
        """Say whether a chord takes both hands."""
        return len(chord) > 1

    def size(self, chord: Chord) -> float:
        """Return how large a movement a chord asks for, from 0 to 1."""
        return 0.0
