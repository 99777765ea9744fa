"""Bucketing sequences by length, to save padding.

A sequence may have a few tokens or dozens. So a batch is sorted by length and cut into buckets, and each bucket is
padded only to its own longest sequence. All the buckets lie end to end in one packed tensor, (tokens, width).
"""

from collections.abc import Iterator, Sequence

import torch
from torch import Tensor

_BUCKET_QUANTILES = (0.2, 0.4, 0.6, 0.75, 0.875, 0.95)  # where the sorted batch is cut
_MIN_ROWS = 32  # anything smaller is neither bucketed nor padded
_SIZES_PER_DOUBLING = 16


def pad_rows(values: Tensor) -> Tensor:
    """Append rows of zeros, rounding the row count up to one of a few sizes.

    A CPU's matrix library compiles a kernel for each new size, so having few sizes saves time.
    """
    if len(values) < _MIN_ROWS:
        return values
    power_of_two = 1 << (len(values).bit_length() - 1)
    multiple = max(_MIN_ROWS, power_of_two // _SIZES_PER_DOUBLING)
    return torch.cat([values, values.new_zeros(-len(values) % multiple, *values.shape[1:])])


class BucketLayout:
    """Where each token of a batch goes in the packed tensor.

    Args:
        group_masks: One mask, (batch, slots), for each group of tokens, such as the poses or the notes. It is true
            where a slot holds a token. A sequence is made of its tokens from every group, in order.

    Attributes:
        ranks: Each sequence's place in the batch when that is sorted by length, (batch,).
        starts: The index of each sequence's first token in the packed tensor, (batch,).
    """

    def __init__(self, group_masks: Sequence[Tensor]) -> None:
        running_counts = torch.cat(list(group_masks), dim=1).cumsum(dim=1)
        sorted_lengths, order = running_counts[:, -1].sort(stable=True)
        quantiles = _BUCKET_QUANTILES if len(order) >= _MIN_ROWS else ()
        bucket_lengths = sorted_lengths.tensor_split([round(quantile * len(order)) for quantile in quantiles])
        self._bucket_masks = [
            torch.arange(int(lengths[-1]), device=lengths.device) < lengths[:, None] for lengths in bucket_lengths
        ]
        self._bucket_sizes = [mask.numel() for mask in self._bucket_masks]

        padded_lengths = torch.cat(
            [sorted_lengths.new_full((len(mask),), mask.shape[1]) for mask in self._bucket_masks]
        )
        self.ranks = order.argsort()
        self.starts = (padded_lengths.cumsum(dim=0) - padded_lengths)[self.ranks]
        slot_indices = self.starts[:, None] + running_counts - 1
        indices_by_group = torch.split(slot_indices, [mask.shape[1] for mask in group_masks], dim=1)
        self._token_indices = torch.cat(
            [indices[mask] for indices, mask in zip(indices_by_group, group_masks, strict=True)]
        )

    def pack(self, tokens: Tensor) -> Tensor:
        """Build the packed tensor from tokens, (tokens, width), that are ordered by group and then by sequence."""
        packed = tokens.new_zeros(sum(self._bucket_sizes), tokens.shape[1])
        return pad_rows(packed.index_copy_(0, self._token_indices, tokens))

    def split_buckets(self, packed: Tensor) -> Iterator[tuple[Tensor, Tensor]]:
        """Yield each bucket's tokens, (sequences, length, width), and its attention mask."""
        *buckets, _ = torch.split(packed, [*self._bucket_sizes, len(packed) - sum(self._bucket_sizes)])
        for bucket, mask in zip(buckets, self._bucket_masks, strict=True):
            yield bucket.view(*mask.shape, -1), mask[:, None, None]
