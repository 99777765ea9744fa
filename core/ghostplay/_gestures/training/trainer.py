"""The trainer `gestures`."""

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
from ghostplay._gestures.training.batches import Windows
from ghostplay._gestures.training.labels import Labelled, eighth_of
from ghostplay._roles.capability import require_support
from ghostplay._roles.replays import SupportsReadReplay
from ghostplay._roles.trainer import Trainer, TrainingReport
from ghostplay._types.action import DIRECTIONS
from ghostplay._util.errors import ConfigError, FileError, GhostplayError
from ghostplay._util.files import files_in
from ghostplay._util.learning import arrays_of, descend
from ghostplay._util.settings import within
from ghostplay._util.weights import save_weights

FILE_NAME = "gestures.safetensors"

_FEWEST_STRIKES = 100
_PROGRESS_WEIGHT = 5.0

log = logging.getLogger("ghostplay")


@frozen(kw_only=True)
class GestureTrainer(Trainer):
    """Learns the eight directions of a swing from the good strikes in replays."""

    replays: tuple[Path, ...] = ()  # files, or folders of them
    game: str | None = None
    channels: int = within(100, 2, 1024)
    batch: int = within(512, 1, 100_000)
    steps: int = within(20_000, 1, 1e9)
    learning_rate: float = within(0.003, 0, 1)
    weight_decay: float = within(0.05, 0, 10)
    held_out_share: float = within(0.3, 0, 0.9)  # of the people; a replay that names nobody counts as one
    report_every: int = within(5000, 1, 1e9)
    seed: int = within(0, 0, 2**32)

    def train(self, folder: Path) -> Iterator[TrainingReport]:
        plays, held_out = list[Labelled](), list[Labelled]()
        for play in self._read():
            (held_out if is_held_out_by_hash(player_key(play.person), self.held_out_share) else plays).append(play)
        if (strikes := sum(len(play.strikes) for play in plays)) < _FEWEST_STRIKES:
            hint = "; set held_out_share to 0 to use the held-out people too" if held_out else ""
            raise FileError(
                f"{', '.join(map(str, self.replays))}: too few good strikes to train on: "
                f"{strikes} of {_FEWEST_STRIKES} needed{hint}"
            )
        facts = {"plays": len(plays), "strikes": strikes, "held_out": [play.digest for play in held_out]}
        windows, weights = Windows.of(plays), _first_weights(self.channels, self.seed)

        def loss(rng: np.random.Generator) -> torch.Tensor:
            features, classes, progress = map(torch.from_numpy, windows.batch(self.batch, rng))
            outputs: torch.Tensor = network.outputs_of(features.float(), dict(weights))
            progress_errors = (outputs[:, PROGRESS] - progress.float()).square() * (classes != NONE)
            return functional.cross_entropy(outputs[:, :PROGRESS], classes) + _PROGRESS_WEIGHT * progress_errors.mean()

        optimiser = torch.optim.AdamW(weights.parameters(), self.learning_rate, weight_decay=self.weight_decay)
        schedule = {"steps": self.steps, "report_every": self.report_every, "seed": self.seed}
        for step, mean_loss in descend(folder, weights, optimiser, loss, **schedule):
            save_weights(folder / FILE_NAME, arrays_of(dict(weights)), network.KIND, **facts)
            figures = {"loss": mean_loss, **_tested(folder / FILE_NAME, held_out)}
            yield TrainingReport(step=step, steps=self.steps, figures=figures)

    def _read(self) -> Iterator[Labelled]:
        if not self.replays:
            raise ConfigError("there is nothing to train on; give settings.replays")
        factory = factory_for(files_in(self.replays), {}, game=self.game, registry=None, is_replay=True)
        game = require_support(factory.component("game"), SupportsReadReplay)
        for path in filter(game.recognise_replay, files_in(self.replays)):
            try:
                yield Labelled.of(game.read_replay(path, None), path, game.describe_replay(path).player)
            except GhostplayError as error:
                log.warning("%s; it is left out", error)


def _first_weights(channels: int, seed: int) -> torch.nn.ParameterDict:
    rng, weights = np.random.default_rng(seed), torch.nn.ParameterDict()
    for name, shape in network.shapes_of(channels).items():
        weights[name] = torch.tensor(rng.normal(0, shape[0] ** -0.5 * (len(shape) - 1), shape), dtype=torch.float32)
    return weights


def _tested(model: Path, plays: Sequence[Labelled]) -> dict[str, float]:
    """The share of strikes that fall in a gesture of their hand and direction, which began before them."""
    named, gestures = 0, 0
    for play in plays:
        recogniser = GestureRecogniser(model)
        ends = [event for event in recogniser.read(play.motion) + recogniser.finish() if event.kind == "end"]
        times_s, hands, eighths = play.strikes["time_s"], play.strikes["hand"], eighth_of(play.strikes["heading"])
        for end in ends:
            own = slice(*times_s.searchsorted([end.start_s, end.time_s], "right"))
            named += int(((hands[own] == end.hand) & (eighths[own] == DIRECTIONS.index(end.direction))).sum())
        gestures += len(ends)
    if not (strikes := sum(len(play.strikes) for play in plays)):
        return {}
    return {"held-out strikes named": named / strikes, "held-out gestures a strike": gestures / strikes}
