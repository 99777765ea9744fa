"""Training the generator (equations 4, 7 and 8)."""

import math
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import torch
from attrs import field, frozen, validators
from torch import Tensor

from ghostplay import (
    ConfigError,
    Dataset,
    FileError,
    Play,
    SupportsRecipe,
    Trainer,
    TrainingData,
    TrainingReport,
    within,
)
from ghostplay_ccm.network.autoencoder import gumbel_noise, jensen_shannon, sample
from ghostplay_ccm.network.model import Model
from ghostplay_ccm.segments import segments_of
from ghostplay_ccm.storage import load_network
from ghostplay_ccm.training.batches import Batch, Batcher, People
from ghostplay_ccm.training.loop import WEIGHTS_NAME, Objective, optimise
from ghostplay_ccm.training.losses import miss_m, pose_error, spreads_of
from ghostplay_ccm.training.schedule import Schedule

_TEST_SIZES = [8] * 64
_OUTCOMES_HIDDEN = 0.2  # of the batches, so that it also plays from exemplars that have none


@frozen(kw_only=True)
class CcmTrainer(Schedule, Trainer, SupportsRecipe):
    """The defaults are the paper's; docs/training.md says what each of the others is for."""

    most_exemplars: int = within(5, 0, 64)
    moments_per_player: int = within(1, 1, 1e6)
    human_share: float | None = field(default=None, validator=validators.optional([validators.ge(0), validators.le(1)]))
    match_weight: float = within(1e-4, 0, 1e3)
    play_weight: float = within(0.0, 0, 1e3)
    place_weight: float = within(1.0, 0, 1e3)
    roll_weight: float = within(1.0, 0, 1e3)
    history_noise: float = within(0.0, 0, 10)
    own_history_share: float = within(0.0, 0, 1)
    own_history_chunks: int = within(1, 1, 100)
    head_weight: float = within(1.0, 0, 1e3)
    outcome_weight: float = within(0.0, 0, 1e3)
    spread_weight: float = within(0.0, 0, 1e3)
    busy_bias: float = within(0.0, 0, 10)
    start_from: Path | None = None

    def train(self, folder: Path) -> Iterator[TrainingReport]:
        return optimise(lambda: Matching(self), self, folder)

    def recipe(self, folder: Path) -> Mapping[str, Any]:
        return {"generator": "ccm", "settings": {"ccm": {"weights": folder / WEIGHTS_NAME}}}


