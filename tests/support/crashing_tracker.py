"""A tracker that kills its own process, for the tests of what survives that."""

import os
import signal
from pathlib import Path

from attrs import frozen

import ghostplay


@frozen
class Saboteur(ghostplay.Tracker):
    """It notes each whole play in a folder, and dies in the `fatal`th play of all, or in every play of the `doomed`."""

    folder: str = ""
    fatal: int = -1
    doomed: str = ""

    def track(self, motion, player, rng):
        if motion.times_s[-1] > 5:
            number = next(number for number in range(10_000) if _created(Path(self.folder, str(number))))
            if number == self.fatal or player.name == self.doomed:
                os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))
        return motion


def _created(path):
    try:
        path.touch(exist_ok=False)
    except FileExistsError:
        return False
    return True


@ghostplay.hookimpl
def ghostplay_trackers():
    return [ghostplay.Offer("saboteur", f"{__name__}:Saboteur")]
