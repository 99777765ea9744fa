"""From the network's outputs, frame by frame, to events."""

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Literal

import numpy as np
from attrs import define, evolve, field, frozen

from ghostplay._gestures import network
from ghostplay._gestures.features import SAMPLE_S, SAMPLES, SmoothedHead, features_of, windows_of
from ghostplay._gestures.network import NONE, PROGRESS
from ghostplay._types.action import DIRECTIONS
from ghostplay._types.motion import Motion, Part
from ghostplay._util.arrays import Floats
from ghostplay._util.files import AnyPath

_HALFWAY = 0.5
_SURE_OF_SWING, _SURE_OF_REST = 0.5, 0.8
_EARLIEST, _LATEST = 0.2, 0.55  # the progress between which a direction is named; before, a swing may still curve
_CLEAR_LEAD = 0.15  # in probability, for one direction to take another's place
_APART_S = 0.001  # a gesture that replaces another begins this long after it, so that no moment is in both
_FRAMES_AT_ONCE = 512


@frozen(kw_only=True)
class GestureEvent:
    """A gesture has been recognised (`begin`), is past half of its way (`halfway`), or is over (`end`)."""

    kind: Literal["begin", "halfway", "end"]
    time_s: float
    hand: Part
    direction: str  # one of DIRECTIONS
    start_s: float  # when the gesture began


@define
class _Hand:
    part: Part
    track: Floats = field(factory=lambda: np.zeros((0, 2, 3)))  # the last frames, as far back as a window goes
    latest: GestureEvent | None = None  # of the gesture that is under way

    def events(self, times_s: Floats, outputs: Floats) -> Iterator[GestureEvent]:
        """A gesture's direction never changes. A swing that turns out to go another way becomes a new gesture."""
        chances = network.chances_of(outputs)
        if self.part == Part.LEFT:
            chances[:, :NONE] = chances[:, network.mirrored(np.arange(NONE))]
        rows = zip(times_s.tolist(), chances.tolist(), outputs[:, PROGRESS].tolist(), strict=True)
        for time_s, (*by_direction, at_rest), progress in rows:
            best = max(by_direction)
            can_begin = 1 - at_rest > _SURE_OF_SWING and _EARLIEST <= progress <= _LATEST
            if latest := self.latest:
                is_outdone = can_begin and best - by_direction[DIRECTIONS.index(latest.direction)] > _CLEAR_LEAD
                if is_outdone or at_rest > _SURE_OF_REST or (latest.kind == "halfway" and progress < _EARLIEST):
                    yield from self.end(time_s)
                    time_s += _APART_S
            if can_begin and not self.latest:
                direction = DIRECTIONS[by_direction.index(best)]
                self.latest = GestureEvent(
                    kind="begin", time_s=time_s, hand=self.part, direction=direction, start_s=time_s
                )
                yield self.latest
            if self.latest and self.latest.kind == "begin" and progress > _HALFWAY:
                self.latest = evolve(self.latest, kind="halfway", time_s=time_s)
                yield self.latest

    def end(self, time_s: float) -> Iterator[GestureEvent]:
        if latest := self.latest:
            self.latest = None
            yield evolve(latest, kind="end", time_s=max(time_s, latest.time_s + _APART_S))


class GestureRecogniser:
    """Tells the swings in one play as its frames come in. An event depends on no frame after it.

    Args:
        model: A file that the trainer `gestures` wrote, in place of the shipped one.
        hands: Those to watch.

    Raises:
        GhostplayError: The model's file is missing or damaged.
    """

    def __init__(self, model: AnyPath | None = None, hands: Iterable[Part] = (Part.LEFT, Part.RIGHT)) -> None:
        arrays = network.load(None if model is None else Path(model))
        # In double precision, how the frames are batched cannot tip a threshold.
        self._arrays: Mapping[str, Floats] = {name: array.astype(float) for name, array in arrays.items()}
        self._head, self._hands = SmoothedHead(), [_Hand(Part(hand)) for hand in hands]
        self._times_s: Floats = np.zeros(0)

    def read(self, motion: Motion) -> list[GestureEvent]:
        """Take in the next frames, at any rate, and return their events in order of time."""
        pieces = (motion[first : first + _FRAMES_AT_ONCE] for first in range(0, len(motion), _FRAMES_AT_ONCE))
        return sorted((event for piece in pieces for event in self._events(piece)), key=lambda event: event.time_s)

    def finish(self) -> list[GestureEvent]:
        """End the gestures that are still under way at the last frame."""
        return [event for hand in self._hands for event in hand.end(self._head.time_s)]

    def _events(self, motion: Motion) -> Iterator[GestureEvent]:
        tracks, ends_s = self._head.hand_tracks(motion), motion.times_s.astype(float)
        times_s = np.concatenate([self._times_s, ends_s])
        kept = slice(max(int(times_s.searchsorted(times_s[-1] - SAMPLES * SAMPLE_S)) - 1, 0), None)
        self._times_s = times_s[kept]
        for hand in self._hands:
            track = np.concatenate([hand.track, tracks[hand.part - Part.LEFT]])
            hand.track = track[kept]
            outputs = network.outputs_of(features_of(windows_of(times_s, track, ends_s)), self._arrays)
            yield from hand.events(ends_s, outputs)
