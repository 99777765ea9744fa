"""Drawing masked windows from captioned plays."""

from collections.abc import Mapping, Sequence

import numpy as np
import torch
from attrs import field, frozen
from numpy.typing import NDArray

from ghostplay import within
from ghostplay_pgm.animation.network import ACTION_REACH_S
from ghostplay_pgm.animation.window import STRIDE, Window
from ghostplay_pgm.captioned_play import Take
from ghostplay_pgm.cast import FRAME_HZ, Cast, states_of
from ghostplay_pgm.training.masks import PAPERS, STRATEGIES, between

_REACH = ACTION_REACH_S * FRAME_HZ
_MOST_ACTIONS = 48


@frozen(kw_only=True)
class BatchMix:
    """What share of the windows are of each kind."""

    masks: Mapping[str, float] = field(factory=lambda: dict.fromkeys(PAPERS, 1.0))  # weights, by strategy
    fine: float = within(0.5, 0, 1)  # at the high frame rate
    between: float = within(0.0, 0, 1)  # of those, masked as in the second pass
    human: float = within(0.5, 0, 1)
    cued: float = within(0.5, 0, 1)  # with the level's properties
    all_actions: float = within(0.5, 0, 1)
    some_actions: float = within(0.0, 0, 1)

    def __attrs_post_init__(self) -> None:
        if self.masks.keys() - STRATEGIES or min(self.masks.values(), default=0) < 0 or not sum(self.masks.values()):
            raise ValueError(f"'masks' must give weights, not all 0, to some of {', '.join(STRATEGIES)}")


class Batches:
    def __init__(self, takes: Sequence[Take], cast: Cast, frames: int, mix: BatchMix) -> None:
        self.cast, self.frames, self.mix = cast, frames, mix
        self.lengths = np.array([len(take) for take in takes])
        self.firsts = self.lengths.cumsum() - self.lengths
        poses = (np.stack([take.poses[who] for who in cast.actors], axis=1) for take in takes)
        self.states = np.concatenate([states_of(one).astype(np.float16) for one in poses])
        self.cues = np.concatenate([cast.cues_from(take.cues, len(take)).astype(np.float16) for take in takes])
        # The actions' clock leaves a gap between two plays, so that none reaches into the next.
        self.clocks = self.firsts + 2 * _REACH * np.arange(len(takes))
        pairs = [(one, clock) for take, clock in zip(takes, self.clocks, strict=True) for one in take.actions]
        self.actions = [one for one, _ in pairs]
        self.at = np.array([*(clock + one.at_s * FRAME_HZ for one, clock in pairs), np.inf])
        self.actors = np.eye(len(cast.actors), dtype=np.float32)[[*(cast.actors.index(one.who) for one, _ in pairs), 0]]
        self.codes = cast.codes([*(one.facts for one in self.actions), {}])

        is_human = np.array([not take.is_synthetic for take in takes])
        totals = np.where(is_human, self.lengths[is_human].sum(), self.lengths[~is_human].sum())
        self.chances = self.lengths / totals * np.where(is_human, mix.human + 1e-9, 1 - mix.human + 1e-9)

    def draw(self, size: int, rng: np.random.Generator) -> tuple[Window, NDArray[np.int64]]:
        """Windows, and the index in `actions` of each one's; one past the last where it has none."""
        mix, takes = self.mix, rng.choice(len(self.lengths), size, p=self.chances / self.chances.sum())
        strides = np.where(rng.random(size) < mix.fine, 1, STRIDE)
        spans = (self.frames - 1) * strides
        starts = rng.integers(self.lengths[takes] - spans)
        frames = (self.firsts[takes] + starts)[:, None] + strides[:, None] * np.arange(self.frames)

        clocks, told = self.clocks[takes] + starts, rng.random(size)
        firsts, ends = self.at.searchsorted(clocks - _REACH), self.at.searchsorted(clocks + spans + _REACH)
        rows = firsts[:, None] + np.arange(min((ends - firsts).max(), _MOST_ACTIONS))
        is_complete = told < mix.all_actions
        kept = np.where(is_complete, 1, (told < mix.all_actions + mix.some_actions) * rng.uniform(0.1, 0.8, size))
        is_told = (rows < ends[:, None]) & (rng.random(rows.shape) < kept[:, None])
        rows = np.where(is_told, rows, len(self.actions))
        return Window(
            states=torch.from_numpy(self.states[frames]).float(),
            is_known=torch.from_numpy(np.stack([self._mask(stride, rng) for stride in strides.tolist()])),
            strides=torch.from_numpy(strides),
            cues=torch.from_numpy(self.cues[frames]).float(),
            has_cues=torch.from_numpy((rng.random(size) < mix.cued) & bool(self.cast.cues)),
            codes=torch.from_numpy(self.codes[rows]),
            actors=torch.from_numpy(self.actors[rows] * is_told[..., None]),
            at_s=torch.from_numpy(np.where(is_told, self.at[rows] - clocks[:, None], 0) / FRAME_HZ).float(),
            is_complete=torch.from_numpy(is_complete),
        ), rows

    def _mask(self, stride: int, rng: np.random.Generator) -> NDArray[np.bool_]:
        weights = np.cumsum([*self.mix.masks.values()])
        strategy = STRATEGIES[[*self.mix.masks][weights.searchsorted(rng.random() * weights[-1], "right")]]
        strategy = between if stride == 1 and rng.random() < self.mix.between else strategy
        return strategy(self.frames, len(self.cast.sizes), rng)
