"""The trainer `moments`."""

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
from ghostplay import (
    FileError,
    Floats,
    Game,
    GhostplayError,
    SupportsReadSong,
    Trainer,
    TrainingReport,
    require_support,
    within,
)
from ghostplay.reading import temporary_folder
from ghostplay_levelgen.audio.decoding import read_recording
from ghostplay_levelgen.audio.form import form_of
from ghostplay_levelgen.audio.grid import fitted_grid
from ghostplay_levelgen.audio.onsets import Onsets
from ghostplay_levelgen.audio.worth import FEATURES, features_of, save_model, slots_of

_WITHIN_S = 0.04


class _Example(NamedTuple):
    """One level: the slots between its first note and its last."""

    features: Floats
    is_taken: NDArray[np.bool_]
    weight: float  # each song counts alike


@frozen(kw_only=True)
class MomentsTrainer(Trainer):
    maps: tuple[Path, ...]  # each with its song; or folders of them
    game: str = "beatsaber"
    penalty: float = within(0.01, 1e-6, 100)  # on the squares of the weights

    def train(self, folder: Path) -> Iterator[TrainingReport]:
        game = ghostplay.component("game", self.game)
        paths = [one for path in self.maps for one in _maps_in(path, game)]
        if not (examples := [one for path in paths for one in _examples(path, game)]):
            raise FileError(f"{', '.join(map(str, self.maps))}: no map of {self.game} there has its song")
        weights, loss = _fitted(examples, self.penalty)
        save_model(folder / "moments.safetensors", weights)
        yield TrainingReport(step=1, steps=1, figures={"loss": loss, "levels": len(examples)})


def _maps_in(path: Path, game: Game) -> list[Path]:
    inner = sorted(path.glob("[!.]*"))
    return [path] if game.recognise(path) >= max(map(game.recognise, inner), default=0) else inner


def _examples(path: Path, game: Game) -> Iterator[_Example]:
    try:
        levels = [level for level in game.read(path).levels if not level.skipped]
        with temporary_folder() as scratch:
            if not (audio := require_support(game, SupportsReadSong).read_song(path)):
                raise FileError(f"{path}: has no song")
            (song := scratch / path.name).write_bytes(audio)
            onsets = Onsets.of(read_recording(song))
    except GhostplayError as error:
        logging.getLogger("ghostplay").warning("%s; it is left out", error)
        return
    slots = slots_of(onsets, grid := fitted_grid(onsets, None))
    features, times_s = features_of(onsets, grid, slots, form_of(onsets, grid).first_bar), grid.seconds_at(slots)
    for level in levels:
        is_within = (times_s > level.first_s - _WITHIN_S) & (times_s < level.last_s + _WITHIN_S)
        notes_s = np.array(sorted(level.chords()))
        is_taken = notes_s.searchsorted(times_s - _WITHIN_S) < notes_s.searchsorted(times_s + _WITHIN_S)
        if is_within.any():
            yield _Example(features[is_within], is_taken[is_within], 1 / len(levels))


def _fitted(examples: Sequence[_Example], penalty: float) -> tuple[Floats, float]:
    """Logistic regression with a constant for each level, so that all difficulties teach one order of the moments."""
    counts = [len(one.is_taken) for one in examples]
    features, levels = np.vstack([one.features for one in examples]), np.arange(len(examples)).repeat(counts)
    is_taken = np.concatenate([one.is_taken for one in examples])
    shares = np.divide([one.weight for one in examples], counts)[levels] / sum(one.weight for one in examples)

    def loss(values: Floats) -> tuple[float, Floats]:
        weights, constants = np.split(values, [FEATURES])
        odds = features @ weights + constants[levels]
        errors = shares * (expit(odds) - is_taken)
        value = penalty * weights @ weights / 2 - shares @ log_expit(np.where(is_taken, odds, -odds))
        return float(value), np.r_[errors @ features + penalty * weights, np.bincount(levels, errors)]

    found = minimize(loss, np.zeros(FEATURES + len(examples)), jac=True, method="L-BFGS-B")
    return found.x[:FEATURES], float(found.fun)
