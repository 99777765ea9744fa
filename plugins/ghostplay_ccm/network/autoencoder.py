"""The Gumbel-softmax autoencoder of a chunk of motion (equations 2 and 3, and appendix C)."""

from collections.abc import Sequence

import numpy as np
import torch
from torch import Tensor, nn

from ghostplay_ccm.design import Design
from ghostplay_ccm.network.embedding import numbered, patches
from ghostplay_ccm.network.transformer import Layer, mlp
from ghostplay_ccm.poses import PART_FEATURES, PARTS


def _shape(design: Design) -> tuple[int, int, int]:
    """A token's keyframes, the number of tokens, and the width of the MLP between them and the code."""
    length = min(design.keyframes_per_token, design.keyframes + 1)
    return length, PARTS * -(-(design.keyframes + 1) // length), 4 * design.autoencoder.width


def _layers(design: Design) -> nn.Module:
    size = design.autoencoder
    return nn.Sequential(*(Layer(size) for _ in range(size.layers)), nn.LayerNorm(size.width))


class MotionEncoder(nn.Module):
    """Each part has tokens of its own."""

    def __init__(self, design: Design) -> None:
        super().__init__()
        (self.length, tokens, hidden), width = _shape(design), design.autoencoder.width
        self.embed, self.layers = nn.Linear(self.length * PART_FEATURES, width), _layers(design)
        self.head = mlp(tokens * width, hidden, design.channels * design.categories)
        self.categories = design.categories

    def forward(self, chunks: Tensor) -> Tensor:
        """From (rows, 1 + keyframes, 3, 9) to logits, (rows, categories, channels)."""
        tokens = self.embed(patches(chunks, self.length).transpose(2, 3).flatten(3).flatten(1, 2))
        logits: Tensor = self.head(self.layers(numbered(tokens)).flatten(1))
        return logits.float().view(len(logits), self.categories, -1)


class MotionDecoder(nn.Module):
    def __init__(self, design: Design) -> None:
        super().__init__()
        (self.length, self.tokens, hidden), width = _shape(design), design.autoencoder.width
        self.spread = mlp(design.channels * design.categories, hidden, self.tokens * width)
        self.layers, self.head = _layers(design), nn.Linear(width, self.length * PART_FEATURES)
        self.keyframes = 1 + design.keyframes

    def forward(self, codes: Tensor) -> Tensor:
        """From (rows, categories, channels) to (rows, 1 + keyframes, 3, 9)."""
        tokens = self.spread(codes.flatten(1)).unflatten(1, (self.tokens, -1))
        parts: Tensor = self.head(self.layers(tokens)).view(len(codes), -1, PARTS, self.length, PART_FEATURES)
        return parts.transpose(2, 3).flatten(1, 2)[:, -self.keyframes :].float()


def gumbel_noise(shape: Sequence[int], rng: np.random.Generator, device: torch.device) -> Tensor:
    uniform = torch.as_tensor(rng.random(shape, np.float32), device=device).clamp(min=1e-10)
    return -(-uniform.log()).log()


def sample(logits: Tensor, gumbel: Tensor) -> Tensor:
    """One-hot codes, with the gradient of the softmax (straight-through estimation)."""
    if not logits.requires_grad:
        noisy = logits + gumbel
        return torch.zeros_like(noisy).scatter_(1, noisy.max(dim=1, keepdim=True).indices, 1.0)
    soft = (logits + gumbel).softmax(dim=1)
    return torch.zeros_like(soft).scatter_(1, soft.argmax(dim=1, keepdim=True), 1.0) + (soft - soft.detach())


def jensen_shannon(logits: Tensor, others: Tensor) -> Tensor:
    """Equation 7: both distributions' divergence from their mean, summed over the channels. (rows,)."""
    p, q = logits.log_softmax(dim=1), others.log_softmax(dim=1)
    mixture = ((p.exp() + q.exp()) / 2 + 1e-12).log()
    return (p.exp() * (p - mixture) + q.exp() * (q - mixture)).sum(dim=(-2, -1))
