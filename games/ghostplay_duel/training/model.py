"""The PyTorch model of the defence network, which predicts a fencer's next pose from the attacker's sword.

The design is from the paper "Touché" (Dehesa et al.). The weights depend on where the attacker's sword tip is: each
point of a 3D grid has a set, and the sets are mixed by spline coefficients, called blends. A take is one continuous
recording of a defender's poses and an attacker's sword.
"""

from collections.abc import Sequence

import numpy as np
import torch

from ghostplay import Floats, Table
from ghostplay.learning import arrays_of
from ghostplay_duel.defence import network_shapes
from ghostplay_duel.kernels.features import BODY_SIZE, INPUT_SIZE, OUTPUT_SIZE, build_examples
from ghostplay_duel.kernels.network import MAX_Z_SCORE, blend_coefficients
from ghostplay_duel.training.takes import Take

_LAYERS = "first", "second", "third"
_GRID_QUANTILES = 0.03, 0.97  # the grid spans these quantiles of the position of the attacker's tip
_MIN_GRID_SPAN_M = 0.01
_MIN_STD = 0.02
_SWORD_LOSS_WEIGHT = 10.0  # the sword's six outputs decide what is blocked


class DefenceModel(torch.nn.Module):
    """A three-layer perceptron whose weights are blended over a 3D grid, together with its training examples.

    Each grid point's weights are a shared set plus its own residual, so a corner that the attacker's sword seldom
    visits still defends.

    Args:
        takes: The training data.
        grid: The number of grid points along x, y and z.
        width: The number of units in each hidden layer.
        seed: For the initial weights.
    """

    def __init__(self, takes: Sequence[Take], grid: Sequence[int], width: int, seed: int) -> None:
        super().__init__()
        inputs, targets = _stack_examples(takes)
        tips = np.concatenate([take.swords[:-1, 1] for take in takes])
        grid_start, grid_end = np.quantile(tips, _GRID_QUANTILES, axis=0)
        input_mean = inputs.mean(axis=0)
        input_std = inputs.std(axis=0).clip(_MIN_STD)
        target_mean = targets.mean(axis=0)
        target_std = targets.std(axis=0).clip(_MIN_STD)
        self.statistics = {
            "grid": np.column_stack([grid_start, grid_end + _MIN_GRID_SPAN_M, grid]).astype(np.float32),
            "inputs": np.stack([input_mean, input_std]),
            "outputs": np.stack([target_mean, target_std, targets.min(axis=0), targets.max(axis=0)]),
        }
        self.inputs = torch.from_numpy((inputs - input_mean) / input_std).clamp(-MAX_Z_SCORE, MAX_Z_SCORE)
        self.targets = torch.from_numpy((targets - target_mean) / target_std)
        self.blends = torch.from_numpy(np.stack([blend_coefficients(self.statistics["grid"], tip) for tip in tips]))
        self.noise_mask = torch.from_numpy(_defender_input_mask())
        self.loss_weights = torch.where(torch.arange(OUTPUT_SIZE) < BODY_SIZE, 1.0, _SWORD_LOSS_WEIGHT)

        shapes = network_shapes(self.blends.shape[1], width)
        generator = torch.Generator().manual_seed(seed)
        self.shared = torch.nn.ParameterList()
        self.own = torch.nn.ParameterList()  # each grid point's residual; checkpoints use this name
        for name in _LAYERS:
            grid_points, rows, columns = shapes[name]
            self.shared.append(torch.randn(rows, 1, columns, generator=generator) / rows**0.5)
            self.own.append(torch.zeros(rows, grid_points if grid_points > 1 else 0, columns))

    def loss(self, batch_size: int, noise: float, rng: np.random.Generator) -> torch.Tensor:
        """Return the weighted mean squared error on a random batch.

        In the game the network's input is its own last prediction. Noise on that input teaches it to recover.

        `noise` is the mean standard deviation of that noise, in standardised units. Each example gets its own level,
        from 0 to twice `noise`. Only the inputs that come from the defender's pose get noise.
        """
        indices = torch.from_numpy(rng.integers(len(self.inputs), size=batch_size))
        inputs = self.inputs[indices]
        inputs = inputs + 2 * noise * torch.rand(batch_size, 1) * self.noise_mask * torch.randn_like(inputs)
        errors = self.forward(inputs, self.blends[indices]) - self.targets[indices]
        return (self.loss_weights * errors.square()).mean()

    def forward(self, inputs: torch.Tensor, blends: torch.Tensor) -> torch.Tensor:
        """Predict standardised outputs from standardised inputs and blend coefficients, (batch, grid points)."""
        values = inputs
        for index, weights in enumerate(self._layer_weights()):
            if index:
                values = values.relu()
            values = torch.nn.functional.pad(values, (0, 1), value=1.0)  # for the biases
            # Blend before or after the product, whichever needs the smaller array.
            if weights.shape[0] < weights.shape[2]:
                values = (values[:, :, None] * blends[:, None]).flatten(1) @ weights.flatten(0, 1)
            else:
                values = ((values @ weights.flatten(1)).view(-1, *weights.shape[1:]) * blends[..., None]).sum(1)
        return values

    def export_arrays(self) -> dict[str, Table]:
        """Return the arrays to save, by name: the grid, the normalisation statistics and each layer's weights."""
        layers = {name: weights.swapaxes(0, 1) for name, weights in zip(_LAYERS, self._layer_weights(), strict=True)}
        return self.statistics | arrays_of(layers)

    def _layer_weights(self) -> list[torch.Tensor]:
        """Return each layer's weights, shared plus residual, as (inputs + 1, grid points, outputs).

        A grid of one point has no residual.
        """
        layers = zip(self.shared, self.own, strict=True)
        return [shared + residual if residual.numel() else shared for shared, residual in layers]


def _stack_examples(takes: Sequence[Take]) -> tuple[Floats, Floats]:
    """Return the network's inputs for each pose of every take but its last, and the outputs for the following pose."""
    examples = [
        build_examples(np.ascontiguousarray(take.poses, float), np.ascontiguousarray(take.swords, float))
        for take in takes
    ]
    return np.concatenate([inputs for inputs, _ in examples]), np.concatenate([targets for _, targets in examples])


def _defender_input_mask() -> Floats:
    """Return 1 for each input that comes from the defender's pose, and 0 for the others."""
    mask = np.ones(INPUT_SIZE, np.float32)
    # After the defender's body come the swords: at three recent times, for the defender and the attacker, six numbers.
    mask[BODY_SIZE : BODY_SIZE + 36].reshape(3, 2, 6)[:, 1] = 0
    mask[-2:] = 0  # the two angles from the defender to the attacker's tip
    return mask
