"""Lays a user's script of text instructions and keyframes out frame by frame, as constraints for the motion model.

A script asks for one time span, the segment. A few more frames are generated before and after the segment, so that a
move at its very start or end has room to begin and finish. These extra frames are called the margins.

A `PlayContext` holds the original play: the performance of a level in which the segment is replaced. If the script
names no level (`is_empty_stage`), that play is only a standing pose.

The model's state vector for a frame has a position and a rotation for the head and each hand of each actor (the player
or an opponent). Each position or rotation is called a property, and is either fixed or left to the model.
"""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from attrs import evolve, frozen
from numpy.typing import NDArray

from ghostplay import ConfigError, Floats, Motion, Part
from ghostplay_pgm.animation.passes import Constraints
from ghostplay_pgm.animation.window import COARSE_STRIDE
from ghostplay_pgm.directing.context import PlayContext
from ghostplay_pgm.directing.script import PARTS, Script
from ghostplay_pgm.language.parser import ParsedInstruction
from ghostplay_pgm.layout import FRAME_HZ, PLAYER, POSITION, ROTATION, StateLayout, poses_to_states, states_to_poses
from ghostplay_pgm.narration import level_cues

# The margins before and after the segment
_LEAD_IN_FRAMES = 32
_LEAD_OUT_FRAMES = 20
_TIME_WARP_FRAMES = 8  # on each side of a keyframe


@frozen(eq=False, kw_only=True)
class Timeline:
    """The frames to generate for a script.

    Attributes:
        layout: The order of the actors and their properties in a state.
        constraints: What is known or requested in each frame.
        times_s: Each frame's time.
        segment: The frames that the script asks for, without the margins.
    """

    layout: StateLayout
    constraints: Constraints
    times_s: Floats
    segment: slice

    def to_motions(self, states: Floats) -> dict[str, Motion]:
        """Convert one sample, (frames, features), to each actor's motion, including the margins."""
        poses = states_to_poses(states)
        return {actor: Motion(self.times_s, poses[:, index]) for index, actor in enumerate(self.layout.actors)}


def build_timeline(
    script: Script, context: PlayContext, layout: StateLayout, instructions: Sequence[ParsedInstruction]
) -> Timeline:
    """Return the frames to generate, with the original play and the keyframes marked as known.

    `instructions` holds the parsed form of each of `script.actions`, whose `code` is the vector that the model is
    conditioned on. The model also gets cues, which are per-frame features of the level. Each keyframe is fixed at its
    nearest frame, and the frames' times are then shifted slightly to put that frame at the keyframe's exact time.

    Raises:
        ConfigError: Nobody could move fast enough between a keyframe and the original play next to the segment.
    """
    segment = slice(_LEAD_IN_FRAMES, _LEAD_IN_FRAMES + round(script.seconds * FRAME_HZ) + 1)
    # The model first generates every COARSE_STRIDE-th frame, and the last frame must be one of those.
    frame_count = math.ceil((segment.stop - 1 + _LEAD_OUT_FRAMES) / COARSE_STRIDE) * COARSE_STRIDE + 1
    times_s = script.from_s + (np.arange(frame_count) - _LEAD_IN_FRAMES) / FRAME_HZ
    poses, is_known = _initial_poses(context, layout, times_s, segment)
    if not context.is_empty_stage:
        _check_boundaries(script, context.original_motions, rejoins_original=not context.original.level.is_reactive)

    keyframe_offsets_s = {}
    for keyframe in script.keyframes:
        frame = _LEAD_IN_FRAMES + round((keyframe.at_s - script.from_s) * FRAME_HZ)
        keyframe_offsets_s[frame] = keyframe.at_s - times_s[frame]
        part = PARTS[keyframe.part]
        size = 7 if keyframe.rotation else 3  # a position and a quaternion, or only the position
        poses[frame, layout.actors.index(keyframe.who), part, :size] = keyframe.pose[:size]
        is_known[frame, layout.property_index(keyframe.who, part, POSITION)] = True
        if keyframe.rotation:
            is_known[frame, layout.property_index(keyframe.who, part, ROTATION)] = True

    cues = {} if context.is_empty_stage else level_cues(context.original, context.game, context.narrator, times_s)
    constraints = Constraints(
        states=poses_to_states(poses),
        is_known=is_known,
        cues=layout.stack_cues(cues, frame_count) if cues else None,
        codes=np.array([instruction.code for instruction in instructions]) if instructions else None,
        actor_indices=np.array([layout.actors.index(prompt.who) for prompt in script.actions], np.int64),
        action_times_s=np.array([prompt.at_s for prompt in script.actions]) - times_s[0],
        # Ask for no other moves only if there is no level or opponent to respond to.
        has_all_actions=context.is_empty_stage and len(layout.actors) == 1 and bool(instructions),
    )
    warped_times_s = times_s + _time_warp_s(keyframe_offsets_s, segment, frame_count)
    return Timeline(layout=layout, constraints=constraints, times_s=warped_times_s, segment=segment)


