"""When a generator's first plan is good enough, so that its others need not be made and scored."""

import math
from collections.abc import Mapping

USUAL_SCORE_AT_START = 1.0
USUAL_SCORE_RATE = 0.2  # of the exponential moving average of the first plans' scores

_TOLERANCE = 0.03


def score_tolerance(weights: Mapping[str, float]) -> float:
    """Return how far below the run's usual score a first plan may fall, for a selector with these weights.

    To a selector that does not want a high score, no first plan is good enough.
    """
    return _TOLERANCE if weights.get("score", 0) > 0 else -math.inf
