"""Evaluates animation (motion diffusion) models by the four inference tasks of Menapace et al. (2024, section 5).

Each task masks some of the motion in a short window of a held-out play (a recorded performance of a level), and
compares what a model fills in with the ground truth. A frame's state vector has a position and a rotation for each part
(the head and both hands) of each actor (the player or an opponent). A model can also be told the actions in a window:
the moves, such as swings, each of which has a caption.
"""

import itertools
from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np
import torch
from attrs import evolve
from torch import Tensor

from ghostplay import ConfigError, Floats
from ghostplay.learning import on_one_thread
from ghostplay_pgm.animation.diffusion import SamplerConfig, inpaint
from ghostplay_pgm.animation.model import AnimationModel
from ghostplay_pgm.animation.window import COARSE_STRIDE, WindowBatch
from ghostplay_pgm.captioned_play import load_captioned_plays
from ghostplay_pgm.layout import FEATURES_PER_PART, PLAYER, PROPERTIES_PER_PART, StateLayout
from ghostplay_pgm.simulation import AnyPath
from ghostplay_pgm.storage import PARSER_FILE, find_shipped_weights, load_model, load_model_for_game, load_parser
from ghostplay_pgm.training.batches import BatchMix, WindowSampler

_GAP_FRAMES = 8  # masked in the completion task
_BATCH_SIZE = 100
_SAMPLER = SamplerConfig(guidance=1.0, steps=20)
_FEATURE_SLICES = {"position": slice(0, 3), "rotation": slice(3, FEATURES_PER_PART)}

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
    """Compare animation models, and linear interpolation as a baseline, on held-out plays.

    The metrics are the mean L2 distance from the true states, and the Fréchet distance (FD) between the true and the
    generated sequences. Each is given for positions, in metres, and for rotations, as two unit axes.

    Args:
        captions: A folder of captioned plays, from `ghostplay captions`.
        models: Folders from the `pgm` trainer, each under a name of your choice. None is the pretrained model.
        human: Use human plays instead of simulated ones.
        held_out_share: The fraction of the maps that is held out. Give the value that was used in training.
        windows: The number of windows to sample from the held-out plays.
        seed: The random seed, 0 or more.

    Returns:
        The values, indexed as `result[task][model][metric]`.

    Raises:
        GhostplayError: A file cannot be read, a model is for another game, or no suitable play is held out.
    """
    nothing_to_evaluate = f"{captions}: has no suitable held-out play, or no model was given"
    plays = [
        play
        for play in load_captioned_plays(Path(captions))
        if play.is_held_out(held_out_share) and play.is_synthetic != human
    ]
    if not (plays and models):
        raise ConfigError(nothing_to_evaluate)
    game = plays[0].game
    folders = {name: Path(path) if path else find_shipped_weights(game, "a model") for name, path in models.items()}
    loaded = {name: load_model_for_game(folder, game) for name, folder in folders.items()}
    frame_count = min(model.config.frames for model in loaded.values())
    plays = [play for play in plays if len(play) > frame_count * COARSE_STRIDE]
    if not plays:
        raise ConfigError(nothing_to_evaluate)

    layout = next(iter(loaded.values())).layout
    rng = np.random.default_rng(seed)
    # Every window takes every COARSE_STRIDE-th frame, and is given all its actions but no features of the level.
    sampler = WindowSampler(plays, layout, frame_count, BatchMix(fine=0, cued=0, all_actions=1))
    unmasked, action_indices = sampler.sample(windows, rng)
    codes = {name: _encode_actions(folder, sampler)[action_indices] for name, folder in folders.items()}
    results: Distances = {}
    for task, batch in _make_tasks(unmasked, layout):
        predictions = {name: _predict(model, evolve(batch, codes=codes[name]), rng) for name, model in loaded.items()}
        predictions["interpolation"] = _interpolate(batch)
        results[task] = {name: _compute_metrics(batch, prediction) for name, prediction in predictions.items()}
    return results


def _encode_actions(folder: Path, sampler: WindowSampler) -> Tensor:
    """Return the vectors that describe the sampler's actions to the model in `folder`, and a last one for padding.

    Usually a vector is the multi-hot encoding of an action's labels (its `facts`, such as hand=left). A model that was
    trained jointly with a text model, whose `fact_values` is then None, gets that text model's output for the caption.
    """
    parser = load_parser(folder) if (folder / PARSER_FILE).exists() else None
    if parser is None or parser.fact_values:
        facts = [action.facts for action in sampler.actions]
        return torch.from_numpy(load_model(folder).layout.encode_facts([*facts, {}]))
    texts = [action.text for action in sampler.actions]
    return torch.tensor(np.array([instruction.code for instruction in parser.parse([*texts, "."])]))