def _initial_poses(
    context: PlayContext, layout: StateLayout, times_s: Floats, segment: slice
) -> tuple[Floats, NDArray[np.bool_]]:
    """Return the original poses, (frames, actors, 3, 7), and which of them are fixed, (frames, properties).

    The poses are a position and a quaternion for the head and both hands. The play before the segment is fixed. So is
    the play after it, unless the level reacts to the player, as a duel does. With no level, only the head's starting
    position is fixed.
    """
    is_known = np.zeros((len(times_s), len(layout.property_sizes)), bool)
    if context.is_empty_stage:
        is_known[0, layout.property_index(PLAYER, Part.HEAD, POSITION)] = True
        return np.tile(context.original.motion.poses[0], (len(times_s), len(layout.actors), 1, 1)), is_known
    is_known[: segment.start] = True
    is_known[segment.stop :] = not context.original.level.is_reactive
    motions = context.original_motions
    return np.stack([motions[actor].at(times_s).poses for actor in layout.actors], axis=1), is_known


def _check_boundaries(script: Script, motions: Mapping[str, Motion], *, rejoins_original: bool) -> None:
    """Raise ConfigError if a keyframe is out of reach of the original motion just before or after the segment.

    `motions` holds each actor's original motion. The end is checked only with `rejoins_original`, which means that the
    original motion resumes after the segment.
    """
    boundaries_s = {"before": script.from_s - 1 / FRAME_HZ}
    if rejoins_original:
        boundaries_s["after"] = script.until_s + 1 / FRAME_HZ
    for index, keyframe in enumerate(script.keyframes):
        for side, at_s in boundaries_s.items():
            x, y, z, *rotation = motions[keyframe.who].at([at_s]).poses[0, PARTS[keyframe.part]].tolist()
            boundary = evolve(keyframe, at_s=at_s, position=(x, max(y, 0), z), rotation=tuple(rotation))
            conflict = keyframe.find_conflict(boundary)
            if conflict:
                raise ConfigError(f"keyframes.{index}: contradicts the play just {side} the script: {conflict}")


def _time_warp_s(keyframe_offsets_s: Mapping[int, float], segment: slice, frame_count: int) -> Floats:
    """Return a piecewise linear time shift for each frame, which puts a frame exactly on every keyframe's time.

    `keyframe_offsets_s` maps the frame nearest to each keyframe to the keyframe's time less that frame's time. The
    shift falls to 0 at _TIME_WARP_FRAMES from a keyframe, unless another keyframe is near. It is also 0 at each end of
    the segment that has no keyframe.
    """
    unshifted = [segment.start, segment.stop - 1]
    for keyframe in keyframe_offsets_s:
        for frame in keyframe - _TIME_WARP_FRAMES, keyframe + _TIME_WARP_FRAMES:
            if all(abs(frame - other) >= _TIME_WARP_FRAMES for other in keyframe_offsets_s):
                unshifted.append(frame)
    offsets_s = dict.fromkeys(unshifted, 0.0) | dict(keyframe_offsets_s)
    knots = sorted(offsets_s)
    return np.interp(np.arange(frame_count), knots, [offsets_s[frame] for frame in knots])
