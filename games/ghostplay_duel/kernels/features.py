"""The input and output vectors of the network that predicts a defending fencer's next pose.

They follow the paper "Touché" (Dehesa et al.), and are used both in training and in the game. Everything is in the
defender's coordinate frame. A pose is (points, 3): the joints, and then the sword's hilt and tip. A sword alone is its
hilt and tip, (2, 3).
"""

import math

import numpy as np

from ghostplay import Floats, compiled
from ghostplay.vectors import Vector, cross, length, sub, unit, vector
from ghostplay_duel.kernels.collision import Segment, closest_points
from ghostplay_duel.skeleton import BONES, HILT, HIPS, JOINTS, LEFT_SHOULDER, RIGHT_SHOULDER, SPINE, TIP

# An output is each joint's position, x axis and y axis, and then the sword's tip and direction.
BODY_SIZE = 9 * len(JOINTS)
OUTPUT_SIZE = BODY_SIZE + 6

# An input is the body of the last output; both swords now, 3 and 6 steps ago; the closest points of the two swords
# and their distance; and two angles to the attacker's tip.
INPUT_SIZE = BODY_SIZE + 3 * 2 * 6 + 7 + 2

# A sword history is (HISTORY_STEPS, 2, 2, 3): the latest step first, and the defender's sword before the attacker's.
HISTORY_STEPS = 7

_PARENTS = (HIPS, *(parent for parent, _, _ in sorted(BONES, key=lambda bone: bone[1])))  # by joint


@compiled
def encode_pose(pose: Floats, output: Floats) -> None:
    """Write a pose into an output vector. A joint's y axis is along the bone that leads to it, and x is rightwards."""
    right = unit(sub(vector(pose[RIGHT_SHOULDER]), vector(pose[LEFT_SHOULDER])))
    for joint in range(len(_PARENTS)):
        bone_end = SPINE if joint == HIPS else joint  # no bone leads to the hips
        y_axis = unit(sub(vector(pose[bone_end]), vector(pose[_PARENTS[joint]])))
        _write_vector(output, 9 * joint, vector(pose[joint]))
        _write_vector(output, 9 * joint + 3, cross(y_axis, cross(right, y_axis)))
        _write_vector(output, 9 * joint + 6, y_axis)
    _write_sword(output, BODY_SIZE, (vector(pose[HILT]), vector(pose[TIP])))


@compiled
def decode_pose(output: Floats, sword_m: float, pose: Floats) -> None:
    """Write an output vector into a pose, with a sword of this length."""
    blade = unit(vector(output[BODY_SIZE + 3 :]))
    for axis in range(3):
        for joint in range(len(_PARENTS)):
            pose[joint, axis] = output[9 * joint + axis]
        pose[TIP, axis] = output[BODY_SIZE + axis]
        pose[HILT, axis] = output[BODY_SIZE + axis] - sword_m * blade[axis]


@compiled
def encode_inputs(last_output: Floats, history: Floats, inputs: Floats) -> None:
    """Fill in the input vector, in the order given at INPUT_SIZE, from the last output and the sword history."""
    for index in range(BODY_SIZE):
        inputs[index] = last_output[index]
    for snapshot in range(3):
        for fighter in range(2):
            _write_sword(inputs, BODY_SIZE + 12 * snapshot + 6 * fighter, _to_segment(history[3 * snapshot, fighter]))

    defender_point, attacker_point = closest_points(_to_segment(history[0, 0]), _to_segment(history[0, 1]))
    _write_vector(inputs, INPUT_SIZE - 9, defender_point)
    _write_vector(inputs, INPUT_SIZE - 6, attacker_point)
    inputs[INPUT_SIZE - 3] = length(sub(defender_point, attacker_point))

    # The spine joint stands in for the centre of gravity.
    x, y, z = sub(vector(history[0, 1, 1]), vector(last_output[9 * SPINE :]))
    inputs[INPUT_SIZE - 2] = math.atan2(x, z)
    inputs[INPUT_SIZE - 1] = math.atan2(y, math.hypot(x, z))


@compiled
def build_examples(poses: Floats, attacker_swords: Floats) -> tuple[Floats, Floats]:
    """Convert a recording to training examples: the inputs at each step, and the outputs at the next."""
    inputs = np.empty((len(poses), INPUT_SIZE), np.float32)
    outputs = np.empty((len(poses), OUTPUT_SIZE), np.float32)
    history = np.empty((HISTORY_STEPS, 2, 2, 3))
    for step in range(len(poses)):
        push_history(history, poses[step], attacker_swords[step], step == 0)
        encode_pose(poses[step], outputs[step])
        encode_inputs(outputs[step], history, inputs[step])
    return inputs[:-1], outputs[1:]


@compiled
def push_history(history: Floats, pose: Floats, attacker_sword: Floats, is_first: bool) -> None:
    """Add both swords of a new step to a history, and drop the oldest. With `is_first`, fill every entry with them."""
    for age in range(HISTORY_STEPS - 1, -1, -1):
        is_new = is_first or age == 0
        for end in range(2):
            for axis in range(3):
                history[age, 0, end, axis] = pose[HILT + end, axis] if is_new else history[age - 1, 0, end, axis]
                history[age, 1, end, axis] = attacker_sword[end, axis] if is_new else history[age - 1, 1, end, axis]


@compiled
def _to_segment(sword: Floats) -> Segment:
    return vector(sword[0]), vector(sword[1])


@compiled
def _write_sword(values: Floats, index: int, sword: Segment) -> None:
    """Write a sword's tip and direction as six values."""
    hilt, tip = sword
    _write_vector(values, index, tip)
    _write_vector(values, index + 3, unit(sub(tip, hilt)))


@compiled
def _write_vector(values: Floats, index: int, value: Vector) -> None:
    values[index], values[index + 1], values[index + 2] = value
