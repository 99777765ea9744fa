"""A tracker that kills its own process, for the tests of what survives that."""

import os
import signal
from pathlib import Path

from attrs import frozen

import ghostplay


@frozen
class CrashingTracker(ghostplay.Tracker):
    """Counts whole plays across processes, with a marker file for each, and kills its process in some of them."""

    folder: str = ""  # for the marker files
    crash_at_play: int = -1  # counted from 0
    crash_for_player: str = ""

    def track(self, motion, player, rng):
        is_whole_play = motion.times_s[-1] > 5  # and not the one chunk that checks a variant
        if is_whole_play:
            index = next(index for index in range(10_000) if _create_if_missing(Path(self.folder, str(index))))
            if index == self.crash_at_play or player.name == self.crash_for_player:
                os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))
        return motion


def _create_if_missing(path):
    """Create a file atomically, and return whether it is new."""
    try:
        path.touch(exist_ok=False)
    except FileExistsError:
        return False
    return True


@ghostplay.hookimpl
def ghostplay_trackers():
    return [ghostplay.Offer("crashing", f"{__name__}:CrashingTracker")]
