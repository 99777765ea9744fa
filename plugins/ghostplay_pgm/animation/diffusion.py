"""The diffusion loss, and sampling by DDPM (Ho et al., 2020) or DDIM (Song et al., 2021).

The model fills in the masked (unknown) values in a short run of frames, called a window. Each frame's poses are one
vector, a state. The model can be conditioned on actions: requested moves, such as a swing.

What is diffused is a residual. A state's z-score is `baseline + residual_scale * residual`, where the baseline is
computed from the known values, and the scale is 0 where a value is known.

A model's `config.objective` is usually "diffusion". The alternative, "reconstruction", is kept for comparison and uses
no noise: the same network gets zeros as its noisy input, and predicts the residual directly in one call.

`alpha_bar` is DDPM's cumulative product of alphas: the fraction of the variance that is still signal at a timestep.
"""

import functools
import itertools
import math
from collections.abc import Callable

import numpy as np
import torch
from attrs import field, frozen, validators
from torch import Tensor

from ghostplay import within
from ghostplay_pgm.animation.model import AnimationModel
from ghostplay_pgm.animation.window import WindowBatch
from ghostplay_pgm.config import AnimationConfig

_TIMESTEPS = 1000

Denoiser = Callable[[Tensor, int], Tensor]  # estimates the clean sample from a noisy one and its timestep


@frozen(kw_only=True)
class SamplerConfig:
    """How to sample from the diffusion model.

    Motion is sampled in two passes: first at a low frame rate, and then for the frames in between.

    Attributes:
        sampler: `ddim` or `ddpm`.
        steps: The number of denoising steps in the first pass, which generates motion at a low frame rate.
        fine_steps: The number in the second pass, which fills in the frames between.
        guidance: The classifier-free guidance scale for actions. 1 is no guidance, and 0 ignores the actions.
    """

    sampler: str = field(default="ddim", validator=validators.in_(("ddim", "ddpm")))
    steps: int = within(12, 1, _TIMESTEPS)
    fine_steps: int = within(3, 1, _TIMESTEPS)
    guidance: float = within(2.0, 0, 20)


@functools.cache
def alpha_bar_schedule(schedule: str) -> Tensor:
    """Return `alpha_bar` at every timestep from 0 to the last, for the `linear` or `cosine` schedule."""
    if schedule == "linear":
        return torch.cat([torch.ones(1), (1 - torch.linspace(1e-4, 0.02, _TIMESTEPS)).cumprod(0)])
    return torch.linspace(0, math.pi / 2, _TIMESTEPS + 1).cos().square().clamp(min=1e-5)


def diffusion_loss(model: AnimationModel, batch: WindowBatch) -> Tensor:
    """Return the mean squared error of the model's prediction, over the masked values only.

    Each window is noised to a random timestep, and the target is the noise or the velocity (v-prediction), as
    `config.predicts` says. With the "reconstruction" objective nothing is noised, and the target is the residual.
    """
    config = model.config
    device = batch.states.device
    conditioning = model.encode_conditioning(batch)
    is_masked = conditioning.residual_scale > 0
    scale = torch.where(is_masked, conditioning.residual_scale, 1)
    clean = (model.standardise(batch.states) - conditioning.baseline) / scale
    if config.objective == "reconstruction":
        prediction = model(torch.zeros_like(clean), clean.new_zeros(len(clean)), conditioning)
        target = clean
    else:
        timesteps = torch.randint(1, _TIMESTEPS + 1, (len(clean),))
        noise = torch.randn_like(clean)
        alpha_bar = alpha_bar_schedule(config.schedule)[timesteps, None, None].to(device)
        noisy = alpha_bar.sqrt() * clean + (1 - alpha_bar).sqrt() * noise
        prediction = model(noisy, timesteps.to(device) / _TIMESTEPS, conditioning)
        target = noise if config.predicts == "noise" else alpha_bar.sqrt() * noise - (1 - alpha_bar).sqrt() * clean
    loss: Tensor = ((prediction - target).square() * is_masked).sum() / is_masked.sum().clamp(min=1)
    return loss


