"""The defence network's input and output, for training and for play alike. All is in the defender's frame."""

import math

import numpy as np

from ghostplay import Floats, compiled
from ghostplay.vectors import Vector, cross, length, sub, unit, vector
from ghostplay_duel.fencer.skeleton import BONES, HILT, HIPS, JOINTS, LEFT_SHOULDER, RIGHT_SHOULDER, SPINE, TIP
from ghostplay_duel.kernels.contact import Segment, closest

# An output is each joint's place and its x and y axes, and then the sword's tip and direction.
BODY = 9 * len(JOINTS)
OUTPUTS = BODY + 6
REMEMBERED = 7  # steps of both swords: this one, and as far back as six
INPUTS = BODY + 2 * 3 * 6 + 7 + 2

_PARENTS = (HIPS, *(parent for parent, _, _ in sorted(BONES, key=lambda bone: bone[1])))


@compiled
def encode(pose: Floats, output: Floats) -> None:
    """Write a pose as an output. A joint's y is along the bone that leads to it, and its x is towards the right."""
    right = unit(sub(vector(pose[RIGHT_SHOULDER]), vector(pose[LEFT_SHOULDER])))
    for joint in range(len(_PARENTS)):
        along = unit(sub(vector(pose[joint if joint else SPINE]), vector(pose[_PARENTS[joint]])))
        _put(output, 9 * joint, vector(pose[joint]))
        _put(output, 9 * joint + 3, cross(along, cross(right, along)))
        _put(output, 9 * joint + 6, along)
    _put_sword(output, BODY, (vector(pose[HILT]), vector(pose[TIP])))


@compiled
def decode(output: Floats, sword_m: float, pose: Floats) -> None:
    blade = unit(vector(output[BODY + 3 :]))
    for axis in range(3):
        for joint in range(len(_PARENTS)):
            pose[joint, axis] = output[9 * joint + axis]
        pose[TIP, axis], pose[HILT, axis] = output[BODY + axis], output[BODY + axis] - sword_m * blade[axis]


@compiled
def describe(last: Floats, swords: Floats, inputs: Floats) -> None:
    """Write the paper's five groups of features.

    `last` is the last output. `swords` is (REMEMBERED, 2, 2, 3): the latest first; the defender's and the other's;
    the hilt and the tip.
    """
    for index in range(BODY):
        inputs[index] = last[index]
    for snapshot in range(3):
        for whose in range(2):
            _put_sword(inputs, BODY + 12 * snapshot + 6 * whose, _segment(swords[3 * snapshot, whose]))
    own, other = closest(_segment(swords[0, 0]), _segment(swords[0, 1]))
    _put(inputs, INPUTS - 9, own)
    _put(inputs, INPUTS - 6, other)
    inputs[INPUTS - 3] = length(sub(own, other))
    x, y, z = sub(vector(swords[0, 1, 1]), vector(last[9 * SPINE :]))  # which is near the centre of gravity
    inputs[INPUTS - 2], inputs[INPUTS - 1] = math.atan2(x, z), math.atan2(y, math.hypot(x, z))


@compiled
def examples_of(poses: Floats, others: Floats) -> tuple[Floats, Floats]:
    """Each step's inputs and outputs in a recording, from the defender's poses and the other's swords."""
    inputs, outputs = np.empty((len(poses), INPUTS), np.float32), np.empty((len(poses), OUTPUTS), np.float32)
    swords = np.empty((REMEMBERED, 2, 2, 3))
    for step in range(len(poses)):
        remember(swords, poses[step], others[step], step == 0)
        encode(poses[step], outputs[step])
        describe(outputs[step], swords, inputs[step])
    return inputs[:-1], outputs[1:]


@compiled
def remember(swords: Floats, pose: Floats, other: Floats, is_first: bool) -> None:
    """Add both swords of a new step. The first stands for all that came before it."""
    for ago in range(REMEMBERED - 1, -1, -1):
        for end in range(2):
            for axis in range(3):
                is_new = is_first or ago == 0
                swords[ago, 0, end, axis] = pose[HILT + end, axis] if is_new else swords[ago - 1, 0, end, axis]
                swords[ago, 1, end, axis] = other[end, axis] if is_new else swords[ago - 1, 1, end, axis]


@compiled
def _segment(sword: Floats) -> Segment:
    return vector(sword[0]), vector(sword[1])


@compiled
def _put_sword(values: Floats, at: int, sword: Segment) -> None:
    _put(values, at, sword[1])
    _put(values, at + 3, unit(sub(sword[1], sword[0])))


@compiled
def _put(values: Floats, at: int, value: Vector) -> None:
    values[at], values[at + 1], values[at + 2] = value
