"""A pre-norm transformer encoder with a learned relative position bias, conditioned by weight demodulation.

Weight demodulation (StyleGAN2) scales a linear layer's weights by a conditioning vector, and then normalises them.
"""

import torch
from torch import Tensor, nn

from ghostplay_pgm.config import TransformerConfig
from ghostplay_pgm.demodulation import DemodulatedLinear

_INITIAL_GAIN = 0.2
# Each head's initial bias peaks at a frame offset, and falls linearly from it: (offset, slope).
_INITIAL_BIASES = ((-1, 1.5), (1, 1.5), (0, 0.4), (0, 0.1))


class _EncoderLayer(nn.Module):
    """Self-attention and a feed-forward network, each with a residual connection."""

    def __init__(self, config: TransformerConfig, max_frames: int, condition_size: int) -> None:
        super().__init__()
        width = config.width
        hidden_width = width * config.expansion
        self.head_count = config.heads
        self.norms = nn.ModuleList([nn.LayerNorm(width), nn.LayerNorm(width)])
        self.attend = nn.Linear(width, 3 * width)  # the query, key and value projections
        self.attended = DemodulatedLinear(width, width, condition_size, _INITIAL_GAIN)  # the output projection
        self.widen = nn.Linear(width, hidden_width)
        self.narrow = DemodulatedLinear(hidden_width, width, condition_size, _INITIAL_GAIN)
        offsets = torch.arange(1 - max_frames, max_frames)
        initial = (_INITIAL_BIASES[head % len(_INITIAL_BIASES)] for head in range(config.heads))
        self.biases = nn.Parameter(torch.stack([-slope * (offsets - peak).abs() for peak, slope in initial]))

    def forward(self, tokens: Tensor, bias_indices: Tensor, condition: Tensor) -> Tensor:
        """Transform (batch, tokens, width). `bias_indices` selects the position bias for each query and key."""
        projected = self.attend(self.norms[0](tokens))
        queries, keys, values = projected.unflatten(-1, (3, self.head_count, -1)).permute(2, 0, 3, 1, 4)
        scores = (queries * queries.shape[-1] ** -0.5) @ keys.mT + self.biases[:, bias_indices]
        attention = (scores.softmax(-1) @ values).transpose(1, 2).flatten(2)
        tokens = tokens + self.attended(attention, condition)
        output: Tensor = tokens + self.narrow(self.widen(self.norms[1](tokens)).relu(), condition)
        return output


class Transformer(nn.Module):
    """A stack of encoder layers over at most `max_frames` frames, each of which may have several tokens."""

    def __init__(self, config: TransformerConfig, max_frames: int, condition_size: int) -> None:
        super().__init__()
        self.max_frames = max_frames
        self.norm = nn.LayerNorm(config.width)
        self.layers = nn.ModuleList(_EncoderLayer(config, max_frames, condition_size) for _ in range(config.layers))

    def forward(self, tokens: Tensor, condition: Tensor) -> Tensor:
        """Transform (batch, frames, tokens per frame, width), given a condition of (batch, condition_size)."""
        _, frame_count, tokens_per_frame, _ = tokens.shape
        token_frames = torch.arange(frame_count, device=tokens.device).repeat_interleave(tokens_per_frame)
        bias_indices = token_frames - token_frames[:, None] + self.max_frames - 1
        hidden = tokens.flatten(1, 2)
        for layer in self.layers:
            hidden = layer(hidden, bias_indices, condition)
        output: Tensor = self.norm(hidden).view(tokens.shape)
        return output
