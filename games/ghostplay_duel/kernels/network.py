"""The defence network: a set of weights at each point of a grid, blended at the tip of the player's sword."""

import math
from typing import NamedTuple

import numpy as np

from ghostplay import Floats, Row, compiled
from ghostplay_duel.fencer.skeleton import POINTS
from ghostplay_duel.fencer.swordplay import SWORD_M
from ghostplay_duel.kernels.features import INPUTS, OUTPUTS, REMEMBERED, decode, describe, encode, remember

FARTHEST_SIGMAS = 5.0  # an input unlike any that was learned from counts as the nearest that was


class Network(NamedTuple):
    """A layer is (points of the grid, inputs + 1, outputs), with its biases in the last row."""

    first: Floats
    second: Floats
    third: Floats
    grid: Floats  # (3, 3): for x, y and z, where it starts, where it ends, and its number of points
    inputs: Floats  # (2, INPUTS): each one's mean and spread
    outputs: Floats  # (4, OUTPUTS): each one's mean, spread, least and greatest


# What the network carries from step to step. `pose` is for the next step, and `earlier` for the one just taken.
LOOP = np.dtype(
    [
        ("output", "f4", OUTPUTS),
        ("swords", "f8", (REMEMBERED, 2, 2, 3)),
        ("pose", "f8", (len(POINTS), 3)),
        ("earlier", "f8", (len(POINTS), 3)),
        ("has_begun", "?"),
    ],
    align=True,
)


@compiled
def step(network: Network, loop: Row, other: Floats) -> None:
    """Predict the next pose from the last, and from the other's sword, (2, 3)."""
    if not loop.has_begun:
        encode(loop.pose, loop.output)
    remember(loop.swords, loop.pose, other, not loop.has_begun)
    loop.has_begun = True
    values, shares = np.empty(INPUTS, np.float32), blend_at(network.grid, other[1])
    describe(loop.output, loop.swords, values)
    for index in range(INPUTS):
        sigmas = (values[index] - network.inputs[0, index]) / network.inputs[1, index]
        values[index] = min(max(sigmas, -FARTHEST_SIGMAS), FARTHEST_SIGMAS)
    values = _layer(network.second, shares, _layer(network.first, shares, values, True), True)
    values = _layer(network.third, shares, values, False)
    for index in range(OUTPUTS):
        value = network.outputs[0, index] + network.outputs[1, index] * values[index]
        loop.output[index] = min(max(value, network.outputs[2, index]), network.outputs[3, index])
    for point in range(len(loop.pose)):
        for axis in range(3):
            loop.earlier[point, axis] = loop.pose[point, axis]
    decode(loop.output, SWORD_M, loop.pose)


@compiled
def _layer(layer: Floats, shares: Floats, values: Floats, is_hidden: bool) -> Floats:
    """Blending what each set of weights gives is the same as blending the weights, and needs no copy of them."""
    sums = np.zeros(layer.shape[2], np.float32)
    for point in range(len(shares)):
        for row in range(len(values) + 1 if shares[point] else 0):
            factor = shares[point] * values[row] if row < len(values) else shares[point]
            if factor:
                weights = layer[point, row]
                for column in range(len(sums)):
                    sums[column] += factor * weights[column]
    for column in range(len(sums) if is_hidden else 0):
        sums[column] = max(sums[column], 0)
    return sums


@compiled
def blend_at(grid: Floats, tip: Floats) -> Floats:
    """Each grid point's share, with z changing fastest. A tip outside the grid counts as at its edge."""
    x, y, z = _spline(grid[0], tip[0]), _spline(grid[1], tip[1]), _spline(grid[2], tip[2])
    shares = np.empty(len(x) * len(y) * len(z), np.float32)
    for point in range(len(shares)):
        shares[point] = x[point // (len(y) * len(z))] * y[point // len(z) % len(y)] * z[point % len(z)]
    return shares


@compiled
def _spline(axis: Floats, place: float) -> Floats:
    """Catmull-Rom weights along one axis. The points at both ends stand in for those beyond them."""
    shares = np.zeros(int(axis[2]))
    at = min(max((place - axis[0]) / (axis[1] - axis[0]), 0.0), 1.0) * (len(shares) - 1)
    u = at - math.floor(at)
    weights = (-u * (1 - u) ** 2, 2 - 5 * u * u + 3 * u**3, u + 4 * u * u - 3 * u**3, -u * u * (1 - u))
    for offset in range(4):
        shares[min(max(math.floor(at) + offset - 1, 0), len(shares) - 1)] += weights[offset] / 2
    return shares
