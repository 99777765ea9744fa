"""Setting a script out frame by frame, as the animation model takes it."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from attrs import evolve, frozen
from numpy.typing import NDArray

from ghostplay import ConfigError, Floats, Motion, Part
from ghostplay_pgm.animation.passes import Board
from ghostplay_pgm.animation.window import STRIDE
from ghostplay_pgm.captioned_play import cues_of
from ghostplay_pgm.cast import FRAME_HZ, PLAYER, POSITION, ROTATION, Cast, poses_of, states_of
from ghostplay_pgm.directing.script import PARTS, Keyframe, Script
from ghostplay_pgm.directing.setting import Setting
from ghostplay_pgm.language.reader import Reading

_LEAD, _TAIL = 32, 20  # frames before the script and after it, in which its first and last actions have room
_EASE = 8  # frames over which the clock comes to meet a keyframe


@frozen(eq=False, kw_only=True)
class Staging:
    cast: Cast
    board: Board
    times_s: Floats  # of the board's frames
    own: slice  # those of the script

    def motions(self, states: Floats) -> dict[str, Motion]:
        """Each actor's, over the whole board."""
        poses = poses_of(states)
        return {who: Motion(self.times_s, poses[:, number]) for number, who in enumerate(self.cast.actors)}


def staged(script: Script, setting: Setting, cast: Cast, readings: Sequence[Reading]) -> Staging:
    own = slice(_LEAD, _LEAD + round(script.seconds * FRAME_HZ) + 1)
    count = math.ceil((own.stop - 1 + _TAIL) / STRIDE) * STRIDE + 1
    times_s = script.from_s + (np.arange(count) - _LEAD) / FRAME_HZ
    poses, is_known = _surroundings(setting, cast, times_s, own)
    if not setting.is_empty:
        _check_edges(script, setting.motions, has_end=not setting.base.level.is_reactive)
    frames = [_LEAD + round((one.at_s - script.from_s) * FRAME_HZ) for one in script.keyframes]
    for frame, one in zip(frames, script.keyframes, strict=True):
        size = 7 if one.rotation else 3
        poses[frame, cast.actors.index(one.who), PARTS[one.part], :size] = one.pose[:size]
        for which in (POSITION, ROTATION) if one.rotation else (POSITION,):
            is_known[frame, cast.property_of(one.who, PARTS[one.part], which)] = True
    cues = {} if setting.is_empty else cues_of(setting.base, setting.game, setting.narrator, times_s)
    board = Board(
        states=states_of(poses),
        is_known=is_known,
        cues=cast.cues_from(cues, count) if cues else None,
        codes=np.array([one.code for one in readings]) if readings else None,
        actors=np.array([cast.actors.index(one.who) for one in script.actions], np.int64),
        at_s=np.array([one.at_s for one in script.actions]) - times_s[0],
        is_complete=setting.is_empty and len(cast.actors) == 1 and bool(readings),
    )
    late_s = {frame: one.at_s - times_s[frame] for frame, one in zip(frames, script.keyframes, strict=True)}
    return Staging(cast=cast, board=board, times_s=times_s + _eased(late_s, own, count), own=own)


def _surroundings(setting: Setting, cast: Cast, times_s: Floats, own: slice) -> tuple[Floats, NDArray[np.bool_]]:
    """The play before the script, and after it unless the level answers the player; or only where the head starts."""
    is_known = np.zeros((len(times_s), len(cast.sizes)), bool)
    if setting.is_empty:
        is_known[0, cast.property_of(PLAYER, Part.HEAD, POSITION)] = True
        return np.tile(setting.base.motion.poses[0], (len(times_s), len(cast.actors), 1, 1)), is_known
    is_known[: own.start], is_known[own.stop :] = True, not setting.base.level.is_reactive
    motions = setting.motions
    return np.stack([motions[who].at(times_s).poses for who in cast.actors], axis=1), is_known


def _check_edges(script: Script, motions: Mapping[str, Motion], *, has_end: bool) -> None:
    edges_s = {"starts from": script.from_s - 1 / FRAME_HZ, "goes back to": script.until_s + 1 / FRAME_HZ}
    for number, one in enumerate(script.keyframes):
        for name, at_s in [*edges_s.items()][: 1 + has_end]:
            pose = motions[one.who].at([at_s]).poses[0, PARTS[one.part]].tolist()
            edge: Keyframe = evolve(one, at_s=at_s, position=(pose[0], max(pose[1], 0), pose[2]), rotation=pose[3:])
            if cause := one.conflict_with(edge):
                raise ConfigError(f"keyframes.{number}: contradicts the play that the script {name}: {cause}")


def _eased(late_s: Mapping[int, float], own: slice, count: int) -> Floats:
    """How late each frame is, so that one falls on each keyframe's very time."""
    level = [own.start, own.stop - 1, *(frame + side for frame in late_s for side in (-_EASE, _EASE))]
    is_clear = [frame for frame in level if all(abs(frame - other) >= _EASE for other in late_s)]
    knots = dict.fromkeys([own.start, own.stop - 1, *is_clear], 0.0) | dict(late_s)
    return np.interp(np.arange(count), sorted(knots), [knots[frame] for frame in sorted(knots)])
