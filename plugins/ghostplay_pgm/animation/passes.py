"""Generates motion of any length with a diffusion model, in two passes (Menapace et al., 2024, appendix F.2).

The model fills in only a short run of frames, a window, at a time. The coarse pass slides that window along the
sequence, and generates every COARSE_STRIDE-th frame (the coarse frames). The fine pass fills in the frames between.

Each frame's poses are one vector of features, a state. Each position and each rotation in a state is called a property.
A keyframe is a property that the caller has fixed at a single frame. The model may ignore an unlikely keyframe, so each
pass ends with `ease_into_keyframes`, which shifts the neighbouring frames to pass smoothly through it.
"""

import numpy as np
import torch
from attrs import evolve, field, frozen
from numpy.typing import NDArray
from torch import Tensor

from ghostplay import Floats
from ghostplay_pgm.animation.diffusion import SamplerConfig, inpaint
from ghostplay_pgm.animation.easing import ease_into_keyframes
from ghostplay_pgm.animation.model import ACTION_RADIUS_S, AnimationModel
from ghostplay_pgm.animation.window import COARSE_STRIDE, WindowBatch
from ghostplay_pgm.layout import FRAME_HZ

_CONTEXT_FRACTION = 0.2  # of a coarse window, at its start, that is already generated
_LOOK_AHEAD_FRACTION = 0.3  # of a coarse window, at its end, that is discarded and generated again


@frozen(eq=False, kw_only=True)
class Constraints:
    """What a generated sequence must satisfy, at FRAME_HZ. Its last frame's index is a multiple of COARSE_STRIDE.

    Attributes:
        states: (frames, features). Only the known values are used.
        is_known: (frames, properties): which values are given.
        cues: (frames, cue features): features of the level, such as the next note's direction, or None
            if there is no level.
        codes: (actions, code size): a vector for each action (a requested move, such as a swing) that says which move
            it is, or None if there are no actions.
        actor_indices: (actions,): who performs each action: 0 is the player, and the others are opponents.
        action_times_s: (actions,): each action's time from the first frame.
        has_all_actions: Whether the listed actions are the only ones that should happen.
    """

    states: Floats
    is_known: NDArray[np.bool_]
    cues: Floats | None = None
    codes: Floats | None = None
    actor_indices: NDArray[np.int64] = field(factory=lambda: np.zeros(0, np.int64))
    action_times_s: Floats = field(factory=lambda: np.zeros(0))
    has_all_actions: bool = False


def sample_sequences(
    model: AnimationModel,
    constraints: Constraints,
    sample_count: int,
    sampler: SamplerConfig,
    rng: np.random.Generator,
    max_frames: int | None = None,
) -> Floats:
    """Sample sequences that satisfy the constraints, as (samples, frames, features).

    With `max_frames`, only that many frames are returned. The later constraints still inform the coarse pass.
    """
    with torch.inference_mode():
        coarse, is_final = _run_coarse_pass(model, constraints, sample_count, sampler, rng)
        if max_frames is not None:
            kept = slice(max_frames)
            constraints = evolve(constraints, states=constraints.states[kept], is_known=constraints.is_known[kept])
            coarse_count = max_frames // COARSE_STRIDE + 1
            coarse = coarse[:, :coarse_count]
            is_final = is_final[:coarse_count]
        return _run_fine_pass(model, constraints, coarse, is_final, sampler, rng).cpu().numpy()


def _run_coarse_pass(
    model: AnimationModel, constraints: Constraints, sample_count: int, sampler: SamplerConfig, rng: np.random.Generator
) -> tuple[Tensor, Tensor]:
    """Generate every COARSE_STRIDE-th frame, window by window.

    Each window starts with some frames that are already known, for continuity. The end of each window but the last is
    discarded, because the model could not see the constraints that follow it. A keyframe that falls between two coarse
    frames is moved to the nearer one for this pass, so that it still shapes the motion.

    Returns:
        The states, (samples, coarse frames, features), and `is_final`, (coarse frames, properties). That mask is False
        where a moved keyframe stands in for a value, which the fine pass must therefore generate again.
    """
    property_indices = model.property_indices.cpu().numpy()
    given_states, is_given = _snap_to_coarse_frames(constraints, property_indices)
    is_final = _to_tensor(model, is_given == constraints.is_known[::COARSE_STRIDE])

    states = _to_tensor(model, given_states).float().repeat(sample_count, 1, 1)
    is_known = _to_tensor(model, is_given)
    frame_count = len(given_states)
    window_size = min(model.config.frames, frame_count)
    while not is_known.all():
        first_unknown = int((~is_known.all(1)).int().argmax())
        start = min(max(first_unknown - round(_CONTEXT_FRACTION * window_size), 0), frame_count - window_size)
        window = slice(start, start + window_size)
        batch = _make_batch(
            model, constraints, states[:, window], is_known[window], start * COARSE_STRIDE, COARSE_STRIDE
        )
        is_last = window.stop == frame_count
        kept_count = window_size if is_last else window_size - round(_LOOK_AHEAD_FRACTION * window_size)
        states[:, start : start + kept_count] = inpaint(model, batch, sampler, sampler.steps, rng)[:, :kept_count]
        is_known[start : start + kept_count] = True
    return ease_into_keyframes(states, is_given, property_indices), is_final


