"""Masking strategies, which choose the values of a training window that the animation model is given.

A mask is (frames, properties), and is True where a value is known. A property is the position or the rotation of an
actor's head or hand. The first six strategies are from Menapace et al. (2024, section 3.2.3), and the others imitate
the inputs that the model gets when it is used.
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
    return lambda frames, properties, rng: rng.random((frames, properties)) >= masked_fraction


def _reveal_span(frames: int, properties: int, start: int, end: int) -> Mask:
    """Return a mask in which only the frames from `start` up to `end` are known."""
    is_known = np.zeros((frames, properties), bool)
    is_known[start:end] = True
    return is_known


def _random_position_index(properties: int, rng: np.random.Generator) -> int:
    """Return the index of a random head's or hand's position. Its rotation is the next property."""
    return PROPERTIES_PER_PART * int(rng.integers(properties // PROPERTIES_PER_PART))


def _mask_outside_block(frames: int, properties: int, rng: np.random.Generator) -> Mask:
    """Hide everything but a random run of frames."""
    start, end = np.sort(rng.choice(frames, 2, replace=False)).tolist()
    return _reveal_span(frames, properties, start, end)


def _mask_block(frames: int, properties: int, rng: np.random.Generator) -> Mask:
    """Hide a random run of frames."""
    return ~_mask_outside_block(frames, properties, rng)


def _mask_last_steps(frames: int, properties: int, rng: np.random.Generator) -> Mask:
    """Hide everything after a random frame."""
    return _reveal_span(frames, properties, 0, int(rng.integers(1, frames)))


def _mask_properties(frames: int, properties: int, rng: np.random.Generator) -> Mask:
    """Hide about half of the properties, in every frame."""
    return np.tile(rng.random(properties) < 0.5, (frames, 1))


def _reveal_keyframes(frames: int, properties: int, rng: np.random.Generator) -> Mask:
    """Reveal a short history or only the head's first position, and sometimes the last frames or a few keyframes."""
    max_span = frames // 3
    history_length = int(rng.integers(1, max_span + 1))
    has_history = rng.random() < 0.75
    is_known = _reveal_span(frames, properties, 0, history_length if has_history else 0)
    is_known[0, 0] = True
    if rng.random() < 0.2:  # a simulated player sees the other actors only intermittently
        is_known[:, PROPERTIES_PER_ACTOR:] &= rng.random((frames, 1)) < 0.3
    if rng.random() < 0.15:
        is_known[-int(rng.integers(1, max_span + 1)) :] = True
    keyframe_count = int(rng.integers(1, 5))
    if rng.random() < 0.4:
        for _ in range(keyframe_count):
            position = _random_position_index(properties, rng)
            frame = rng.integers(frames)
            has_rotation = rng.random() < 0.25
            is_known[frame, position : position + 1 + has_rotation] = True
    return is_known


def _reveal_actor(frames: int, properties: int, rng: np.random.Generator) -> Mask:
    """Reveal a short history, and all of one actor's motion. If there is only one actor, reveal one head or hand."""
    is_known = _reveal_span(frames, properties, 0, int(rng.integers(frames // 3)))
    size = PROPERTIES_PER_ACTOR if properties > PROPERTIES_PER_ACTOR else PROPERTIES_PER_PART
    start = size * int(rng.integers(properties // size))
    is_known[:, start : start + size] = True
    return is_known


def reveal_coarse_frames(frames: int, properties: int, rng: np.random.Generator) -> Mask:
    """Reveal every COARSE_STRIDE-th frame, as in the fine sampling pass. Sometimes two values move to nearby frames."""
    is_known = np.zeros((frames, properties), bool)
    is_known[::COARSE_STRIDE] = True
    keyframe_count = 2 if rng.random() < 0.4 else 0
    for _ in range(keyframe_count):
        frame = int(rng.integers(frames - COARSE_STRIDE // 2))
        position = _random_position_index(properties, rng)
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
