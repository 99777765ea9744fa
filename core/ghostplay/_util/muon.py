"""The Muon optimiser (Jordan et al., 2024), with its updates scaled to match AdamW's (Liu et al., 2025).

PyTorch's implementation always uses bfloat16, which is ten to thirty times slower on a CPU that lacks it.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import torch
from torch import Tensor

_MOMENTUM = 0.95
_NEWTON_SCHULZ_COEFFICIENTS = (3.4445, -4.7750, 2.0315)
_NEWTON_SCHULZ_STEPS = 5
_ADAMW_RMS = 0.2  # the typical root mean square of an AdamW update


class Muon(torch.optim.Optimizer):
    """The Muon optimiser, which orthogonalises the momentum of each weight matrix.

    Args:
        matrices: The parameters to optimise. Each must be two-dimensional.
        weight_decay: Decoupled weight decay, as in AdamW.
        learning_rate: On the same scale as AdamW's.
    """

    def __init__(self, matrices: Iterable[Tensor], weight_decay: float, learning_rate: float = 0.0) -> None:
        super().__init__(matrices, {"lr": learning_rate, "weight_decay": weight_decay})

    @torch.no_grad()
    def step(self, closure: Any = None) -> Any:
        """Update each matrix that has a gradient. `closure` is ignored."""
        (group,) = self.param_groups
        by_shape = defaultdict(list)
        for matrix in group["params"]:
            if matrix.grad is not None:
                by_shape[matrix.shape].append(matrix)
        for shape, matrices in by_shape.items():
            directions = _orthogonalise(torch.stack([self._nesterov_momentum(matrix) for matrix in matrices]))
            for matrix, direction in zip(matrices, directions, strict=True):
                matrix.mul_(1 - group["lr"] * group["weight_decay"])
                matrix.sub_(direction, alpha=group["lr"] * _ADAMW_RMS * max(shape) ** 0.5)

    def _nesterov_momentum(self, matrix: Tensor) -> Tensor:
        """Update a matrix's momentum buffer, and return its gradient with Nesterov momentum."""
        assert matrix.grad is not None
        state = self.state[matrix]
        if not state:
            state["momentum_buffer"] = torch.zeros_like(matrix)
        momentum = state["momentum_buffer"].lerp_(matrix.grad, 1 - _MOMENTUM)
        return matrix.grad.lerp(momentum, _MOMENTUM)


def _orthogonalise(matrices: Tensor) -> Tensor:
    """Bring the singular values of a batch of matrices, (count, rows, columns), near 1 by Newton-Schulz iteration."""
    if matrices.shape[1] > matrices.shape[2]:
        return _orthogonalise(matrices.mT).mT
    linear, cubic, quintic = _NEWTON_SCHULZ_COEFFICIENTS
    result: Tensor = matrices / matrices.norm(dim=(1, 2), keepdim=True).clamp(min=1e-7)
    for _ in range(_NEWTON_SCHULZ_STEPS):
        gram = result @ result.mT
        polynomial = torch.baddbmm(gram, gram, gram, beta=cubic, alpha=quintic)
        result = torch.baddbmm(result, polynomial, result, beta=linear)
    return result
