"""Drawing batches for the generator. Each few moments are one player's, and share that player's exemplars."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from ghostplay import Play
from ghostplay_ccm.design import Design
from ghostplay_ccm.segments import Pick, Segments, pick_exemplars, segments_of


class Batch(NamedTuple):
    picks: Sequence[Pick]
    moments: Segments
    exemplars: Segments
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


def draw_batch(
    people: People, sizes: Sequence[int], most: int, design: Design, device: torch.device, rng: np.random.Generator
) -> Batch:
    """`sizes` gives each person's moments. Each gets from none to `most` exemplars."""
    picks: list[Pick] = []
    exemplars: list[Pick] = []
    counts = rng.integers(most + 1, size=len(sizes))
    for size, count in zip(sizes, counts.tolist(), strict=True):
        plays = people.draw(rng)
        play = plays[rng.integers(len(plays))]
        picks.append((play, rng.integers(play.looks, size=size)))
        exemplars += pick_exemplars(plays, count, design, rng)
    ranks = np.arange(most)
    belongs = np.where(ranks < counts[:, None], (counts.cumsum() - counts)[:, None] + ranks, -1).repeat(sizes, axis=0)
    # With no exemplar at all, one is still encoded, so that every process has a gradient for every weight.
    moments, shown = (segments_of(one, design, device) for one in (picks, exemplars or [(play, np.zeros(1, int))]))
    return Batch(picks, moments, shown, torch.as_tensor(belongs, device=device))