def reverse_diffusion(
    denoiser: Denoiser, sample_noise: Callable[[], Tensor], schedule: str, steps: int, sampler: str
) -> Tensor:
    """Turn pure noise into a sample, in evenly spaced steps. DDPM adds new noise at each step, and DDIM adds none.

    Args:
        denoiser: Estimates the clean sample from a noisy one and its timestep.
        sample_noise: Draws standard normal noise in the shape of the sample.
        schedule: The noise schedule, `linear` or `cosine`.
        steps: The number of denoising steps.
        sampler: `ddpm` or `ddim`.
    """
    alpha_bars = alpha_bar_schedule(schedule).tolist()
    timesteps = np.linspace(_TIMESTEPS, 0, steps + 1).round().astype(int).tolist()
    sample = sample_noise()
    for timestep, next_timestep in itertools.pairwise(timesteps):
        alpha_bar = alpha_bars[timestep]
        next_alpha_bar = alpha_bars[next_timestep]
        clean = denoiser(sample, timestep)
        noise = (sample - math.sqrt(alpha_bar) * clean) / math.sqrt(1 - alpha_bar)
        variance = 0.0
        if sampler == "ddpm":
            variance = (1 - next_alpha_bar) / (1 - alpha_bar) * (1 - alpha_bar / next_alpha_bar)
        sample = math.sqrt(next_alpha_bar) * clean + math.sqrt(max(1 - next_alpha_bar - variance, 0)) * noise
        if variance:
            sample = sample + math.sqrt(variance) * sample_noise()
    return sample


def inpaint(
    model: AnimationModel, batch: WindowBatch, sampler: SamplerConfig, steps: int, rng: np.random.Generator
) -> Tensor:
    """Sample a batch's unknown states in `steps` denoising steps, and return them together with the known ones.

    Classifier-free guidance is applied if the batch has any action and `sampler.guidance` is not 1. A model with the
    "reconstruction" objective is called just once, so `sampler`, `steps` and `rng` are then unused.
    """
    config = model.config
    size = len(batch.states)
    has_actions = bool(batch.actors.any())  # who performs each action, one-hot; all zero for padding
    is_guided = sampler.guidance != 1 and has_actions and config.objective == "diffusion"
    # Classifier-free guidance runs the conditional and the unconditional model as one doubled batch.
    model_batch = WindowBatch.concatenate([batch, batch.without_actions()]) if is_guided else batch
    conditioning = model.encode_conditioning(model_batch)

    def denoise(noisy: Tensor, timestep: int) -> Tensor:
        """Estimate the clean residual from a noisy one, with guidance if it is on."""
        inputs = noisy.repeat(2 if is_guided else 1, 1, 1)
        prediction = model(inputs, inputs.new_full((len(inputs),), timestep / _TIMESTEPS), conditioning)
        if is_guided:
            prediction = torch.lerp(prediction[size:], prediction[:size], sampler.guidance)
        return _estimate_clean_sample(config, noisy, prediction, timestep)

    def sample_noise() -> Tensor:
        return torch.as_tensor(rng.standard_normal(batch.states.shape, np.float32), device=batch.states.device)

    if config.objective == "reconstruction":
        residual = model(torch.zeros_like(batch.states), batch.states.new_zeros(size), conditioning)
    else:
        residual = reverse_diffusion(denoise, sample_noise, config.schedule, steps, sampler.sampler)
    standardised: Tensor = conditioning.baseline[:size] + conditioning.residual_scale[:size] * residual
    return standardised * model.spreads + model.means  # `spreads` holds the standard deviations


def _estimate_clean_sample(config: AnimationConfig, noisy: Tensor, prediction: Tensor, timestep: int) -> Tensor:
    """Convert a prediction of the noise or the velocity into an estimate of the clean sample."""
    alpha_bar = float(alpha_bar_schedule(config.schedule)[timestep])
    if config.predicts == "noise":
        return (noisy - math.sqrt(1 - alpha_bar) * prediction) / math.sqrt(alpha_bar)
    return math.sqrt(alpha_bar) * noisy - math.sqrt(1 - alpha_bar) * prediction
