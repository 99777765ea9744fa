"""Transformer encoders."""

from collections.abc import Sequence
from typing import NamedTuple

import torch
from torch import Tensor, nn
from torch.nn import functional

from ghostplay_ccm.design import Size
from ghostplay_ccm.network.layout import Layout, rounded_up


class Tokens(NamedTuple):
    values: Tensor  # (tokens, width), row by row
    is_there: Tensor  # (rows, most): where each belongs

    @staticmethod
    def full(values: Tensor) -> "Tokens":
        """From (rows, tokens, width)."""
        return Tokens(values.flatten(0, 1), values.new_ones(values.shape[:2], dtype=torch.bool))


def mlp(inputs: int, hidden: int, outputs: int) -> nn.Module:
    return nn.Sequential(nn.Linear(inputs, hidden), nn.GELU(), nn.Linear(hidden, outputs))


class Layer(nn.Module):
    """Self-attention and an MLP, each after a norm."""

    def __init__(self, size: Size) -> None:
        super().__init__()
        self.heads = size.heads
        self.project = nn.Sequential(nn.LayerNorm(size.width), nn.Linear(size.width, 3 * size.width))
        self.mix = nn.Linear(size.width, size.width)
        self.think = nn.Sequential(nn.LayerNorm(size.width), mlp(size.width, 3 * size.width, size.width))

    def forward(self, tokens: Tensor) -> Tensor:
        """For sequences of one length: (rows, tokens, width)."""
        return self.finish(tokens, self.attend(self.project(tokens), None))

    def attend(self, projected: Tensor, mask: Tensor | None, askers: int | None = None) -> Tensor:
        """In full precision, which is several times quicker on a CPU for sequences this short."""
        queries, keys, values = (
            torch.unflatten(projected.float(), -1, (3, self.heads, -1)).permute(2, 0, 3, 1, 4).unbind()
        )
        with torch.autocast(projected.device.type, enabled=False):
            heard = functional.scaled_dot_product_attention(queries[:, :, :askers], keys, values, mask)
        return heard.transpose(1, 2).flatten(2).to(projected.dtype)

    def finish(self, tokens: Tensor, heard: Tensor) -> Tensor:
        tokens = tokens + self.mix(heard)
        return torch.add(tokens, self.think(tokens))


class Summariser(nn.Module):
    """Sums up each row's tokens in the final state of an all-zero sentinel."""

    def __init__(self, size: Size) -> None:
        super().__init__()
        self.layers = nn.ModuleList(Layer(size) for _ in range(size.layers - 1))
        self.last, self.norm = Layer(size), nn.LayerNorm(size.width)

    def forward(self, groups: Sequence[Tokens]) -> Tensor:
        rows, width = len(groups[0].is_there), groups[0].values.shape[1]
        groups = [Tokens.full(groups[0].values.new_zeros(rows, 1, width)), *groups]
        layout = Layout([group.is_there for group in groups])
        tokens = layout.arranged(torch.cat([group.values for group in groups]))
        for layer in self.layers:
            assert isinstance(layer, Layer)
            heard = [layer.attend(part, mask).flatten(0, 1) for part, mask in layout.buckets(layer.project(tokens))]
            tokens = layer.finish(tokens, rounded_up(torch.cat(heard)))
        # Only the sentinel is read, so it alone asks.
        heard = [self.last.attend(part, mask, 1)[:, 0] for part, mask in layout.buckets(self.last.project(tokens))]
        summary: Tensor = self.norm(self.last.finish(tokens[layout.sentinels], torch.cat(heard)[layout.ranks]))
        return summary
