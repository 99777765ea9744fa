"""The trainer `gestures`, which fits a network that recognises swing directions, and tests it on held-out people.

A play is one replay (a recording of a person playing a level) with its labels. A strike is a successful hit on a note,
and its `heading` is the swing's direction in radians. A gesture is a swing as the network recognises it.
"""

import logging
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import torch
from attrs import frozen
from torch.nn import functional

from ghostplay._config.options import factory_for
from ghostplay._datasets.splits import is_held_out_by_hash, player_key
from ghostplay._gestures import network
from ghostplay._gestures.network import NONE, PROGRESS
from ghostplay._gestures.recogniser import GestureRecogniser
from ghostplay._gestures.training.batches import WindowSampler
from ghostplay._gestures.training.labels import LabelledPlay, classify_headings
from ghostplay._roles.capability import require_support
from ghostplay._roles.replays import SupportsReadReplay
from ghostplay._roles.trainer import Trainer, TrainingReport
from ghostplay._types.action import DIRECTIONS
from ghostplay._util.errors import ConfigError, FileError, GhostplayError
from ghostplay._util.files import walk_files
from ghostplay._util.learning import arrays_of, descend
from ghostplay._util.settings import within
from ghostplay._util.weights import save_weights

_FILE_NAME = "gestures.safetensors"
_MIN_STRIKES = 100
_PROGRESS_LOSS_WEIGHT = 5.0

log = logging.getLogger("ghostplay")


@frozen(kw_only=True)
class GestureTrainer(Trainer):
    """Learns the eight directions of a swing from the strikes in replays."""

    replays: tuple[Path, ...] = ()  # replay files, or folders of them
    game: str | None = None  # by default, detected from the replays
    channels: int = within(100, 2, 1024)  # the width of the hidden layers
    batch: int = within(512, 1, 100_000)  # the batch size
    steps: int = within(20_000, 1, 1e9)
    learning_rate: float = within(0.003, 0, 1)
    weight_decay: float = within(0.05, 0, 10)
    held_out_share: float = within(0.3, 0, 0.9)  # the fraction of the people; each anonymous replay counts as one
    report_every: int = within(5000, 1, 1e9)  # steps between reports and checkpoints
    seed: int = within(0, 0, 2**32)

    def train(self, folder: Path) -> Iterator[TrainingReport]:
        """Train, and every `report_every` steps save gestures.safetensors and yield the loss and held-out scores.

        Raise FileError if the people who are not held out have fewer than _MIN_STRIKES strikes between them.
        """
        plays: list[LabelledPlay] = []
        held_out: list[LabelledPlay] = []
        for play in self._read_plays():
            is_held_out = is_held_out_by_hash(player_key(play.person), self.held_out_share)
            (held_out if is_held_out else plays).append(play)
        strike_count = sum(len(play.strikes) for play in plays)
        if strike_count < _MIN_STRIKES:
            hint = "; set held_out_share to 0 to use the held-out people too" if held_out else ""
            raise FileError(
                f"{', '.join(map(str, self.replays))}: too few good strikes to train on: "
                f"{strike_count} of {_MIN_STRIKES} needed{hint}"
            )
        metadata = {"plays": len(plays), "strikes": strike_count, "held_out": [play.digest for play in held_out]}
        sampler = WindowSampler.from_plays(plays)  # draws short, augmented stretches of one hand's motion
        weights = _initialise_weights(self.channels, self.seed)

        def compute_loss(rng: np.random.Generator) -> torch.Tensor:
            """Return a random batch's cross-entropy, plus the squared error of the predicted progress of its swings.

            An example's class is a direction, or NONE for no swing. The network outputs a logit for each class, and
            then, in column PROGRESS, how far along the swing is from 0 to 1.
            """
            features, classes, progress = map(torch.from_numpy, sampler.sample_batch(self.batch, rng))
            outputs: torch.Tensor = network.forward(features.float(), dict(weights))
            progress_errors = (outputs[:, PROGRESS] - progress.float()).square() * (classes != NONE)
            class_loss = functional.cross_entropy(outputs[:, :PROGRESS], classes)
            return class_loss + _PROGRESS_LOSS_WEIGHT * progress_errors.mean()

        optimiser = torch.optim.AdamW(weights.parameters(), self.learning_rate, weight_decay=self.weight_decay)
        # `descend` runs the training loop, with checkpoints in the folder, and yields (step, loss) at each report.
        reports = descend(
            folder, weights, optimiser, compute_loss, steps=self.steps, report_every=self.report_every, seed=self.seed
        )
        for step, loss in reports:
            save_weights(folder / _FILE_NAME, arrays_of(dict(weights)), network.KIND, **metadata)
            figures = {"loss": loss, **_evaluate(folder / _FILE_NAME, held_out)}
            yield TrainingReport(step=step, steps=self.steps, figures=figures)

    def _read_plays(self) -> Iterator[LabelledPlay]:
        """Read and label the replays. One that cannot be used is skipped with a warning."""
        if not self.replays:
            raise ConfigError("there is nothing to train on; give settings.replays")
        factory = factory_for(walk_files(self.replays), {}, game=self.game, registry=None, is_replay=True)
        game = require_support(factory.component("game"), SupportsReadReplay)
        for path in filter(game.recognise_replay, walk_files(self.replays)):
            try:
                yield LabelledPlay.from_replay(game.read_replay(path, None), path, game.describe_replay(path).player)
            except GhostplayError as error:
                log.warning("%s; it is left out", error)


def _initialise_weights(channels: int, seed: int) -> torch.nn.ParameterDict:
    """Draw weights with a variance of 1 / fan-in (LeCun initialisation), and set the biases to 0."""
    rng = np.random.default_rng(seed)
    weights = torch.nn.ParameterDict()
    for name, shape in network.parameter_shapes(channels).items():
        std = shape[0] ** -0.5 if len(shape) == 2 else 0.0
        weights[name] = torch.tensor(rng.normal(0, std, shape), dtype=torch.float32)
    return weights


def _evaluate(model: Path, plays: Sequence[LabelledPlay]) -> dict[str, float]:
    """Return the fraction of the strikes that are recognised, and the ratio of gestures to strikes; {} with no strikes.

    A strike is recognised if it happens during a gesture of the same hand and direction.
    """
    strike_count = sum(len(play.strikes) for play in plays)
    if not strike_count:
        return {}
    recognised_count = 0
    gesture_count = 0
    for play in plays:
        recogniser = GestureRecogniser(model)
        ends = [event for event in recogniser.read(play.motion) + recogniser.finish() if event.kind == "end"]
        for end in ends:
            first, last = play.strikes["time_s"].searchsorted([end.start_s, end.time_s], "right")
            strikes = play.strikes[first:last]
            is_same_direction = classify_headings(strikes["heading"]) == DIRECTIONS.index(end.direction)
            recognised_count += int(((strikes["hand"] == end.hand) & is_same_direction).sum())
        gesture_count += len(ends)
    return {
        "held-out strikes named": recognised_count / strike_count,
        "held-out gestures a strike": gesture_count / strike_count,
    }
