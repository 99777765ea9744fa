"""Training the oracle, which names the player behind a few segments (appendix C)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import torch
from attrs import frozen
from torch import Tensor

from ghostplay import Dataset, FileError, Play, Trainer, TrainingReport, within
from ghostplay_ccm.network.model import Oracle
from ghostplay_ccm.segments import pick_exemplars, segments_of
from ghostplay_ccm.storage import load_network
from ghostplay_ccm.training.loop import Objective, optimise
from ghostplay_ccm.training.schedule import Schedule


@frozen(kw_only=True)
class OracleTrainer(Schedule, Trainer):
    """It learns the players that the generator never met. A batch counts players, each with `segments`."""

    split: str = "held-out"
    segments: int = within(6, 1, 1024)

    def train(self, folder: Path) -> Iterator[TrainingReport]:
        return optimise(lambda: Naming(self), self, folder)

    def identify(self, weights: Path, plays: Sequence[Play], rng: np.random.Generator) -> dict[str, float]:
        """Ask a trained oracle who made some plays, from `segments` of them. Return each player's logit."""
        oracle = load_network(weights, Oracle)
        return dict(zip(oracle.players, logits_for(oracle, [plays], self.segments, rng)[0].tolist(), strict=True))


class Naming(Objective):
    network: Oracle

    def __init__(self, settings: OracleTrainer) -> None:
        super().__init__()
        dataset, plays = Dataset.open(settings.dataset), defaultdict(list)
        for play in dataset.plays(settings.split):
            if not play.mirrored:
                plays[play.player].append(play)
        if len(plays) < 2:
            raise FileError(f"{settings.dataset}: has fewer than two players in its {settings.split} split")
        self.settings, self.network = settings, Oracle(dataset.streams, settings.design, list(plays))
        # Whoever has several plays has the last kept for testing.
        self.known = [own[:-1] or own for own in plays.values()]
        self.unseen = {number: own[-1:] for number, own in enumerate(plays.values()) if len(own) > 1}

    def forward(self, rng: np.random.Generator) -> dict[str, Tensor]:
        players = rng.integers(len(self.known), size=self.settings.batch)
        logits = logits_for(self.network, [self.known[player] for player in players], self.settings.segments, rng)
        truth = torch.as_tensor(players, device=self.device)
        return {"loss": torch.nn.functional.cross_entropy(logits, truth), "top-1": _hits(logits, truth)}

    @torch.no_grad()
    def test(self) -> dict[str, float]:
        players = list(self.unseen)[:512]
        if not players:
            return {}
        plays, rng = [self.unseen[player] for player in players], np.random.default_rng(0)
        logits = logits_for(self.network, plays, self.settings.segments, rng)
        return {"top-1 on unseen plays": _hits(logits, torch.as_tensor(players, device=self.device)).item()}


def logits_for(oracle: Oracle, groups: Sequence[Sequence[Play]], segments: int, rng: np.random.Generator) -> Tensor:
    """(groups, players): who made each group of plays."""
    picks = [pick for plays in groups for pick in pick_exemplars(plays, segments, oracle.design, rng)]
    logits: Tensor = oracle(segments_of(picks, oracle.design, next(oracle.parameters()).device), segments)
    return logits


def _hits(logits: Tensor, truth: Tensor) -> Tensor:
    return (logits.argmax(dim=1) == truth).float().mean()
