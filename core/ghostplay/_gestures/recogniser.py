"""Turning the gesture network's output for each frame into events, with a small state machine for each hand.

A gesture is one swing of one hand, in one of the eight `DIRECTIONS`, such as "down-left". For each frame, the network
gives a probability for each direction and for rest, and the swing's progress from 0 to 1.
"""

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Literal

import numpy as np
from attrs import define, evolve, field, frozen

from ghostplay._gestures import network
from ghostplay._gestures.features import SAMPLE_S, WINDOW_SAMPLES, BodyFrame, compute_features, sample_windows
from ghostplay._gestures.network import NONE, PROGRESS
from ghostplay._types.action import DIRECTIONS
from ghostplay._types.motion import Motion, Part
from ghostplay._util.arrays import Floats
from ghostplay._util.files import AnyPath

_MIN_SWING_PROBABILITY = 0.5  # to begin a gesture
_MIN_REST_PROBABILITY = 0.8  # to end one
_MIN_BEGIN_PROGRESS = 0.2  # before this, a swing may still curve
_MAX_BEGIN_PROGRESS = 0.55
_HALFWAY_PROGRESS = 0.5
_SWITCH_MARGIN = 0.15  # in probability, for one direction to replace another
_MIN_GAP_S = 0.001  # a gesture that replaces another begins this long after it, so that they never overlap
_BATCH_FRAMES = 512


@frozen(kw_only=True)
class GestureEvent:
    """One stage of a gesture.

    Attributes:
        kind: `begin` when the gesture is recognised, `halfway` when it passes its middle, or `end`.
        time_s: When this event happens.
        hand: Which hand swings.
        direction: One of `DIRECTIONS`.
        start_s: When the gesture began.
    """

    kind: Literal["begin", "halfway", "end"]
    time_s: float
    hand: Part
    direction: str
    start_s: float


@define
class _HandState:
    """One hand's recent motion, and the gesture that it is making."""

    part: Part  # which hand
    # The hand's position and pointing direction in the recent frames that the network's input window still needs
    track: Floats = field(factory=lambda: np.zeros((0, 2, 3)))
    current: GestureEvent | None = None  # the latest event of the gesture in progress

    def update(self, times_s: Floats, outputs: Floats) -> Iterator[GestureEvent]:
        """Yield the events for the network's outputs at some frames.

        `outputs` has a row for each frame: a logit for each direction, one for rest in column NONE, and the swing's
        progress in column PROGRESS.

        A gesture begins when a swing is likely and is in its early part, and is halfway when the progress passes 0.5.
        It ends when rest is likely, when the progress falls back after halfway, or when another direction becomes
        clearly likelier. In that last case a new gesture begins at once.
        """
        probabilities = network.class_probabilities(outputs)
        if self.part == Part.LEFT:  # the network sees the left hand mirrored
            probabilities[:, :NONE] = probabilities[:, network.mirror_directions(np.arange(NONE))]
        frames = zip(times_s.tolist(), probabilities.tolist(), outputs[:, PROGRESS].tolist(), strict=True)
        for time_s, (*by_direction, rest_probability), progress in frames:
            best_probability = max(by_direction)
            is_swinging = 1 - rest_probability > _MIN_SWING_PROBABILITY
            can_begin = is_swinging and _MIN_BEGIN_PROGRESS <= progress <= _MAX_BEGIN_PROGRESS
            if self.current:
                margin = best_probability - by_direction[DIRECTIONS.index(self.current.direction)]
                has_changed_direction = can_begin and margin > _SWITCH_MARGIN
                has_restarted = self.current.kind == "halfway" and progress < _MIN_BEGIN_PROGRESS
                if has_changed_direction or has_restarted or rest_probability > _MIN_REST_PROBABILITY:
                    yield from self.end(time_s)
                    time_s += _MIN_GAP_S
            if can_begin and not self.current:
                direction = DIRECTIONS[by_direction.index(best_probability)]
                self.current = GestureEvent(
                    kind="begin", time_s=time_s, hand=self.part, direction=direction, start_s=time_s
                )
                yield self.current
            if self.current and self.current.kind == "begin" and progress > _HALFWAY_PROGRESS:
                self.current = evolve(self.current, kind="halfway", time_s=time_s)
                yield self.current

    def end(self, time_s: float) -> Iterator[GestureEvent]:
        """End the gesture in progress, if any, and yield its last event."""
        if current := self.current:
            self.current = None
            yield evolve(current, kind="end", time_s=max(time_s, current.time_s + _MIN_GAP_S))


class GestureRecogniser:
    """Recognises the swings in one recording of head and hand motion as its frames arrive, without looking ahead.

    Args:
        model: A weights file from the `gestures` trainer; by default, the built-in weights.
        hands: The hands to watch.

    Raises:
        FileError: The model's file is missing or damaged.
    """

    def __init__(self, model: AnyPath | None = None, hands: Iterable[Part] = (Part.LEFT, Part.RIGHT)) -> None:
        arrays = network.load(None if model is None else Path(model))
        # Use double precision, so that rounding errors, which vary with the batch size, do not change the events.
        self._arrays: Mapping[str, Floats] = {name: array.astype(float) for name, array in arrays.items()}
        self._body = BodyFrame()  # a running estimate of where the body is and which way it faces
        self._hands = [_HandState(Part(hand)) for hand in hands]
        self._times_s: Floats = np.zeros(0)

    def read(self, motion: Motion) -> list[GestureEvent]:
        """Process the next frames.

        Args:
            motion: Any number of frames, at any frame rate, that follow those already read.

        Returns:
            The events in these frames, in order of time.
        """
        batches = (motion[start : start + _BATCH_FRAMES] for start in range(0, len(motion), _BATCH_FRAMES))
        events = [event for batch in batches for event in self._read_batch(batch)]
        return sorted(events, key=lambda event: event.time_s)

    def finish(self) -> list[GestureEvent]:
        """End the gestures that are still in progress at the last frame, and return their `end` events."""
        return [event for hand in self._hands for event in hand.end(self._body.time_s)]

    def _read_batch(self, motion: Motion) -> Iterator[GestureEvent]:
        """Yield each hand's events in some new frames.

        For each frame, the network sees a window of the hand's motion that ends there and has WINDOW_SAMPLES samples.
        The latest frames are therefore kept, to start the windows of the next batch.
        """
        # (hands, frames, 2, 3): each hand's position and pointing direction, relative to the body
        tracks = self._body.transform_hands(motion)
        new_times_s = motion.times_s.astype(float)
        times_s = np.concatenate([self._times_s, new_times_s])
        first_kept = max(int(times_s.searchsorted(times_s[-1] - WINDOW_SAMPLES * SAMPLE_S)) - 1, 0)
        self._times_s = times_s[first_kept:]
        for hand in self._hands:
            track = np.concatenate([hand.track, tracks[hand.part - Part.LEFT]])
            hand.track = track[first_kept:]
            features = compute_features(sample_windows(times_s, track, new_times_s))
            yield from hand.update(new_times_s, network.forward(features, self._arrays))