def _make_tasks(batch: WindowBatch, layout: StateLayout) -> Iterator[tuple[str, WindowBatch]]:
    """Yield each task's name, with the batch masked for that task.

    The two prediction tasks give only the first frame, with and without the actions. Opponent modelling gives the first
    frame and all of the player's motion and actions, and is left out if there is no opponent. Completion gives all but
    a gap in the middle, and no actions.
    """
    first_frame_only = torch.zeros_like(batch.is_known)
    first_frame_only[:, 0] = True
    yield "action-conditioned prediction", evolve(batch, is_known=first_frame_only)
    yield "unconditioned prediction", evolve(batch.without_actions(), is_known=first_frame_only)

    if len(layout.actors) > 1:
        player_known = first_frame_only.clone()
        player_known[..., layout.property_slice(PLAYER)] = True
        # `actors` is one-hot for each action, with the player first. A row of zeros hides an action.
        player_actions = batch.actors * (torch.arange(len(layout.actors)) == 0)
        yield "opponent modelling", evolve(batch.without_actions(), is_known=player_known, actors=player_actions)

    all_but_gap = torch.ones_like(batch.is_known)
    gap_start = (all_but_gap.shape[1] - _GAP_FRAMES) // 2
    all_but_gap[:, gap_start : gap_start + _GAP_FRAMES] = False
    yield "completion", evolve(batch.without_actions(), is_known=all_but_gap)


def _predict(model: AnimationModel, batch: WindowBatch, rng: np.random.Generator) -> Floats:
    """Fill in the masked states with a model, in minibatches."""
    with on_one_thread():
        minibatches = (batch[start : start + _BATCH_SIZE] for start in range(0, len(batch.states), _BATCH_SIZE))
        outputs = [inpaint(model, minibatch, _SAMPLER, _SAMPLER.steps, rng) for minibatch in minibatches]
        return torch.cat(outputs).numpy()


def _interpolate(batch: WindowBatch) -> Floats:
    """Fill in the masked states by linear interpolation, holding the last known value."""
    states = batch.states.numpy().copy()
    frames = np.arange(states.shape[1])
    for window, feature in itertools.product(range(len(states)), range(states.shape[2])):
        # All windows share one mask, in which a part's rotation is known whenever its position is.
        is_known = batch.is_known[0, :, PROPERTIES_PER_PART * (feature // FEATURES_PER_PART)].numpy()
        states[window, :, feature] = np.interp(frames, frames[is_known], states[window, is_known, feature])
    return states


def _compute_metrics(batch: WindowBatch, prediction: Floats) -> dict[str, float]:
    """Return the L2 and Fréchet distances on the masked frames, averaged over the masked heads and hands."""
    by_part = (*prediction.shape[:2], -1, FEATURES_PER_PART)
    truth = batch.states.numpy().reshape(by_part).astype(float)
    prediction = prediction.reshape(by_part).astype(float)
    is_masked = ~batch.is_known[0, :, ::PROPERTIES_PER_PART].numpy()  # (frames, parts), the same in every window
    metrics = {}
    for name, features in _FEATURE_SLICES.items():
        l2_distances = []
        frechet_distances = []
        for part in np.flatnonzero(is_masked.any(0)):
            expected = truth[:, is_masked[:, part], part, features]
            actual = prediction[:, is_masked[:, part], part, features]
            l2_distances.append(np.linalg.norm(expected - actual, axis=-1).mean())
            frechet_distances.append(frechet_distance(expected.reshape(len(truth), -1), actual.reshape(len(truth), -1)))
        metrics[f"{name} L2"] = float(np.mean(l2_distances))
        metrics[f"{name} FD"] = float(np.mean(frechet_distances))
    return metrics


def frechet_distance(first: Floats, second: Floats) -> float:
    """Return the squared Fréchet distance between Gaussians fitted to two samples, each (observations, features)."""
    first_cov = np.atleast_2d(np.cov(first.T))
    second_cov = np.atleast_2d(np.cov(second.T))
    trace_of_sqrt = np.sqrt(np.linalg.eigvals(first_cov @ second_cov).real.clip(min=0)).sum()
    mean_term = np.square(first.mean(0) - second.mean(0)).sum()
    return float(mean_term + first_cov.trace() + second_cov.trace() - 2 * trace_of_sqrt)
