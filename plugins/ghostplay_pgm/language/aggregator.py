"""The text aggregator: a small transformer that pools a frozen text encoder's token embeddings into one vector."""

import torch
from torch import Tensor, nn

from ghostplay_pgm.config import TransformerConfig
from ghostplay_pgm.language.encoder import MAX_TOKENS, TokenEmbeddings


class Aggregator(nn.Module):
    """Pools token embeddings through a learned [CLS] token. The attribute names are the keys of saved weights."""

    def __init__(self, config: TransformerConfig, input_size: int, output_size: int, dropout: float = 0.0) -> None:
        super().__init__()
        self.config = config
        self.output_size = output_size
        width = config.width
        self.project = nn.Sequential(nn.Dropout(dropout), nn.Linear(input_size, width))
        # A depthwise convolution captures local word order wherever in the text a phrase comes.
        self.neighbours = nn.Conv1d(width, width, 5, padding=2, groups=width)
        self.summary = nn.Parameter(torch.zeros(1, 1, width))  # the [CLS] token
        self.places = nn.Parameter(0.02 * torch.randn(MAX_TOKENS, width))  # position embeddings
        layer = nn.TransformerEncoderLayer(
            width, config.heads, width * config.expansion, dropout=0, batch_first=True, norm_first=True
        )
        self.layers = nn.TransformerEncoder(layer, config.layers, nn.LayerNorm(width), enable_nested_tensor=False)
        self.out = nn.Linear(width, output_size)

    def forward(self, tokens: TokenEmbeddings) -> Tensor:
        """Return one vector for each text, as (texts, output_size)."""
        hidden = self.project(tokens.values) * tokens.mask[..., None]
        hidden = hidden + self.neighbours(hidden.mT).mT + self.places[: hidden.shape[1]]
        hidden = torch.cat([self.summary.expand(len(hidden), -1, -1), hidden], 1)
        is_padding = nn.functional.pad(~tokens.mask, (1, 0))
        output: Tensor = self.out(self.layers(hidden, src_key_padding_mask=is_padding)[:, 0])
        return output
