"""Static checks for the faults that the Synth Riders mapping guide names.

The guide describes them in words, so the thresholds are ours. notes.py checks notes and rails, and walls.py walls.
"""

from collections.abc import Iterator

from ghostplay import Level, Suspect
from ghostplay_synthriders.checks.notes import check_notes
from ghostplay_synthriders.checks.walls import check_walls
from ghostplay_synthriders.track import Track


def run_checks(level: Level) -> Iterator[Suspect]:
    """Yield a Suspect (a passage flagged as a possible problem) for each fault in a level's notes and walls."""
    track = Track.expect(level)
    yield from check_notes(track)
    yield from check_walls(track)
