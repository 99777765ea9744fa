"""Inference for the defence network, which predicts a defending fencer's next pose from the attacker's sword.

The design is from the paper "Touché" (Dehesa et al.): a three-layer perceptron with one set of weights at each point of
a 3D grid. The sets are blended by Catmull-Rom splines, at the position of the attacker's sword tip. A pose is the
positions of POINTS: the joints, and the sword's hilt and tip.
"""

import math
from typing import NamedTuple

import numpy as np

from ghostplay import Floats, Row, compiled
from ghostplay_duel.fencer.swordplay import SWORD_M
from ghostplay_duel.kernels.features import (
    HISTORY_STEPS,
    INPUT_SIZE,
    OUTPUT_SIZE,
    decode_pose,
    encode_inputs,
    encode_pose,
    push_history,
)
from ghostplay_duel.skeleton import POINTS

MAX_Z_SCORE = 5.0  # standardised inputs are clipped to this, to stay near the training data


class Network(NamedTuple):
    """The network's arrays. Each layer is (grid points, inputs + 1, outputs), with its biases in the last row."""

    first: Floats
    second: Floats
    third: Floats
    grid: Floats  # (3, 3): for each of x, y and z, the grid's start, its end and its number of points
    inputs: Floats  # (2, INPUT_SIZE): the mean and the standard deviation
    outputs: Floats  # (4, OUTPUT_SIZE): the mean, the standard deviation, the minimum and the maximum


# What the network carries from one step to the next.
NETWORK_STATE = np.dtype(
    [
        ("output", "f4", OUTPUT_SIZE),
        ("history", "f8", (HISTORY_STEPS, 2, 2, 3)),  # recent steps, defender and attacker, hilt and tip, xyz
        ("pose", "f8", (len(POINTS), 3)),  # the latest prediction
        ("previous_pose", "f8", (len(POINTS), 3)),
        ("has_started", "?"),
    ],
    align=True,
)


@compiled
def step_network(network: Network, state: Row, attacker_sword: Floats) -> None:
    """Update a row of NETWORK_STATE with the next pose, given the attacker's hilt and tip, (2, 3).

    The network is autoregressive. Its inputs are its own last output and the recent positions of both swords. The
    inputs are standardised, and the outputs are scaled back and clipped to their range in the training data.
    """
    if not state.has_started:
        encode_pose(state.pose, state.output)
    push_history(state.history, state.pose, attacker_sword, not state.has_started)
    state.has_started = True

    inputs = np.empty(INPUT_SIZE, np.float32)
    encode_inputs(state.output, state.history, inputs)
    for index in range(INPUT_SIZE):
        z_score = (inputs[index] - network.inputs[0, index]) / network.inputs[1, index]
        inputs[index] = min(max(z_score, -MAX_Z_SCORE), MAX_Z_SCORE)

    blend = blend_coefficients(network.grid, attacker_sword[1])
    hidden = _apply_layer(network.first, blend, inputs, True)  # with ReLU
    hidden = _apply_layer(network.second, blend, hidden, True)  # with ReLU
    outputs = _apply_layer(network.third, blend, hidden, False)  # without ReLU
    for index in range(OUTPUT_SIZE):
        value = network.outputs[0, index] + network.outputs[1, index] * outputs[index]
        state.output[index] = min(max(value, network.outputs[2, index]), network.outputs[3, index])

    for point in range(len(state.pose)):
        for axis in range(3):
            state.previous_pose[point, axis] = state.pose[point, axis]
    decode_pose(state.output, SWORD_M, state.pose)


@compiled
def _apply_layer(layer: Floats, blend: Floats, inputs: Floats, has_relu: bool) -> Floats:
    """Apply one layer, whose weights are the sum of the grid points' sets, each times its coefficient in `blend`.

    Each set's outputs are summed instead, which gives the same result without building the blended weights.
    """
    outputs = np.zeros(layer.shape[2], np.float32)
    for point in range(len(blend)):
        if not blend[point]:
            continue
        for row in range(len(inputs) + 1):
            factor = blend[point] * inputs[row] if row < len(inputs) else blend[point]
            if factor:
                weights = layer[point, row]
                for column in range(len(outputs)):
                    outputs[column] += factor * weights[column]
    if has_relu:
        for column in range(len(outputs)):
            outputs[column] = max(outputs[column], 0)
    return outputs


@compiled
def blend_coefficients(grid: Floats, tip: Floats) -> Floats:
    """Return each grid point's spline coefficient for the attacker's sword tip at `tip`.

    The result is flat, with z changing fastest. A tip outside the grid is clamped to the grid.
    """
    x = _catmull_rom_coefficients(grid[0], tip[0])
    y = _catmull_rom_coefficients(grid[1], tip[1])
    z = _catmull_rom_coefficients(grid[2], tip[2])
    blend = np.empty(len(x) * len(y) * len(z), np.float32)
    for point in range(len(blend)):
        blend[point] = x[point // (len(y) * len(z))] * y[point // len(z) % len(y)] * z[point % len(z)]
    return blend


@compiled
def _catmull_rom_coefficients(axis: Floats, coordinate: float) -> Floats:
    """Return the spline weight of each grid point along one axis, which is given as (start, end, point count).

    Where the spline needs a point beyond either end, it uses the end point.
    """
    coefficients = np.zeros(int(axis[2]))
    last = len(coefficients) - 1
    position = min(max((coordinate - axis[0]) / (axis[1] - axis[0]), 0.0), 1.0) * last
    cell = math.floor(position)
    u = position - cell
    basis = (-u * (1 - u) ** 2, 2 - 5 * u * u + 3 * u**3, u + 4 * u * u - 3 * u**3, -u * u * (1 - u))
    for offset in range(4):
        coefficients[min(max(cell + offset - 1, 0), last)] += basis[offset] / 2
    return coefficients
