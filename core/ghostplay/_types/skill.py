"""Summary statistics of a person's replays, to which a simulated player is fitted in order to imitate them.

A target is anything that earns points, such as a note. A good hit is a target that was neither missed nor badly cut.
"""

from __future__ import annotations

import math
from collections.abc import Iterable

import numpy as np
from attrs import frozen

from ghostplay._types.result import Judgement, Replay

_PRIOR_TARGETS = 80  # the weight of the prior failure rate, as a number of targets


@frozen(kw_only=True)
class Skill:
    """Statistics of how well the targets in some replays were hit. A statistic that the game does not measure is NaN.

    Attributes:
        targets: The number of targets.
        failed: The fraction of the targets that were missed or badly cut.
        lost: The mean fraction of its points that a good hit lost.
        aim_m: The mean distance of a good hit from the target's centre.
        short: The fraction of the good hits whose swing was too small for full points.
    """

    targets: int
    failed: float
    lost: float
    aim_m: float
    short: float

    @staticmethod
    def of(replays: Iterable[Replay]) -> Skill:
        """Compute the statistics from the replays' recorded results. At least one replay must have a result."""
        results = [replay.recorded for replay in replays if replay.recorded]
        targets = np.concatenate([result.targets for result in results])
        good = targets[targets["judgement"] == Judgement.GOOD]
        aim_errors_m = np.concatenate([result.measures.get("aim_m", []) for result in results])
        sizes = np.concatenate([result.measures.get("size", []) for result in results])
        return Skill(
            targets=len(targets),
            failed=1 - len(good) / len(targets),
            lost=float((1 - good["points"] / good["max_points"]).sum() / max(len(good), 1)),
            aim_m=float(np.nanmean(aim_errors_m)) if np.isfinite(aim_errors_m).any() else math.nan,
            short=float(np.mean(sizes[np.isfinite(sizes)] < 1)) if np.isfinite(sizes).any() else math.nan,
        )

    @property
    def trust(self) -> float:
        """The weight to give `failed` against a prior estimate, from 0 with no targets towards 1 with many."""
        return self.targets / (self.targets + _PRIOR_TARGETS)
