"""Masking strategies, which choose the values of a training window (a run of frames) that a motion model is given.

A mask is (frames, properties), and is True where a value is known. A property is the position or the rotation of the
head or a hand of an actor (the player, who comes first, or an opponent). PAPER_STRATEGIES are from Menapace et al.
(2024, section 3.2.3), and the others imitate the model's inputs at inference.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ghostplay_pgm.animation.window import COARSE_STRIDE
from ghostplay_pgm.layout import PROPERTIES_PER_ACTOR, PROPERTIES_PER_PART

Mask = NDArray[np.bool_]
Strategy = Callable[[int, int, np.random.Generator], Mask]  # takes the numbers of frames and properties


def _make_uniform_strategy(masked_fraction: float) -> Strategy:
    """Return a strategy that hides each value independently, with this probability."""
    return lambda frame_count, property_count, rng: rng.random((frame_count, property_count)) >= masked_fraction


def _reveal_span(frame_count: int, property_count: int, start: int, end: int) -> Mask:
    """Return a mask in which only the frames from `start` up to `end` are known."""
    is_known = np.zeros((frame_count, property_count), bool)
    is_known[start:end] = True
    return is_known


def _random_position_index(property_count: int, rng: np.random.Generator) -> int:
    """Return the index of a random head's or hand's position. Its rotation is the next property."""
    return PROPERTIES_PER_PART * int(rng.integers(property_count // PROPERTIES_PER_PART))


def _mask_outside_block(frame_count: int, property_count: int, rng: np.random.Generator) -> Mask:
    """Hide everything but a random run of frames."""
    start, end = np.sort(rng.choice(frame_count, 2, replace=False)).tolist()
    return _reveal_span(frame_count, property_count, start, end)


def _mask_block(frame_count: int, property_count: int, rng: np.random.Generator) -> Mask:
    """Hide a random run of frames."""
    return ~_mask_outside_block(frame_count, property_count, rng)


def _mask_last_steps(frame_count: int, property_count: int, rng: np.random.Generator) -> Mask:
    """Hide everything after a random frame."""
    return _reveal_span(frame_count, property_count, 0, int(rng.integers(1, frame_count)))


def _mask_properties(frame_count: int, property_count: int, rng: np.random.Generator) -> Mask:
    """Hide about half of the properties, in every frame."""
    return np.tile(rng.random(property_count) < 0.5, (frame_count, 1))


def _reveal_keyframes(frame_count: int, property_count: int, rng: np.random.Generator) -> Mask:
    """Imitate a request to continue a motion: reveal the first few frames, or else only the head's first position.

    Each of these is then applied at random: hide the opponents in most of those frames; reveal the last few frames;
    reveal a few keyframes, each of which is one head's or hand's position, and sometimes its rotation, in one frame.
    """
    max_span = frame_count // 3
    history_length = int(rng.integers(1, max_span + 1))
    has_history = rng.random() < 0.75
    is_known = _reveal_span(frame_count, property_count, 0, history_length if has_history else 0)
    is_known[0, 0] = True  # the position of the player's head
    if rng.random() < 0.2:  # a simulated player sees the other actors only intermittently
        is_known[:, PROPERTIES_PER_ACTOR:] &= rng.random((frame_count, 1)) < 0.3
    if rng.random() < 0.15:
        is_known[-int(rng.integers(1, max_span + 1)) :] = True
    keyframe_count = int(rng.integers(1, 5))
    if rng.random() < 0.4:
        for _ in range(keyframe_count):
            position = _random_position_index(property_count, rng)
            frame = rng.integers(frame_count)
            has_rotation = rng.random() < 0.25
            is_known[frame, position : position + 1 + has_rotation] = True
    return is_known


def _reveal_actor(frame_count: int, property_count: int, rng: np.random.Generator) -> Mask:
    """Reveal the first few frames, and one actor throughout. With a lone actor, reveal one head or hand instead."""
    is_known = _reveal_span(frame_count, property_count, 0, int(rng.integers(frame_count // 3)))
    size = PROPERTIES_PER_ACTOR if property_count > PROPERTIES_PER_ACTOR else PROPERTIES_PER_PART
    start = size * int(rng.integers(property_count // size))
    is_known[:, start : start + size] = True
    return is_known


def reveal_coarse_frames(frame_count: int, property_count: int, rng: np.random.Generator) -> Mask:
    """Reveal every COARSE_STRIDE-th frame, as when the model upsamples motion from a low frame rate.

    Sometimes two of the known positions are moved to nearby frames, like keyframes that fall between those frames.
    """
    is_known = np.zeros((frame_count, property_count), bool)
    is_known[::COARSE_STRIDE] = True
    keyframe_count = 2 if rng.random() < 0.4 else 0
    for _ in range(keyframe_count):
        frame = int(rng.integers(frame_count - COARSE_STRIDE // 2))
        position = _random_position_index(property_count, rng)
        nearest_coarse_frame = (frame + COARSE_STRIDE // 2) // COARSE_STRIDE * COARSE_STRIDE
        is_known[nearest_coarse_frame, position] = False
        is_known[frame, position] = True
    return is_known


PAPER_STRATEGIES: dict[str, Strategy] = {
    "quarter": _make_uniform_strategy(0.25),
    "half": _make_uniform_strategy(0.5),
    "block": _mask_block,
    "outside_block": _mask_outside_block,
    "last_steps": _mask_last_steps,
    "properties": _mask_properties,
}
STRATEGIES: dict[str, Strategy] = {**PAPER_STRATEGIES, "keyframes": _reveal_keyframes, "actor": _reveal_actor}
