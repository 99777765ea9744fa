"""A transformer with relative positions, which is conditioned by weight demodulation."""

import torch
from torch import Tensor, nn

from ghostplay_pgm.demodulation import Demodulated
from ghostplay_pgm.design import TransformerConfig

_FIRST_GAIN = 0.2
_FIRST_LOOKS = (-1, 1.5), (1, 1.5), (0, 0.4), (0, 0.1)  # a head starts with this offset, and fades from it this fast


class _Layer(nn.Module):
    def __init__(self, stack: TransformerConfig, frames: int, condition: int) -> None:
        super().__init__()
        width, wide, self.heads = stack.width, stack.width * stack.expansion, stack.heads
        self.norms = nn.ModuleList([nn.LayerNorm(width), nn.LayerNorm(width)])
        self.attend, self.attended = nn.Linear(width, 3 * width), Demodulated(width, width, condition, _FIRST_GAIN)
        self.widen, self.narrow = nn.Linear(width, wide), Demodulated(wide, width, condition, _FIRST_GAIN)
        offsets, looks = torch.arange(1 - frames, frames), (_FIRST_LOOKS[n % 4] for n in range(stack.heads))
        self.biases = nn.Parameter(torch.stack([-fade * (offsets - offset).abs() for offset, fade in looks]))

    def forward(self, tokens: Tensor, offsets: Tensor, condition: Tensor) -> Tensor:
        queries, keys, values = (
            self.attend(self.norms[0](tokens)).unflatten(-1, (3, self.heads, -1)).permute(2, 0, 3, 1, 4)
        )
        scores = (queries * queries.shape[-1] ** -0.5) @ keys.mT + self.biases[:, offsets]
        tokens = tokens + self.attended((scores.softmax(-1) @ values).transpose(1, 2).flatten(2), condition)
        found: Tensor = tokens + self.narrow(self.widen(self.norms[1](tokens)).relu(), condition)
        return found


class Transformer(nn.Module):
    def __init__(self, stack: TransformerConfig, frames: int, condition: int) -> None:
        super().__init__()
        self.frames, self.norm = frames, nn.LayerNorm(stack.width)
        self.layers = nn.ModuleList(_Layer(stack, frames, condition) for _ in range(stack.layers))

    def forward(self, tokens: Tensor, condition: Tensor) -> Tensor:
        """`tokens` is (batch, frames, tokens in each, width), with no more frames than it was made for."""
        _, frames, each, _ = shape = tokens.shape
        frame_of, tokens = torch.arange(frames, device=tokens.device).repeat_interleave(each), tokens.flatten(1, 2)
        for layer in self.layers:
            tokens = layer(tokens, frame_of - frame_of[:, None] + self.frames - 1, condition)
        found: Tensor = self.norm(tokens).view(shape)
        return found
