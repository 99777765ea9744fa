"""The denoising network of a motion diffusion model, which Menapace et al. (2024, 3.2.2) call the temporal model.

It fills in the unknown values in a short run of frames, which are either consecutive or every COARSE_STRIDE-th (the
coarse frame rate). Each frame's poses are one vector of features, a state. Each position and each rotation in a state
is called a property, and is known or unknown as a whole.

Two more inputs guide it. Cues are per-frame features of the level, such as the next note's direction. Actions are
requested moves, such as swings. Each has a time, an actor (the player or an opponent), and a vector, its code, that
says which move it is.

The layers' names are the keys of saved weights.
"""

import math

import torch
from attrs import frozen
from torch import Tensor, nn

from ghostplay_pgm.animation.spline import fit_spline
from ghostplay_pgm.animation.transformer import Transformer
from ghostplay_pgm.animation.window import COARSE_STRIDE, WindowBatch
from ghostplay_pgm.config import AnimationConfig
from ghostplay_pgm.layout import StateLayout

ACTION_RADIUS_S = 1.0  # an action conditions only the frames within this time of its middle

_CONDITION_SIZE = 32
_FREQUENCY_COUNT = 8  # in the noise level's sinusoidal embedding
_GLOBAL_FEATURE_COUNT = 4
# Gaussian radial basis functions over the time since an action: (mean, standard deviation).
_TIME_BASIS_S = ((-0.4, 0.17), (-0.2, 0.09), (-0.08, 0.05), (0, 0.04), (0.08, 0.05), (0.2, 0.09), (0.4, 0.17), (0, 0.4))


@frozen(eq=False)
class Conditioning:
    """The inputs that stay the same in every denoising step.

    The model generates a residual. The standardised state is `baseline + residual_scale * residual`.

    Attributes:
        tokens: (batch, frames, tokens per frame, width): the embedded known states, cues and actions.
        global_features: (batch, 4): whether the frame rate is coarse, whether cues are given, whether all the actions
            are given, and the fraction of the values that is known.
        baseline: (batch, frames, features): the known values, with zeros or a spline between them.
        residual_scale: (batch, frames, features): 0 where the value is known, and up to 1 elsewhere.
    """

    tokens: Tensor
    global_features: Tensor
    baseline: Tensor
    residual_scale: Tensor