class Matching(Objective):
    network: Model

    def __init__(self, settings: CcmTrainer) -> None:
        super().__init__()
        dataset = Dataset.open(settings.dataset)
        self.settings, self.network = settings, Model(dataset.streams, settings.design)
        if settings.start_from:
            self._take_weights(settings.start_from)
        self.people = People(dataset.plays("train"), settings.human_share)
        if not self.people:
            raise FileError(f"{settings.dataset}: has no plays in its train split")
        self.held_out = {
            name: People((play for play in dataset.plays("held-out") if play.synthetic == is_synthetic), None)
            for name, is_synthetic in (("human", False), ("synthetic", True))
        }

    def facts(self, folder: Path) -> Mapping[str, Any]:
        """Record the training data, with that of any earlier weights. If theirs is not known, none is recorded."""
        record = Dataset.open(self.settings.dataset).training_data()
        for path in self.settings.start_from, folder / WEIGHTS_NAME:
            if path and path.exists():
                if (earlier := TrainingData.read(path)) is None:
                    return {}
                record |= earlier
        return record.facts()

    def _take_weights(self, path: Path) -> None:
        earlier = load_network(path, Model)
        if (earlier.design, earlier.streams) != (self.network.design, self.network.streams):
            raise FileError(f"{path}: was trained with another design, or for another game, than this run's")
        self.network.load_state_dict(earlier.state_dict())

    def forward(self, rng: np.random.Generator) -> dict[str, Tensor]:
        settings, model, now = self.settings, self.network, self.network.design.history
        sizes = np.diff([*range(0, settings.batch, settings.moments_per_player), settings.batch]).tolist()
        batch = self._batcher(settings.busy_bias).draw(self.people, sizes, rng)
        is_hidden = model.design.shows_outcomes and rng.random() < _OUTCOMES_HIDDEN
        styles = model.styles(batch.exemplars, batch.outcomes * (math.nan if is_hidden else 1))[batch.belongs]
        sight, chunks = batch.moments.sight, batch.moments.poses[:, now:]
        predicted = model.game(self._history(batch, styles, rng), sight, styles, batch.belongs >= 0)
        encoded = model.encoder(chunks)
        figures = {
            "reconstruction": self._error(model.decoder(self._drawn(encoded, rng)), chunks),
            "match": jensen_shannon(encoded, predicted).mean(),
        }
        loss = figures["reconstruction"] + settings.match_weight * figures["match"]
        weights = {"play": settings.play_weight, "outcome": settings.outcome_weight, "spread": settings.spread_weight}
        if any(weights.values()):
            played = model.decoder(self._drawn(predicted, rng))
            losses: dict[str, Callable[[], Tensor]] = {
                "play": lambda: self._error(played, chunks),
                "outcome": lambda: miss_m(played, chunks, sight, model.design),
                "spread": lambda: self._error(spreads_of(played), spreads_of(chunks)),
            }
            figures |= {name: losses[name]() for name, weight in weights.items() if weight}
            loss = loss + sum(weight * figures[name] for name, weight in weights.items() if weight)
        return {"loss": loss, **figures}

    @torch.no_grad()
    def test(self) -> dict[str, float]:
        """The error of the likeliest motion, on the same held-out moments each time."""
        model, now, figures = self.network, self.network.design.history, {}
        for name, people in self.held_out.items():
            if people:
                batch = self._batcher(0).draw(people, _TEST_SIZES, np.random.default_rng(0))
                styles, (sight, poses) = model.styles(batch.exemplars, batch.outcomes)[batch.belongs], batch.moments
                logits = model.game(poses[:, : now + 1], sight, styles, batch.belongs >= 0)
                likeliest = model.decoder(sample(logits, torch.zeros_like(logits)))
                figures[f"held-out {name}"] = self._error(likeliest, poses[:, now:]).item()
        return figures

    def _batcher(self, busy_bias: float) -> Batcher:
        most = self.settings.most_exemplars
        return Batcher(design=self.network.design, device=self.device, most_exemplars=most, busy_bias=busy_bias)

    def _error(self, chunks: Tensor, truth: Tensor) -> Tensor:
        settings = self.settings
        return pose_error(chunks, truth, settings.place_weight, settings.head_weight, settings.roll_weight)

    def _drawn(self, logits: Tensor, rng: np.random.Generator) -> Tensor:
        return sample(logits, gumbel_noise(logits.shape, rng, self.device))

    @torch.no_grad()
    def _history(self, batch: Batch, styles: Tensor, rng: np.random.Generator) -> Tensor:
        """A model that has only met true histories drifts once it meets its own."""
        history = batch.moments.poses[:, : self.network.design.history + 1].clone()
        if own := round(self.settings.own_history_share * len(batch.picks)):
            reached = self._reached(batch, own, styles, rng)
            history[: len(reached)] = reached
        offsets = rng.standard_normal((len(history), 1, 3, 9)) * rng.uniform(0, 1, (len(history), 1, 1, 1))
        return history + history.new_tensor(self.settings.history_noise * offsets)

    def _reached(self, batch: Batch, people: int, styles: Tensor, rng: np.random.Generator) -> Tensor:
        """The histories that the model itself makes for the first people's moments, starting some chunks earlier."""
        model, design = self.network, self.network.design
        beat = math.lcm(design.stride, Play.LOOK_FRAMES)
        back = design.played * design.stride // beat * beat  # both a look and a keyframe
        if back < design.history * design.stride:
            raise ConfigError("own_history_share needs a longer design.played")
        history, end = None, back // design.stride
        for early in range(1 + rng.integers(self.settings.own_history_chunks), 0, -1):
            looks_back = early * back // Play.LOOK_FRAMES
            picks = [(play, (looks - looks_back).clip(min=0)) for play, looks in batch.picks[:people]]
            sight, poses = segments_of(picks, design, self.device)
            history = poses[:, : design.history + 1] if history is None else history
            with torch.autocast(self.device.type, torch.bfloat16, self.settings.bfloat16, cache_enabled=False):
                logits = model.game(history, sight, styles[: len(poses)], batch.belongs[: len(poses)] >= 0)
                history = model.decoder(self._drawn(logits, rng))[:, end - design.history : end + 1]
        assert history is not None
        return history
