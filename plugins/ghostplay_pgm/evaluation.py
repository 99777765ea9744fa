"""The paper's four inference tasks (section 5), on held-out plays."""

import itertools
from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np
import torch
from attrs import evolve
from torch import Tensor

from ghostplay import ConfigError, Floats
from ghostplay.learning import on_one_thread
from ghostplay_pgm.animation.diffusion import Sampling, filled
from ghostplay_pgm.animation.network import Network
from ghostplay_pgm.animation.window import STRIDE, Window
from ghostplay_pgm.captioned_play import load_captioned_plays
from ghostplay_pgm.captioning import AnyPath
from ghostplay_pgm.cast import PART_NUMBERS, PLAYER, Cast
from ghostplay_pgm.storage import WORDS_NAME, load_network, load_reader, network_for, shipped
from ghostplay_pgm.training.batches import Batches, BatchMix

_MISSING, _BATCH = 8, 100
_AS_TRAINED = Sampling(guidance=1.0, steps=20)
_PROPERTIES = {"position": slice(0, 3), "rotation": slice(3, PART_NUMBERS)}

Distances = dict[str, dict[str, dict[str, float]]]


def distances(
    captions: AnyPath,
    models: Mapping[str, AnyPath | None],
    *,
    human: bool = False,
    held_out_share: float = 0.1,
    windows: int = 1000,
    seed: int = 0,
) -> Distances:
    """Measure animation models beside interpolation. Return the figures by task, by model and by name.

    The figures are the mean L2 distance from the true states, and the Fréchet distance between the true sequences of
    a property and the generated ones. Each is given for positions, in metres, and for rotations, as two unit axes.

    Args:
        captions: A folder from `caption`.
        models: Folders from the trainer `pgm`, by a name for each; None is the shipped one.
        human: Take people's plays, and not simulated ones.
        held_out_share: The training's own, so that the same maps are meant.
        windows: How many stretches are drawn from those plays.
        seed: From 0.

    Raises:
        GhostplayError: A file cannot be read, a model is another game's, or no such play is held out.
    """
    takes = [
        one
        for one in load_captioned_plays(Path(captions))
        if one.is_held_out(held_out_share) and one.is_synthetic != human
    ]
    folders = {name: Path(one) if one else shipped(takes[0].game, "a model") for name, one in models.items() if takes}
    networks = {name: network_for(folder, takes[0].game) for name, folder in folders.items()}
    frames = min((one.design.frames for one in networks.values()), default=0)
    if not (networks and (takes := [one for one in takes if len(one) > frames * STRIDE])):
        raise ConfigError(f"{captions}: holds no such play that is held out, or no model was named")
    cast, rng = next(iter(networks.values())).cast, np.random.default_rng(seed)
    batches = Batches(takes, cast, frames, BatchMix(fine=0, cued=0, all_actions=1))
    whole, rows = batches.draw(windows, rng)
    codes = {name: _codes(folder, batches)[rows] for name, folder in folders.items()}
    found: Distances = {}
    for task, window in _tasks(whole, cast):
        guesses = {name: _guessed(one, evolve(window, codes=codes[name]), rng) for name, one in networks.items()}
        guesses["interpolation"] = _interpolated(window)
        found[task] = {name: _figures(window, guess) for name, guess in guesses.items()}
    return found


def _codes(folder: Path, batches: Batches) -> Tensor:
    """From the facts where the model was trained on those, and else from the words."""
    if not (folder / WORDS_NAME).exists() or (reader := load_reader(folder)).facts:
        return torch.from_numpy(load_network(folder).cast.codes([*(one.facts for one in batches.actions), {}]))
    return torch.tensor(np.array([one.code for one in reader.read([*(one.text for one in batches.actions), "."])]))


def _tasks(whole: Window, cast: Cast) -> Iterator[tuple[str, Window]]:
    first, gap = torch.zeros_like(whole.is_known), torch.ones_like(whole.is_known)
    first[:, 0], gap[:, (start := (first.shape[1] - _MISSING) // 2) : start + _MISSING] = True, False
    yield "action-conditioned prediction", evolve(whole, is_known=first)
    yield "unconditioned prediction", evolve(whole.unprompted(), is_known=first)
    if len(cast.actors) > 1:
        known, actors = first.clone(), whole.actors * (torch.arange(len(cast.actors)) == 0)
        known[..., cast.properties_of(PLAYER)] = True
        yield "opponent modelling", evolve(whole.unprompted(), is_known=known, actors=actors)
    yield "completion", evolve(whole.unprompted(), is_known=gap)


def _guessed(network: Network, window: Window, rng: np.random.Generator) -> Floats:
    with on_one_thread():
        pieces = (window[start : start + _BATCH] for start in range(0, len(window.states), _BATCH))
        return torch.cat([filled(network, one, _AS_TRAINED, _AS_TRAINED.steps, rng) for one in pieces]).numpy()


def _interpolated(window: Window) -> Floats:
    """Straight between known states, and still after the last."""
    states, frames = window.states.numpy().copy(), np.arange(window.states.shape[1])
    for row, number in itertools.product(range(len(states)), range(states.shape[2])):
        is_known = window.is_known[0, :, 2 * (number // PART_NUMBERS)].numpy()
        states[row, :, number] = np.interp(frames, frames[is_known], states[row, is_known, number])
    return states


def _figures(window: Window, guess: Floats) -> dict[str, float]:
    truth, is_masked, figures = window.states.numpy(), ~window.is_known[0, :, ::2].numpy(), {}
    truth, guess = (one.reshape(*one.shape[:2], -1, PART_NUMBERS).astype(float) for one in (truth, guess))
    for name, numbers in _PROPERTIES.items():
        parts = np.flatnonzero(is_masked.any(0))
        pairs = [[one[:, is_masked[:, part], part, numbers] for one in (truth, guess)] for part in parts]
        figures[f"{name} L2"] = float(np.mean([np.linalg.norm(a - b, axis=-1).mean() for a, b in pairs]))
        figures[f"{name} FD"] = float(
            np.mean([frechet(a.reshape(len(a), -1), b.reshape(len(b), -1)) for a, b in pairs])
        )
    return figures


def frechet(one: Floats, other: Floats) -> float:
    """The squared Fréchet distance between the Gaussians that fit two samples, each (rows, numbers)."""
    first, second = np.atleast_2d(np.cov(one.T)), np.atleast_2d(np.cov(other.T))
    shared = np.sqrt(np.linalg.eigvals(first @ second).real.clip(min=0)).sum()
    return float(np.square(one.mean(0) - other.mean(0)).sum() + first.trace() + second.trace() - 2 * shared)
