"""The trainer `demand`."""

import zlib
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import torch
from attrs import evolve, frozen

from ghostplay import Floats, GhostplayError, SupportsRecipe, Surveyor, Trainer, TrainingData, TrainingReport, within
from ghostplay.learning import descend
from ghostplay_demand.network import FAIL
from ghostplay_demand.training.corpus import Corpus
from ghostplay_demand.training.learner import Learner
from ghostplay_demand.training.records import Record, replay_record
from ghostplay_demand.training.scales import scaled
from ghostplay_demand.training.sheets import RatedLevel, read_ratings, read_tallies
from ghostplay_demand.weights import DemandWeights

FILE_NAME = "demand.safetensors"

_FEWEST_STRIKES, _FEWEST_FAILURES, _FEWEST_RATINGS = 1000, 20, 20


@frozen(kw_only=True)
class DemandTrainer(Trainer, SupportsRecipe):
    """Learns how hard each strike is from what people made of it, and a rating from levels whose stars are known."""

    replays: tuple[Path, ...] = ()  # files, or folders of them
    maps: tuple[Path, ...] = ()  # theirs; the game rebuilds a level whose map is not among them
    tallies: Path | None = None  # a table of how many plays failed each target
    ratings: Path | None = None  # a table of levels' stars
    game: str | None = None  # the one that the model will know; by default, that of the replays
    members: int = within(4, 1, 64)  # networks, whose outputs are averaged
    width: int = within(64, 2, 1024)
    batch: int = within(768, 1, 100_000)
    steps: int = within(2500, 1, 1e9)
    learning_rate: float = within(0.004, 0, 1)
    weight_decay: float = within(0.1, 0, 10)
    held_out_share: float = within(0.1, 0, 0.9)  # of the maps
    report_every: int = within(500, 1, 1e9)
    seed: int = within(0, 0, 2**32)

    def train(self, folder: Path) -> Iterator[TrainingReport]:
        surveyor = Surveyor(self.game, self.replays)
        records, rated = self.read(surveyor)
        held_out = [record for record in records if self._is_held_out(record.map)]
        records = [record for record in records if not self._is_held_out(record.map)]
        rated = [level for level in rated if not self._is_held_out(level.map)]
        self._check_enough(records, rated, len(held_out))
        corpus = Corpus.of(records)
        torch.manual_seed(self.seed)
        learner = Learner(corpus, self.members, self.width)
        groups = [{"params": [*learner.weights, *learner.biases]}, {"params": [learner.offsets], "weight_decay": 0.0}]
        optimiser = torch.optim.AdamW(groups, self.learning_rate, weight_decay=self.weight_decay)  # type: ignore[arg-type]
        schedule = {"steps": self.steps, "report_every": self.report_every, "seed": self.seed}
        counts = {"records": len(records), "strikes": len(corpus.outcomes), "ratings": len(rated)}
        for step, loss in descend(folder, learner, optimiser, lambda rng: learner.loss(self.batch, rng), **schedule):
            model = evolve(scaled(learner.arrays(), corpus, rated), games=(surveyor.game,))
            model.save(folder / FILE_NAME, **counts, **_training_data(records).facts())
            yield TrainingReport(step=step, steps=self.steps, figures={"loss": loss, **_tested(model, held_out)})

    def recipe(self, folder: Path) -> Mapping[str, Any]:
        return {"demand": folder / FILE_NAME}

    def read(self, surveyor: Surveyor) -> tuple[list[Record], list[RatedLevel]]:
        """Read the records and the rated levels that the settings name."""
        if not (self.replays or self.tallies):
            raise GhostplayError("there is nothing to train on; give settings.replays, settings.tallies or both")
        records = list(map(replay_record, surveyor.survey_replays(self.maps)))
        records += read_tallies(self.tallies, surveyor) if self.tallies else ()
        rated = list(read_ratings(self.ratings, surveyor)) if self.ratings else []
        return [record for record in records if len(record.outcomes)], rated

    def _is_held_out(self, map: str) -> bool:
        return zlib.crc32(map.encode("utf-8", "replace")) < self.held_out_share * 2**32

    def _check_enough(self, records: Sequence[Record], rated: Sequence[RatedLevel], held_out: int) -> None:
        strikes, failures = (int(sum(one.outcomes[name].sum() for one in records)) for name in ("plays", "failed"))
        if strikes < _FEWEST_STRIKES or failures < _FEWEST_FAILURES:
            sources = ", ".join(str(path) for path in (*self.replays, self.tallies) if path)
            hint = "; set held_out_share to 0 to use the held-out maps too" if held_out else ""
            raise GhostplayError(
                f"{sources}: too few records to train on: {strikes:,} strikes, of which {failures} failed, "
                f"where at least {_FEWEST_STRIKES:,} and {_FEWEST_FAILURES} are needed{hint}"
            )
        if self.ratings and len(rated) < _FEWEST_RATINGS:
            raise GhostplayError(
                f"{self.ratings}: too few levels to train on: {len(rated)} of {_FEWEST_RATINGS} needed"
            )


def _training_data(records: Sequence[Record]) -> TrainingData:
    """Rated levels are left out: they set the scale of stars, and say nothing of how anyone played."""
    people = (record.person for record in records if record.is_replay)
    return TrainingData(maps=(record.map for record in records), people=people)


def _tested(model: DemandWeights, records: Sequence[Record]) -> dict[str, float]:
    """How well the model ranks the strikes within each record: the AUC, weighted by the failures."""
    areas, weights = [], []
    for record in records:
        failed, plays = record.outcomes["failed"], record.outcomes["plays"]
        if 0 < failed.sum() < plays.sum():
            areas.append(_area_under_curve(model.outputs(record.features)[:, 0, FAIL], failed, plays - failed))
            weights.append(failed.sum())
    return {"held-out AUC": float(np.average(areas, weights=weights))} if areas else {}


def _area_under_curve(scores: Floats, failed: Floats, passed: Floats) -> float:
    """Compute the chance that a failed play's strike outscores a passed one's. A tie counts half."""
    groups = np.unique(scores, return_inverse=True)[1]
    failures, passes = np.bincount(groups, failed), np.bincount(groups, passed)
    return float(failures @ (passes.cumsum() - passes / 2) / (failures.sum() * passes.sum()))
