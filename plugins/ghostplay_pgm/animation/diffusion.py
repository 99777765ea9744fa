"""Adding noise to train, and taking it away to sample: DDPM (Ho et al., 2020) and DDIM (Song et al., 2021)."""

import functools
import itertools
import math
from collections.abc import Callable

import numpy as np
import torch
from attrs import field, frozen, validators
from torch import Tensor

from ghostplay import within
from ghostplay_pgm.animation.network import Network
from ghostplay_pgm.animation.window import Window
from ghostplay_pgm.design import AnimationConfig

STEPS = 1000

Guess = Callable[[Tensor, int], Tensor]  # from noisy values and their step, to the clean values


@frozen(kw_only=True)
class Sampling:
    sampler: str = field(default="ddim", validator=validators.in_(("ddim", "ddpm")))
    steps: int = within(12, 1, STEPS)  # of the first pass
    fine_steps: int = within(3, 1, STEPS)  # of the second
    guidance: float = within(2.0, 0, 20)  # how hard the actions pull: 1 as trained, 0 not at all


@functools.cache
def signal_shares(schedule: str) -> Tensor:
    """(STEPS + 1,): the share of the variance that is still signal after each number of steps."""
    if schedule == "linear":
        return torch.cat([torch.ones(1), (1 - torch.linspace(1e-4, 0.02, STEPS)).cumprod(0)])
    return torch.linspace(0, math.pi / 2, STEPS + 1).cos().square().clamp(min=1e-5)


def loss_of(network: Network, window: Window) -> Tensor:
    """The mean squared error on what is masked."""
    design, given, device = network.design, network.given(window), window.states.device
    is_masked = given.slack > 0
    clean = (network.standard(window.states) - given.curve) / torch.where(is_masked, given.slack, 1)
    if design.objective == "reconstruction":
        found, wanted = network(torch.zeros_like(clean), clean.new_zeros(len(clean)), given), clean
    else:
        steps, noise = torch.randint(1, STEPS + 1, (len(clean),)), torch.randn_like(clean)
        shares = signal_shares(design.schedule)[steps, None, None].to(device)
        found = network(shares.sqrt() * clean + (1 - shares).sqrt() * noise, steps.to(device) / STEPS, given)
        wanted = noise if design.predicts == "noise" else shares.sqrt() * noise - (1 - shares).sqrt() * clean
    loss: Tensor = ((found - wanted).square() * is_masked).sum() / is_masked.sum().clamp(min=1)
    return loss


def denoised(guess: Guess, draw: Callable[[], Tensor], schedule: str, steps: int, sampler: str) -> Tensor:
    """From pure noise, in so many even steps. DDPM draws new noise at each, and DDIM none."""
    shares, values = signal_shares(schedule).tolist(), draw()
    for step, next_step in itertools.pairwise(np.linspace(STEPS, 0, steps + 1).round().astype(int).tolist()):
        share, next_share, clean = shares[step], shares[next_step], guess(values, step)
        noise = (values - math.sqrt(share) * clean) / math.sqrt(1 - share)
        fresh = (1 - next_share) / (1 - share) * (1 - share / next_share) if sampler == "ddpm" else 0.0
        values = math.sqrt(next_share) * clean + math.sqrt(max(1 - next_share - fresh, 0)) * noise
        values = values + math.sqrt(fresh) * draw() if fresh else values
    return values


def filled(network: Network, window: Window, sampling: Sampling, steps: int, rng: np.random.Generator) -> Tensor:
    """The window's states, with those that were not known drawn."""
    design, size = network.design, len(window.states)
    is_guided = sampling.guidance != 1 and bool(window.actors.any()) and design.objective == "diffusion"
    given = network.given(Window.join([window, window.unprompted()]) if is_guided else window)

    def guess(noisy: Tensor, step: int) -> Tensor:
        both = noisy.repeat(1 + is_guided, 1, 1)
        found = network(both, both.new_full((len(both),), step / STEPS), given)
        return _clean(
            design, noisy, torch.lerp(found[size:], found[:size], sampling.guidance) if is_guided else found, step
        )

    def draw() -> Tensor:
        return torch.as_tensor(rng.standard_normal(window.states.shape, np.float32), device=window.states.device)

    if design.objective == "reconstruction":
        departures = network(torch.zeros_like(window.states), window.states.new_zeros(size), given)
    else:
        departures = denoised(guess, draw, design.schedule, steps, sampling.sampler)
    states: Tensor = (given.curve[:size] + given.slack[:size] * departures) * network.spreads + network.means
    return states


def _clean(design: AnimationConfig, noisy: Tensor, found: Tensor, step: int) -> Tensor:
    share = float(signal_shares(design.schedule)[step])
    if design.predicts == "noise":
        return (noisy - math.sqrt(1 - share) * found) / math.sqrt(share)
    return math.sqrt(share) * noisy - math.sqrt(1 - share) * found
