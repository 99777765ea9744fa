"""Pre-norm Transformer encoders, for batches whose sequences differ in length."""

from collections.abc import Sequence
from typing import NamedTuple

import torch
from torch import Tensor, nn
from torch.nn import functional

from ghostplay_ccm.design import Size
from ghostplay_ccm.network.bucketing import BucketLayout, pad_rows


class Tokens(NamedTuple):
    """A ragged batch of tokens, stored without padding."""

    values: Tensor  # (tokens, width), in the order of the mask's true entries
    mask: Tensor  # (batch, slots): true where there is a token

    @staticmethod
    def from_dense(values: Tensor) -> "Tokens":
        """Wrap a batch, (batch, tokens, width), in which every slot has a token."""
        return Tokens(values.flatten(0, 1), values.new_ones(values.shape[:2], dtype=torch.bool))


def mlp(input_width: int, hidden_width: int, output_width: int) -> nn.Module:
    """Create a multilayer perceptron with one hidden layer."""
    return nn.Sequential(nn.Linear(input_width, hidden_width), nn.GELU(), nn.Linear(hidden_width, output_width))


class Layer(nn.Module):
    """A pre-norm Transformer layer. Its stages can be called separately, so that attention can run bucket by bucket.

    Attributes:
        project: The first norm, and the projection to queries, keys and values.
        mix: The attention's output projection.
        think: The second norm, and the feed-forward network. These three names are keys in saved weights.
    """

    def __init__(self, size: Size) -> None:
        super().__init__()
        self.heads = size.heads
        self.project = nn.Sequential(nn.LayerNorm(size.width), nn.Linear(size.width, 3 * size.width))
        self.mix = nn.Linear(size.width, size.width)
        self.think = nn.Sequential(nn.LayerNorm(size.width), mlp(size.width, 3 * size.width, size.width))

    def forward(self, tokens: Tensor) -> Tensor:
        """Transform sequences of equal length, (batch, tokens, width)."""
        return self.add_residuals(tokens, self.attend(self.project(tokens), None))

    def attend(self, projected: Tensor, mask: Tensor | None, query_count: int | None = None) -> Tensor:
        """Compute self-attention from the output of `project`, for the first `query_count` tokens or for all."""
        # Full precision is several times faster on a CPU for sequences this short.
        by_head = torch.unflatten(projected.float(), -1, (3, self.heads, -1))
        queries, keys, values = by_head.permute(2, 0, 3, 1, 4).unbind()
        with torch.autocast(projected.device.type, enabled=False):
            attended = functional.scaled_dot_product_attention(queries[:, :, :query_count], keys, values, mask)
        return attended.transpose(1, 2).flatten(2).to(projected.dtype)

    def add_residuals(self, tokens: Tensor, attended: Tensor) -> Tensor:
        """Add the attention's output to the tokens, and then the feed-forward network's."""
        tokens = tokens + self.mix(attended)
        return torch.add(tokens, self.think(tokens))


class SequenceEncoder(nn.Module):
    """Encodes each sequence as one vector: the final state of a class (CLS) token, which starts as all zeros."""

    def __init__(self, size: Size) -> None:
        super().__init__()
        self.layers = nn.ModuleList(Layer(size) for _ in range(size.layers - 1))
        self.last = Layer(size)
        self.norm = nn.LayerNorm(size.width)

    def forward(self, groups: Sequence[Tokens]) -> Tensor:
        """Return (batch, width). Each sequence is made of its tokens from all the groups.

        A group is one source of tokens, such as the poses or the notes. To save padding, attention runs separately on
        buckets of sequences of similar length.
        """
        first = groups[0]
        class_tokens = Tokens.from_dense(first.values.new_zeros(len(first.mask), 1, first.values.shape[1]))
        groups = [class_tokens, *groups]
        layout = BucketLayout([group.mask for group in groups])
        tokens = layout.pack(torch.cat([group.values for group in groups]))
        for layer in self.layers:
            assert isinstance(layer, Layer)
            buckets = layout.split_buckets(layer.project(tokens))
            attended = [layer.attend(bucket, mask).flatten(0, 1) for bucket, mask in buckets]
            tokens = layer.add_residuals(tokens, pad_rows(torch.cat(attended)))
        # Only the class token is read, so the last layer computes no other.
        buckets = layout.split_buckets(self.last.project(tokens))
        attended = [self.last.attend(bucket, mask, query_count=1)[:, 0] for bucket, mask in buckets]
        encoded: Tensor = self.norm(self.last.add_residuals(tokens[layout.starts], torch.cat(attended)[layout.ranks]))
        return encoded
