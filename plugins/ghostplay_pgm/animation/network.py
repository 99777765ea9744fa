"""The temporal model (section 3.2.2): from what is known, the actions and a noisy rest, to a guess at the noise."""

import math

import torch
from attrs import frozen
from torch import Tensor, nn

from ghostplay_pgm.animation.transformer import Transformer
from ghostplay_pgm.animation.window import STRIDE, Window, curve_through
from ghostplay_pgm.cast import Cast
from ghostplay_pgm.design import AnimationConfig

ACTION_REACH_S = 1.0  # no frame farther from an action's middle is told of it

_CONDITION, _OCTAVES = 32, 8
# A frame is told of an action through bumps in time, each with a middle and a width.
_BUMPS_S = (-0.4, 0.17), (-0.2, 0.09), (-0.08, 0.05), (0, 0.04), (0.08, 0.05), (0.2, 0.09), (0.4, 0.17), (0, 0.4)


@frozen(eq=False)
class Given:
    """What stays the same over the steps of diffusion. A state is `curve + slack * departure`, in standard units."""

    tokens: Tensor
    traits: Tensor  # (batch, n): of the frame rate and the masks
    curve: Tensor
    slack: Tensor


class Network(nn.Module):
    means: Tensor
    spreads: Tensor
    owners: Tensor
    takes: Tensor
    bumps_s: Tensor

    def __init__(self, design: AnimationConfig, cast: Cast, code_size: int) -> None:
        super().__init__()
        self.design, self.cast, self.code_size = design, cast, code_size
        sizes, width, narrow = torch.tensor(cast.sizes), design.stack.width, design.action_width
        numbers, properties, cues = int(sizes.sum()), len(sizes), sum(cast.cues.values())
        self.register_buffer("means", torch.zeros(numbers))
        self.register_buffer("spreads", torch.ones(numbers))
        self.register_buffer("owners", torch.arange(properties).repeat_interleave(sizes), persistent=False)
        self.register_buffer("bumps_s", torch.tensor(_BUMPS_S).T, persistent=False)
        # (tokens in a frame, properties): which each stands for. A column of weights is thus one property's projection.
        takes = torch.eye(properties + 1, properties) if design.token_per_property else torch.ones(1, properties)
        self.register_buffer("takes", takes, persistent=False)

        self.known, self.noisy = nn.Linear(numbers + 2 * properties, width), nn.Linear(numbers, width, bias=False)
        self.cued = nn.Linear(cues + 1, width, bias=False)
        self.action = nn.Sequential(nn.Linear(code_size + len(cast.actors), width), nn.GELU(), nn.Linear(width, narrow))
        self.acted = nn.Linear(len(_BUMPS_S) * narrow, width, bias=False)
        self.condition = nn.Sequential(nn.Linear(2 * _OCTAVES + 4, width), nn.GELU(), nn.Linear(width, _CONDITION))
        self.conditioned = nn.Linear(_CONDITION, width, bias=False)
        self.transformer, self.out = Transformer(design.stack, design.frames, _CONDITION), nn.Linear(width, numbers)
        self.passes = nn.Linear(_CONDITION, numbers)  # the share of the noisy input that goes straight to the output
        for layer in self.out, self.passes:
            nn.init.zeros_(layer.weight)
            nn.init.zeros_(layer.bias)

    def standard(self, states: Tensor) -> Tensor:
        return (states - self.means) / self.spreads

    def given(self, window: Window) -> Given:
        states, is_known = self.standard(window.states), window.is_known[..., self.owners]
        curve, slack = states * is_known, (~is_known).float()
        if self.design.anchored:
            curve, slack = curve_through(states, is_known, window.step_s)
        firsts = torch.searchsorted(self.owners, torch.arange(window.is_known.shape[-1], device=states.device))
        known = torch.cat([curve, window.is_known, slack[..., firsts]], -1)
        takes = torch.cat([self.takes[:, self.owners], self.takes, self.takes], -1)
        tokens = self.known(known[:, :, None] * takes)

        cues = torch.cat([window.cues, torch.ones_like(states[..., :1])], -1) * window.has_cues[:, None, None]
        told = self.cued(cues) + self.acted(self._actions_by_frame(window))
        tokens = torch.cat([tokens[:, :, :-1], tokens[:, :, -1:] + told[:, :, None]], 2)
        traits = window.strides == STRIDE, window.has_cues, window.is_complete, window.is_known.float().mean((1, 2))
        return Given(tokens, torch.stack(traits, -1), curve, slack)

    def forward(self, noisy: Tensor, level: Tensor, given: Given) -> Tensor:
        """`level` is (batch,): how far the diffusion has gone, from 0 to 1."""
        angles = level[:, None] * (math.pi / 2) * 1.7 ** torch.arange(_OCTAVES, device=level.device)
        condition = self.condition(torch.cat([angles.sin(), angles.cos(), given.traits], -1))
        takes, noisy = self.takes[:, self.owners], noisy * (given.slack > 0)
        tokens = given.tokens + self.noisy(noisy[:, :, None] * takes) + self.conditioned(condition)[:, None, None]
        found: Tensor = (self.out(self.transformer(tokens, condition)) * takes).sum(2)
        return torch.addcmul(found, self.passes(condition)[:, None], noisy)

    def _actions_by_frame(self, window: Window) -> Tensor:
        times_s = torch.arange(window.states.shape[1], device=window.at_s.device) * window.step_s[:, None]
        since_s = (times_s[:, :, None] - window.at_s[:, None])[:, :, None]  # (batch, frames, 1, actions)
        middles_s, widths_s = self.bumps_s[:, :, None]
        bumps = torch.exp(-((since_s - middles_s) / widths_s).square().clamp(max=20) / 2)
        bumps = bumps * (since_s.abs() < ACTION_REACH_S) * window.actors.sum(-1)[:, None, None]
        actions: Tensor = self.action(torch.cat([window.codes, window.actors], -1))
        return (bumps.flatten(1, 2) @ actions).view(*times_s.shape, -1)
