"""Supervised training of the defence network, which animates how the opponent in a sword duel blocks.

The data is a list of takes: continuous recordings of a defender's poses and an attacker's sword. They come from motion
capture, or from sparring, in which a hand-written defence faces simulated players. The network has `width` hidden units
per layer, and one set of weights at each point of a 3D `grid` over the position of the attacker's sword tip.
"""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import torch
from attrs import field, frozen

from ghostplay import ConfigError, SupportsRecipe, Trainer, TrainingReport, save_weights, within
from ghostplay.learning import descend
from ghostplay_duel.defence import KIND, load_defence
from ghostplay_duel.skeleton import POINTS
from ghostplay_duel.tables import NETWORK_STEP_S
from ghostplay_duel.training.metrics import summarise_takes, validate
from ghostplay_duel.training.model import DefenceModel
from ghostplay_duel.training.retargeting import Recording, load_take
from ghostplay_duel.training.takes import Take, generate_takes

_WEIGHTS_NAME = "defence.safetensors"
_MIN_TRAINING_S = 5.0
_MAX_GRID_POINTS = 8  # along one axis
_DEFAULT_SPARRING_MINUTES = 60


@frozen(kw_only=True)
class DefenceTrainer(Trainer, SupportsRecipe):
    """Learns to predict a defender's next pose from its last pose and the attacker's sword."""

    recordings: tuple[Recording, ...] = ()  # motion capture, as BVH files
    joints: Mapping[str, str] = field(factory=dict)  # their names for our joints, where those are not the usual ones
    sparring_minutes: float | None = None  # of synthetic data; by default 60, or 0 if there are recordings
    grid: tuple[int, ...] = (4, 4, 2)  # points along x, y and z; [1, 1, 1] gives a plain network
    width: int = within(55, 2, 2048)
    batch: int = within(128, 1, 100_000)
    steps: int = within(20_000, 1, 1e9)
    learning_rate: float = within(0.002, 0, 1)
    weight_decay: float = within(0.05, 0, 10)
    noise: float = within(0.3, 0, 10)  # on the input pose, in standard deviations
    held_out_share: float = within(0.2, 0, 0.9)  # the fraction of the data, from its end, that is used for validation
    report_every: int = within(2500, 1, 1e9)
    seed: int = within(0, 0, 2**32)

    def __attrs_post_init__(self) -> None:
        if len(self.grid) != 3 or not all(1 <= count <= _MAX_GRID_POINTS for count in self.grid):
            raise ValueError(f"'grid' must be three numbers from 1 to {_MAX_GRID_POINTS}")
        if unknown_joints := self.joints.keys() - POINTS:
            raise ValueError(f"'joints' must have keys among {', '.join(POINTS)}; not {min(unknown_joints)!r}")
        if not 0 <= (self.sparring_minutes or 0) <= 600:
            raise ValueError("'sparring_minutes' must be from 0 to 600")

    def train(self, folder: Path) -> Iterator[TrainingReport]:
        """Train with AdamW. Every `report_every` steps, save the weights in `folder`, validate and yield a report."""
        minutes = self.sparring_minutes
        if minutes is None:
            minutes = 0 if self.recordings else _DEFAULT_SPARRING_MINUTES
        training_takes, validation_takes = self._load_takes(minutes)
        model = DefenceModel(training_takes, self.grid, self.width, self.seed)
        optimiser = torch.optim.AdamW(
            model.parameters(), self.learning_rate, weight_decay=self.weight_decay, fused=True
        )
        # The training loop, which yields (step, loss) every `report_every` steps.
        reports = descend(
            folder,
            model,
            optimiser,
            lambda rng: model.loss(self.batch, self.noise, rng),
            steps=self.steps,
            report_every=self.report_every,
            seed=self.seed,
        )
        path = folder / _WEIGHTS_NAME
        for step, loss in reports:
            save_weights(path, model.export_arrays(), KIND, recordings=len(self.recordings), sparring_minutes=minutes)
            errors = validate(load_defence(path), validation_takes) if validation_takes else {}
            figures = {"loss": loss, **errors, **summarise_takes(training_takes)}
            yield TrainingReport(step=step, steps=self.steps, figures=figures)

    def recipe(self, folder: Path) -> Mapping[str, Any]:
        """Return the config that makes the duel's simulator, `rules`, load the weights trained in `folder`."""
        return {"settings": {"rules": {"weights": folder / _WEIGHTS_NAME}}}

    def _load_takes(self, sparring_minutes: float) -> tuple[list[Take], list[Take]]:
        """Return the training and the validation takes. Recorded and sparring takes are split separately.

        Raises:
            ConfigError: There is too little training data.
        """
        recorded = [load_take(recording, self.joints) for recording in self.recordings]
        synthetic = list(generate_takes(sparring_minutes, self.seed))
        splits = [*_split_takes(recorded, self.held_out_share), *_split_takes(synthetic, self.held_out_share)]
        training_takes = [take for take, _ in splits if len(take.poses) > 1]
        validation_takes = [take for _, take in splits if len(take.poses) > 1]
        training_s = NETWORK_STEP_S * sum(len(take.poses) for take in training_takes)
        if training_s < _MIN_TRAINING_S:
            raise ConfigError(
                f"too little to train on: {training_s:.1f} s of the {_MIN_TRAINING_S:g} s needed; "
                "give more settings.recordings or settings.sparring_minutes"
            )
        return training_takes, validation_takes


def _split_takes(takes: Sequence[Take], validation_fraction: float) -> Iterator[tuple[Take, Take]]:
    """Yield each take's training part and validation part, either of which may be empty.

    The takes are laid end to end and cut once, so that the last `validation_fraction` of all poses is for validation.
    """
    poses_before_cut = round((1 - validation_fraction) * sum(len(take.poses) for take in takes))
    for take in takes:
        yield take[:poses_before_cut], take[poses_before_cut:]
        poses_before_cut = max(poses_before_cut - len(take.poses), 0)
