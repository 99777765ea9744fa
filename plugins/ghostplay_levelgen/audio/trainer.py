"""The trainer `moments`, which fits the model that scores candidate times in a song as places for notes.

It learns from human-made maps that include their audio. A map is one song with a level for each difficulty.
"""

import logging
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from attrs import frozen
from numpy.typing import NDArray
from scipy.optimize import minimize
from scipy.special import expit, log_expit

import ghostplay
from ghostplay import FileError, Floats, Game, GhostplayError, SupportsReadSong, Trainer, TrainingReport, within
from ghostplay.reading import temporary_folder
from ghostplay_levelgen.audio.decoding import read_recording
from ghostplay_levelgen.audio.grid import fit_grid
from ghostplay_levelgen.audio.onsets import Onsets
from ghostplay_levelgen.audio.placement import FEATURE_COUNT, compute_features, find_candidate_beats, save_model
from ghostplay_levelgen.audio.structure import find_structure

_MATCH_TOLERANCE_S = 0.04  # between a candidate time and a mapper's note


class _Example(NamedTuple):
    """One level's training data: the candidate times between its first note and its last."""

    features: Floats  # (candidates, FEATURE_COUNT): the metre and the sound at each
    has_note: NDArray[np.bool_]  # (candidates,): whether the mapper put a note there
    weight: float  # in the loss; the weights of one song's levels add up to 1


@frozen(kw_only=True)
class MomentsTrainer(Trainer):
    """Learns where in a song mappers put notes."""

    maps: tuple[Path, ...]  # maps with their songs, or folders of such maps
    game: str = "beatsaber"
    penalty: float = within(0.01, 1e-6, 100)  # the strength of the L2 regularisation

    def train(self, folder: Path) -> Iterator[TrainingReport]:
        """Fit the model in one step, and write moments.safetensors. Raise FileError if no map gives any examples."""
        game = ghostplay.component("game", self.game)
        map_paths = [map_path for path in self.maps for map_path in _list_maps(path, game)]
        examples = [example for path in map_paths for example in _read_examples(path, game)]
        if not examples:
            raise FileError(f"{', '.join(map(str, self.maps))}: no map of {self.game} there has its song")
        weights, loss = _fit_regression(examples, self.penalty)
        save_model(folder / "moments.safetensors", weights)
        yield TrainingReport(step=1, steps=1, figures={"loss": loss, "levels": len(examples)})


def _list_maps(path: Path, game: Game) -> list[Path]:
    """Return [path] if the path is one map, or else the entries of that folder.

    A map can itself be a folder. `game.recognise` scores how much a path looks like a map, so the path counts as a map
    unless one of its entries scores higher.
    """
    children = sorted(path.glob("[!.]*"))
    is_map = game.recognise(path) >= max(map(game.recognise, children), default=0)
    return [path] if is_map else children


def _read_examples(path: Path, game: Game) -> Iterator[_Example]:
    """Yield a training example for each playable level of a map.

    A map that cannot be read, or has no usable audio, is left out with a warning. A level is left out if no candidate
    time lies between its first note and its last.
    """
    try:
        # `skipped` holds the reason why a level cannot be played, if there is one.
        levels = [level for level in game.read(path).levels if not level.skipped]
        audio = ghostplay.require_support(game, SupportsReadSong).read_song(path)
        if not audio:
            raise FileError(f"{path}: has no song")
        with temporary_folder() as folder:
            song_path = folder / path.name
            song_path.write_bytes(audio)
            onsets = Onsets.from_recording(read_recording(song_path))
    except GhostplayError as error:
        logging.getLogger("ghostplay").warning("%s; it is left out", error)
        return
    grid = fit_grid(onsets, bpm=None)  # the time of every beat, with the tempo estimated
    beats = find_candidate_beats(onsets, grid)
    features = compute_features(onsets, grid, beats, find_structure(onsets, grid).downbeat)
    times_s = grid.seconds_at(beats)
    for level in levels:
        is_in_level = (times_s > level.first_s - _MATCH_TOLERANCE_S) & (times_s < level.last_s + _MATCH_TOLERANCE_S)
        notes_s = np.array(sorted(level.chords()))  # the keys are the times that have notes
        has_note = notes_s.searchsorted(times_s - _MATCH_TOLERANCE_S) < notes_s.searchsorted(
            times_s + _MATCH_TOLERANCE_S
        )
        if is_in_level.any():
            yield _Example(features[is_in_level], has_note[is_in_level], 1 / len(levels))


def _fit_regression(examples: Sequence[_Example], penalty: float) -> tuple[Floats, float]:
    """Fit a logistic regression, and return its weights and its loss.

    Each level has its own intercept, which absorbs its note density, so easy and hard levels can share the weights.
    """
    counts = [len(example.has_note) for example in examples]
    level_indices = np.arange(len(examples)).repeat(counts)
    features = np.vstack([example.features for example in examples])
    has_note = np.concatenate([example.has_note for example in examples])
    level_weights = [example.weight for example in examples]
    sample_weights = np.divide(level_weights, counts)[level_indices] / sum(level_weights)

    def loss_and_gradient(parameters: Floats) -> tuple[float, Floats]:
        weights, intercepts = np.split(parameters, [FEATURE_COUNT])
        logits = features @ weights + intercepts[level_indices]
        errors = sample_weights * (expit(logits) - has_note)
        loss = penalty * weights @ weights / 2 - sample_weights @ log_expit(np.where(has_note, logits, -logits))
        return float(loss), np.r_[errors @ features + penalty * weights, np.bincount(level_indices, errors)]

    solution = minimize(loss_and_gradient, np.zeros(FEATURE_COUNT + len(examples)), jac=True, method="L-BFGS-B")
    return solution.x[:FEATURE_COUNT], float(solution.fun)
