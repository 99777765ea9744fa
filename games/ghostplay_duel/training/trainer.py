"""The trainer `defence`."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import torch
from attrs import field, frozen

from ghostplay import GhostplayError, SupportsRecipe, Trainer, TrainingReport, save_weights, within
from ghostplay.learning import descend
from ghostplay_duel import defence
from ghostplay_duel.fencer.skeleton import HILT, NECK, POINTS
from ghostplay_duel.fencer.tables import STEP_S
from ghostplay_duel.training.difference import pose_difference_m2
from ghostplay_duel.training.learner import Learner
from ghostplay_duel.training.retargeting import Recording, take_of
from ghostplay_duel.training.takes import Take, sparring

FILE_NAME = "defence.safetensors"

_SHORTEST_S = 5.0
_TOP = 0.99  # the quantile that stands for the most
_MOST_POINTS = 8  # along one axis


@frozen(kw_only=True)
class DefenceTrainer(Trainer, SupportsRecipe):
    """Learns a defender's next pose from its last and from the attacker's sword."""

    recordings: tuple[Recording, ...] = ()  # of BVH files
    joints: Mapping[str, str] = field(factory=dict)  # their names for our joints, where those are not the usual ones
    sparring_minutes: float | None = None  # of the synthetic fencer; by default 60, or with recordings none
    grid: tuple[int, ...] = (4, 4, 2)  # across, up and in depth; with [1, 1, 1] it is a plain network
    width: int = within(55, 2, 2048)
    batch: int = within(128, 1, 100_000)
    steps: int = within(20_000, 1, 1e9)
    learning_rate: float = within(0.002, 0, 1)
    weight_decay: float = within(0.05, 0, 10)
    noise: float = within(0.3, 0, 10)  # on the pose that it is fed, in standard deviations
    held_out_share: float = within(0.2, 0, 0.9)  # the last takes, or of a lone take its end
    report_every: int = within(2500, 1, 1e9)
    seed: int = within(0, 0, 2**32)

    def __attrs_post_init__(self) -> None:
        if len(self.grid) != 3 or not all(1 <= count <= _MOST_POINTS for count in self.grid):
            raise ValueError(f"'grid' must be three numbers from 1 to {_MOST_POINTS}")
        if strange := self.joints.keys() - POINTS:
            raise ValueError(f"'joints' must have keys among {', '.join(POINTS)}; not {min(strange)!r}")
        if not 0 <= (self.sparring_minutes or 0) <= 600:
            raise ValueError("'sparring_minutes' must be from 0 to 600")

    def train(self, folder: Path) -> Iterator[TrainingReport]:
        minutes = (0 if self.recordings else 60) if self.sparring_minutes is None else self.sparring_minutes
        kinds = [take_of(one, self.joints) for one in self.recordings], list(sparring(minutes, self.seed))
        splits = [_split(takes, self.held_out_share) for takes in kinds]
        takes, held_out = ([take for split in splits for take in split[side] if len(take.poses) > 1] for side in (0, 1))
        if (seconds := STEP_S * sum(len(take.poses) for take in takes)) < _SHORTEST_S:
            raise GhostplayError(
                f"too little to train on: {seconds:.1f} s of the {_SHORTEST_S:g} s needed; "
                "give more settings.recordings or settings.sparring_minutes"
            )
        learner = Learner(takes, self.grid, self.width, self.seed)
        optimiser = torch.optim.AdamW(
            learner.parameters(), self.learning_rate, weight_decay=self.weight_decay, fused=True
        )
        schedule = {"steps": self.steps, "report_every": self.report_every, "seed": self.seed}
        for step, loss in descend(
            folder, learner, optimiser, lambda rng: learner.loss(self.batch, self.noise, rng), **schedule
        ):
            facts = {"recordings": len(self.recordings), "sparring_minutes": minutes}
            save_weights(folder / FILE_NAME, learner.arrays(), defence.KIND, **facts)
            figures = {"loss": loss, **_tested(folder / FILE_NAME, held_out), **_tops(takes)}
            yield TrainingReport(step=step, steps=self.steps, figures=figures)

    def recipe(self, folder: Path) -> Mapping[str, Any]:
        return {"settings": {"rules": {"weights": folder / FILE_NAME}}}


def _split(takes: Sequence[Take], share: float) -> tuple[list[Take], list[Take]]:
    """All are laid end to end, and cut once."""
    lengths = np.array([len(take.poses) for take in takes], int)
    cuts = (round((1 - share) * lengths.sum()) - lengths.cumsum() + lengths).clip(0).tolist()
    pairs = list(zip(takes, cuts, strict=True))
    return [take[:cut] for take, cut in pairs], [take[cut:] for take, cut in pairs]


def _tested(path: Path, takes: Sequence[Take]) -> dict[str, float]:
    """As in the paper, the network runs on its own poses. The baseline never leaves its mean pose."""
    if not takes:
        return {}
    network, truth = defence.load(path), np.concatenate([take.poses for take in takes])
    answers = np.concatenate([defence.answer(network, take.poses[0], take.swords) for take in takes])
    return {
        "held-out pose difference m2": float(pose_difference_m2(answers, truth).mean()),
        "of the mean pose": float(pose_difference_m2(np.broadcast_to(truth.mean(axis=0), truth.shape), truth).mean()),
    }


def _tops(takes: Sequence[Take]) -> dict[str, float]:
    """The defender's speeds and reach, which show at a glance whether recordings were read as they were meant."""
    moves_m = np.concatenate([np.linalg.norm(np.diff(take.poses[:, HILT:], axis=0), axis=-1) for take in takes])
    reaches_m = np.concatenate([np.linalg.norm(take.poses[:, HILT] - take.poses[:, NECK], axis=-1) for take in takes])
    hand, tip = np.quantile(moves_m / STEP_S, _TOP, axis=0).tolist()
    return {"top hand m/s": hand, "top tip m/s": tip, "top reach m": float(np.quantile(reaches_m, _TOP))}
