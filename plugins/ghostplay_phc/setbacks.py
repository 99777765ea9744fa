"""The passages in which a body could not follow."""

from collections.abc import Iterator

import numpy as np

from ghostplay import Severity, Suspect
from ghostplay_phc.body.model import HANDS
from ghostplay_phc.body.muscles import ARMS
from ghostplay_phc.performer import Performer

LYING_S = 1.5

_ARMS = np.array([*ARMS.values()])
_BEHIND_M, _POINTER_M = 0.35, 0.7  # an arm is behind when a point this far along its tool is that far off
_JOIN_S, _BRIEF = 0.4, 3  # frames


class Setbacks:
    def __init__(self) -> None:
        self.falls_s: list[float] = []
        self._behind_s: list[float] = []

    def watch(self, performer: Performer) -> None:
        """Note an arm that is behind although a muscle of it gives all that it has."""
        is_spent = (_ARMS & performer.is_spent).any(axis=1)
        if is_spent.any():
            model, intended, tick = performer.model, performer.aims.intended, performer.tick
            off = intended.places[tick, HANDS] - model.places[HANDS]
            off += _POINTER_M * (intended.axes[tick, HANDS, :, 0] - model.axes[HANDS, :, 0])
            if (is_spent & (np.linalg.norm(off, axis=1) > _BEHIND_M)).any():
                self._behind_s.append(float(performer.aims.times_s[tick]))

    def found(self, strength: float) -> Iterator[Suspect]:
        for at_s in self.falls_s:
            cause = f"The body falls here, and is put back on its feet {LYING_S:g} s later."
            yield Suspect(
                kind="fall",
                start_s=at_s,
                end_s=at_s + LYING_S,
                cause=cause,
                incident="fall",
                at_least=Severity.INFO,
                at_most=Severity.WARNING,
            )
        times_s = np.array(self._behind_s)
        for group in np.split(times_s, np.flatnonzero(np.diff(times_s) > _JOIN_S) + 1):
            if len(group) >= _BRIEF:
                cause = f"Too fast for a body of strength {strength:g}: an arm gives all that it has, and falls behind."
                start_s, end_s = group[[0, -1]].tolist()
                yield Suspect(
                    kind="beyond strength", start_s=start_s, end_s=end_s, cause=cause, at_most=Severity.WARNING
                )
