"""Drawing batches for the generator. Each few moments are one player's, and share that player's exemplars."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import torch
from attrs import frozen
from torch import Tensor

from ghostplay import Play
from ghostplay_ccm.design import Design
from ghostplay_ccm.segments import Looks, Pick, Segments, outcomes_of, pick_exemplars, segments_of

_TRIES = 4  # moments drawn for each that is kept
_IDLE = 0.3  # a moment with nothing in view counts as this many streams


class Batch(NamedTuple):
    picks: Sequence[Pick]
    moments: Segments
    exemplars: Segments
    outcomes: Tensor  # (exemplars, 2)
    belongs: Tensor  # (moments, most): each moment's rows in `exemplars`, and -1 for no more


class People:
    """A person's mirror image counts as someone else."""

    def __init__(self, plays: Iterable[Play], human_share: float | None) -> None:
        by_person = defaultdict(list)
        for play in plays:
            by_person[play.player, play.mirrored].append(play)
        self.plays = list(by_person.values())
        lengths = np.array([sum(play.looks for play in own) for own in self.plays], float)
        is_human = np.array([not own[0].synthetic for own in self.plays], bool)
        if human_share is not None and 0 < is_human.sum() < len(is_human):
            lengths[is_human] *= human_share / lengths[is_human].sum()
            lengths[~is_human] *= (1 - human_share) / lengths[~is_human].sum()
        self._ends = lengths.cumsum()

    def __len__(self) -> int:
        return len(self.plays)

    def draw(self, rng: np.random.Generator) -> list[Play]:
        return self.plays[self._ends.searchsorted(rng.uniform(0, self._ends[-1]))]


@frozen(kw_only=True)
class Batcher:
    design: Design
    device: torch.device
    most_exemplars: int
    busy_bias: float = 0.0

    def draw(self, people: People, sizes: Sequence[int], rng: np.random.Generator) -> Batch:
        """`sizes` gives each person's moments. Each gets from none to the most exemplars."""
        picks: list[Pick] = []
        exemplars: list[Pick] = []
        counts = rng.integers(self.most_exemplars + 1, size=len(sizes))
        for size, count in zip(sizes, counts.tolist(), strict=True):
            plays = people.draw(rng)
            play = plays[rng.integers(len(plays))]
            picks.append((play, self._looks(play, size, rng)))
            exemplars += pick_exemplars(plays, count, self.design, rng)
        ranks = np.arange(self.most_exemplars)
        belongs = np.where(ranks < counts[:, None], (counts.cumsum() - counts)[:, None] + ranks, -1)
        # With no exemplar at all, one is still encoded, so that every process has a gradient for every weight.
        exemplars = exemplars or [(play, np.zeros(1, int))]
        return Batch(
            picks,
            segments_of(picks, self.design, self.device),
            segments_of(exemplars, self.design, self.device),
            outcomes_of(exemplars, self.design, self.device),
            torch.as_tensor(belongs.repeat(sizes, axis=0), device=self.device),
        )

    def _looks(self, play: Play, count: int, rng: np.random.Generator) -> Looks:
        """A moment is the likelier the more streams have something in view, so that rare hazards are met often."""
        if not self.busy_bias:
            return rng.integers(play.looks, size=count)
        looks = rng.integers(play.looks, size=_TRIES * count)
        in_view = sum(one.due_s[:, 0] < self.design.look_ahead_s for one in play.streams_at(looks, 1).values())
        keys = self.busy_bias * np.log(_IDLE + in_view) + rng.gumbel(size=len(looks))
        return looks[np.argsort(-keys)[:count]]