class AnimationModel(nn.Module):
    """A transformer that denoises the unknown states in a run of frames, given the known ones, cues and actions.

    A frame is one token. With `config.token_per_property`, it is instead a token for each property, and one more for
    the cues and actions.

    Args:
        config: The network's size and diffusion settings.
        layout: The game's actors, and the sizes of its properties and cues.
        code_size: The length of an action's code.

    Attributes:
        means: Each feature's mean in the training data.
        spreads: Each feature's standard deviation in the training data.
        property_indices: The property to which each feature belongs.
        token_masks: (tokens per frame, properties): 1 where a token represents a property.
        time_basis_s: The means and standard deviations of the basis functions that place an action in time.
    """

    means: Tensor
    spreads: Tensor
    property_indices: Tensor
    token_masks: Tensor
    time_basis_s: Tensor

    def __init__(self, config: AnimationConfig, layout: StateLayout, code_size: int) -> None:
        super().__init__()
        self.config = config
        self.layout = layout
        self.code_size = code_size
        width = config.stack.width
        sizes = torch.tensor(layout.property_sizes)
        feature_count = int(sizes.sum())
        property_count = len(sizes)

        self.register_buffer("means", torch.zeros(feature_count))
        self.register_buffer("spreads", torch.ones(feature_count))
        property_indices = torch.arange(property_count).repeat_interleave(sizes)
        self.register_buffer("property_indices", property_indices, persistent=False)
        self.register_buffer("time_basis_s", torch.tensor(_TIME_BASIS_S).T, persistent=False)
        # Masking a shared linear layer's inputs gives each property a separate projection.
        if config.token_per_property:
            token_masks = torch.eye(property_count + 1, property_count)  # the extra token is for cues and actions
        else:
            token_masks = torch.ones(1, property_count)
        self.register_buffer("token_masks", token_masks, persistent=False)

        # Input projections of the known states, the noisy residual and the cues.
        self.known = nn.Linear(feature_count + 2 * property_count, width)
        self.noisy = nn.Linear(feature_count, width, bias=False)
        self.cued = nn.Linear(layout.cue_size + 1, width, bias=False)
        # The embedding of an action, and its projection into a token.
        self.action = _make_mlp(code_size + len(layout.actors), width, config.action_width)
        self.acted = nn.Linear(len(_TIME_BASIS_S) * config.action_width, width, bias=False)
        # The embedding of the noise level and global features, and its projection into a token.
        self.condition = _make_mlp(2 * _FREQUENCY_COUNT + _GLOBAL_FEATURE_COUNT, width, _CONDITION_SIZE)
        self.conditioned = nn.Linear(_CONDITION_SIZE, width, bias=False)
        self.transformer = Transformer(config.stack, config.frames, _CONDITION_SIZE)
        self.out = nn.Linear(width, feature_count)
        self.passes = nn.Linear(_CONDITION_SIZE, feature_count)  # gates a skip connection from the noisy input
        for layer in self.out, self.passes:
            nn.init.zeros_(layer.weight)
            nn.init.zeros_(layer.bias)

    def standardise(self, states: Tensor) -> Tensor:
        """Convert states to z-scores."""
        return (states - self.means) / self.spreads

    def encode_conditioning(self, batch: WindowBatch) -> Conditioning:
        """Embed everything that does not depend on the denoising step.

        With `config.anchored`, the baseline is a spline through the known values, and the residual's scale grows with
        the time from the nearest of them. Otherwise an unknown value has a baseline of 0 and a scale of 1.
        """
        states = self.standardise(batch.states)
        is_known = batch.is_known[..., self.property_indices]
        if self.config.anchored:
            baseline, residual_scale = fit_spline(states, is_known, batch.step_s)
        else:
            baseline = states * is_known
            residual_scale = (~is_known).float()

        properties = torch.arange(batch.is_known.shape[-1], device=states.device)
        scale_by_property = residual_scale[..., torch.searchsorted(self.property_indices, properties)]
        inputs = torch.cat([baseline, batch.is_known, scale_by_property], -1)
        input_masks = torch.cat([self.token_masks[:, self.property_indices], self.token_masks, self.token_masks], -1)
        tokens = self.known(inputs[:, :, None] * input_masks)

        # The cues and the actions are added to each frame's last token.
        cues = torch.cat([batch.cues, torch.ones_like(states[..., :1])], -1) * batch.has_cues[:, None, None]
        context = self.cued(cues) + self.acted(self._embed_actions(batch))
        tokens = torch.cat([tokens[:, :, :-1], tokens[:, :, -1:] + context[:, :, None]], 2)

        is_coarse = batch.strides == COARSE_STRIDE
        known_fraction = batch.is_known.float().mean((1, 2))
        global_features = torch.stack([is_coarse, batch.has_cues, batch.has_all_actions, known_fraction], -1)
        return Conditioning(tokens, global_features, baseline, residual_scale)

    def forward(self, noisy: Tensor, noise_level: Tensor, conditioning: Conditioning) -> Tensor:
        """Predict the training target, such as the noise, in the shape of `noisy`.

        Args:
            noisy: (batch, frames, features): the noisy residual.
            noise_level: (batch,): the diffusion timestep, scaled to run from 0 to 1.
            conditioning: The result of `encode_conditioning`.
        """
        exponents = torch.arange(_FREQUENCY_COUNT, device=noise_level.device)
        angles = noise_level[:, None] * (math.pi / 2) * 1.7**exponents
        condition = self.condition(torch.cat([angles.sin(), angles.cos(), conditioning.global_features], -1))
        feature_masks = self.token_masks[:, self.property_indices]
        noisy = noisy * (conditioning.residual_scale > 0)
        tokens = conditioning.tokens + self.noisy(noisy[:, :, None] * feature_masks)
        tokens = tokens + self.conditioned(condition)[:, None, None]
        output: Tensor = (self.out(self.transformer(tokens, condition)) * feature_masks).sum(2)
        return torch.addcmul(output, self.passes(condition)[:, None], noisy)

    def _embed_actions(self, batch: WindowBatch) -> Tensor:
        """Return a description of the nearby actions for each frame, as (batch, frames, basis functions * width).

        Each Gaussian in `time_basis_s` covers one phase of an action, such as just before its middle. For each frame
        and Gaussian, the actions' embeddings are summed, weighted by that Gaussian of the time from the action to the
        frame.
        """
        times_s = torch.arange(batch.states.shape[1], device=batch.action_times_s.device) * batch.step_s[:, None]
        since_s = (times_s[:, :, None] - batch.action_times_s[:, None])[:, :, None]  # (batch, frames, 1, actions)
        means_s, stds_s = self.time_basis_s[:, :, None]
        weights = torch.exp(-((since_s - means_s) / stds_s).square().clamp(max=20) / 2)
        padding_mask = batch.actors.sum(-1)[:, None, None]  # `actors` is one-hot, or all zero for padding
        weights = weights * (since_s.abs() < ACTION_RADIUS_S) * padding_mask
        embeddings: Tensor = self.action(torch.cat([batch.codes, batch.actors], -1))
        return (weights.flatten(1, 2) @ embeddings).view(*times_s.shape, -1)


def _make_mlp(input_size: int, hidden_size: int, output_size: int) -> nn.Module:
    return nn.Sequential(nn.Linear(input_size, hidden_size), nn.GELU(), nn.Linear(hidden_size, output_size))
