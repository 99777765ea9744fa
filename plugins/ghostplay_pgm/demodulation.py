"""Weight demodulation (StyleGAN2; Karras et al., 2020), which makes a linear layer depend on a conditioning vector."""

import torch
from torch import Tensor, nn


class DemodulatedLinear(nn.Module):
    """A linear layer whose weight columns are scaled by a condition, and whose rows are then normalised.

    Args:
        in_features: The input's size.
        out_features: The output's size.
        condition_size: The conditioning vector's size.
        gain: The initial value of a learned factor on each output.
    """

    def __init__(self, in_features: int, out_features: int, condition_size: int, gain: float = 1.0) -> None:
        super().__init__()
        self.weight = nn.Parameter(torch.randn(out_features, in_features) * in_features**-0.5)
        self.gain = nn.Parameter(torch.full((out_features,), gain))
        self.bias = nn.Parameter(torch.zeros(out_features))
        self.scales = nn.Linear(condition_size, in_features)
        nn.init.zeros_(self.scales.weight)
        nn.init.ones_(self.scales.bias)

    def forward(self, inputs: Tensor, condition: Tensor, batch_indices: Tensor | None = None) -> Tensor:
        """Apply the layer. Scaling the inputs and outputs avoids building a weight matrix for each condition.

        Args:
            inputs: (batch, tokens, in_features), or (points, in_features) if `batch_indices` is given.
            condition: (batch, condition_size).
            batch_indices: (points,): the row of `condition` that applies to each point.
        """
        scales = self.scales(condition)
        gains = self.gain * (scales.square() @ self.weight.square().T + 1e-8).rsqrt()
        if batch_indices is None:
            scales = scales[:, None]
            gains = gains[:, None]
        else:
            scales = scales.index_select(0, batch_indices)
            gains = gains.index_select(0, batch_indices)
        return torch.addcmul(self.bias, (inputs * scales) @ self.weight.T, gains)