def _snap_to_coarse_frames(
    constraints: Constraints, property_indices: NDArray[np.int64]
) -> tuple[Floats, NDArray[np.bool_]]:
    """Return the states and the mask of known properties at the coarse frames.

    A keyframe between two coarse frames is copied to the nearer one, unless that property is already known there.
    `property_indices` gives the property to which each feature belongs.
    """
    states = constraints.states[::COARSE_STRIDE].copy()
    is_known = constraints.is_known[::COARSE_STRIDE].copy()
    nearest = (np.arange(len(constraints.states)) + COARSE_STRIDE // 2) // COARSE_STRIDE
    for frame, property_index in np.argwhere(constraints.is_known & ~is_known[nearest]).tolist():
        features = property_indices == property_index
        states[nearest[frame], features] = constraints.states[frame, features]
        is_known[nearest[frame], property_index] = True
    return states, is_known


def _run_fine_pass(
    model: AnimationModel,
    constraints: Constraints,
    coarse: Tensor,
    is_final: Tensor,
    sampler: SamplerConfig,
    rng: np.random.Generator,
) -> Tensor:
    """Fill in the frames between the coarse ones, and return all the states, (samples, frames, features).

    Windows overlap and only their middles are kept, so that velocity is continuous. The values in `coarse` stay fixed
    where `is_final` is True, and are generated again elsewhere. This pass uses no classifier-free guidance.
    """
    states = _to_tensor(model, constraints.states).float().repeat(len(coarse), 1, 1)
    states[:, ::COARSE_STRIDE] = coarse
    is_known = _to_tensor(model, constraints.is_known)
    is_known[::COARSE_STRIDE] |= is_final
    unguided = evolve(sampler, guidance=1.0)
    frame_count = len(is_known)
    window_size = min((model.config.frames - 1) // COARSE_STRIDE * COARSE_STRIDE + 1, frame_count)
    done_count = 0
    while done_count < frame_count:
        start = min(max(done_count - COARSE_STRIDE, 0), frame_count - window_size)
        window = slice(start, start + window_size)
        end = frame_count if window.stop == frame_count else window.stop - 1 - COARSE_STRIDE
        if not is_known[done_count:end].all():
            batch = _make_batch(model, constraints, states[:, window], is_known[window], start, 1)
            generated = inpaint(model, batch, unguided, sampler.fine_steps, rng)
            states[:, done_count:end] = generated[:, done_count - start : end - start]
        done_count = end
    return ease_into_keyframes(states, constraints.is_known, model.property_indices.cpu().numpy())


def _make_batch(
    model: AnimationModel, constraints: Constraints, states: Tensor, is_known: Tensor, first_frame: int, stride: int
) -> WindowBatch:
    """Return the model's input for one window of every sample, with the level's cues and the actions near it.

    The window starts at `first_frame` of the whole sequence, and takes every `stride`-th frame.
    """
    sample_count, frame_count, _ = states.shape
    layout = model.layout
    action_times_s = constraints.action_times_s - first_frame / FRAME_HZ
    duration_s = frame_count * stride / FRAME_HZ
    is_near = (action_times_s > -ACTION_RADIUS_S) & (action_times_s < duration_s + ACTION_RADIUS_S)
    codes = np.zeros((0, model.code_size)) if constraints.codes is None else constraints.codes[is_near]
    cues: Floats = np.zeros((frame_count, layout.cue_size))
    if constraints.cues is not None:
        cues = constraints.cues[first_frame::stride][:frame_count]

    def broadcast(values: object) -> Tensor:
        tensor = _to_tensor(model, values)
        return (tensor.float() if tensor.is_floating_point() else tensor).expand(sample_count, *tensor.shape)

    return WindowBatch(
        states=states,
        is_known=is_known.expand(sample_count, -1, -1),
        strides=broadcast(stride),
        cues=broadcast(cues),
        has_cues=broadcast(constraints.cues is not None and bool(layout.cues)),
        codes=broadcast(codes),
        actors=broadcast(np.eye(len(layout.actors))[constraints.actor_indices[is_near]]),
        action_times_s=broadcast(action_times_s[is_near]),
        has_all_actions=broadcast(constraints.has_all_actions),
    )


def _to_tensor(model: AnimationModel, values: object) -> Tensor:
    """Copy values to the model's device."""
    return torch.tensor(values, device=model.means.device)
