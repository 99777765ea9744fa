"""The trained aggregator, which sums up a caption's tokens."""

import torch
from torch import Tensor, nn

from ghostplay_pgm.design import TransformerConfig
from ghostplay_pgm.language.encoder import MOST_TOKENS, Tokens


class Aggregator(nn.Module):
    def __init__(self, stack: TransformerConfig, inputs: int, outputs: int, dropout: float = 0.0) -> None:
        super().__init__()
        self.stack, self.outputs, width = stack, outputs, stack.width
        self.project = nn.Sequential(nn.Dropout(dropout), nn.Linear(inputs, width))
        self.neighbours = nn.Conv1d(width, width, 5, padding=2, groups=width)  # so that word order counts anywhere
        self.summary = nn.Parameter(torch.zeros(1, 1, width))
        self.places = nn.Parameter(0.02 * torch.randn(MOST_TOKENS, width))
        layer = nn.TransformerEncoderLayer(
            width, stack.heads, width * stack.expansion, 0, batch_first=True, norm_first=True
        )
        self.layers = nn.TransformerEncoder(layer, stack.layers, nn.LayerNorm(width), enable_nested_tensor=False)
        self.out = nn.Linear(width, outputs)

    def forward(self, tokens: Tokens) -> Tensor:
        words = self.project(tokens.values) * tokens.is_there[..., None]
        words = words + self.neighbours(words.mT).mT + self.places[: words.shape[1]]
        is_missing = nn.functional.pad(~tokens.is_there, (1, 0))
        summed = self.layers(
            torch.cat([self.summary.expand(len(words), -1, -1), words], 1), src_key_padding_mask=is_missing
        )
        found: Tensor = self.out(summed[:, 0])
        return found
