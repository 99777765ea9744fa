"""How well some plays went, in the measures that a generator is fitted to a person by."""

from __future__ import annotations

import math
from collections.abc import Iterable

import numpy as np
from attrs import frozen

from ghostplay._types.result import Judgement, Replay

_PRIOR_TARGETS = 80  # a few failures say little, so the starting player's rate counts as this many targets more


@frozen(kw_only=True)
class Skill:
    """How well the targets of some plays were struck, for `imitate`. What a game does not measure is NaN."""

    targets: int
    failed: float  # a share of the targets
    lost: float  # a share of the good targets' points
    aim_m: float  # the mean distance from their centres
    short: float  # the share of their swings that were too small for full marks

    @staticmethod
    def of(replays: Iterable[Replay]) -> Skill:
        """Measure the replays' records."""
        records = [replay.recorded for replay in replays if replay.recorded]
        targets = np.concatenate([record.targets for record in records])
        good = targets[targets["judgement"] == Judgement.GOOD]
        aims_m, sizes = (np.concatenate([one.measures.get(name, []) for one in records]) for name in ("aim_m", "size"))
        return Skill(
            targets=len(targets),
            failed=1 - len(good) / len(targets),
            lost=float((1 - good["points"] / good["max_points"]).sum() / max(len(good), 1)),
            aim_m=float(np.nanmean(aims_m)) if np.isfinite(aims_m).any() else math.nan,
            short=float(np.mean(sizes[np.isfinite(sizes)] < 1)) if np.isfinite(sizes).any() else math.nan,
        )

    @property
    def trust(self) -> float:
        """The weight that `failed` deserves against a prior, from 0 for no targets towards 1 for many."""
        return self.targets / (self.targets + _PRIOR_TARGETS)
