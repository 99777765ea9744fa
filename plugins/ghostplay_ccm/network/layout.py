"""A moment may hold no objects or dozens, so rows are sorted by length and padded only as far as their neighbours."""

from collections.abc import Iterator, Sequence

import torch
from torch import Tensor

_BUCKET_ENDS = (0.2, 0.4, 0.6, 0.75, 0.875, 0.95, 1.0)  # as shares of the rows
_FEWEST_TO_SPLIT = 32
_SIZES_PER_DOUBLING = 16


def rounded_up(values: Tensor) -> Tensor:
    """Add rows of zeros up to one of a few sizes, as a CPU's matrix library compiles anew for each size it meets."""
    if len(values) < _FEWEST_TO_SPLIT:
        return values
    step = max(_FEWEST_TO_SPLIT, (1 << len(values).bit_length() - 1) // _SIZES_PER_DOUBLING)
    return torch.cat([values, values.new_zeros(-len(values) % step, *values.shape[1:])])


class Layout:
    """Where each token goes in one long sequence of padded rows."""

    def __init__(self, groups: Sequence[Tensor]) -> None:
        """Each group is (rows, most), true where there is a token."""
        counts = torch.cat(list(groups), dim=1).cumsum(dim=1)
        lengths, order = counts[:, -1].sort(stable=True)
        shares = _BUCKET_ENDS if len(order) >= _FEWEST_TO_SPLIT else (1.0,)
        self.masks = [
            torch.arange(int(own[-1]), device=own.device) < own[:, None]
            for own in lengths.tensor_split([round(share * len(order)) for share in shares[:-1]])
        ]
        widths = torch.cat([lengths.new_full((len(mask),), mask.shape[1]) for mask in self.masks])
        self.ranks = order.argsort()
        self.sentinels = (widths.cumsum(dim=0) - widths)[self.ranks]
        slots = torch.split(self.sentinels[:, None] + counts - 1, [group.shape[1] for group in groups], dim=1)
        self.slots = torch.cat([own[group] for own, group in zip(slots, groups, strict=True)])
        self.sizes = [mask.numel() for mask in self.masks]

    def arranged(self, tokens: Tensor) -> Tensor:
        """From group by group and row by row."""
        return rounded_up(tokens.new_zeros(sum(self.sizes), tokens.shape[1]).index_copy_(0, self.slots, tokens))

    def buckets(self, tokens: Tensor) -> Iterator[tuple[Tensor, Tensor]]:
        """Each bucket's tokens, (rows, length, width), and its attention mask."""
        parts = torch.split(tokens, [*self.sizes, len(tokens) - sum(self.sizes)])
        for part, mask in zip(parts, self.masks, strict=False):
            yield part.view(*mask.shape, -1), mask[:, None, None]
