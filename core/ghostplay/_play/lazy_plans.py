"""Deciding when a generator's first plan is good enough, so that its others need not be made and scored."""

import math
from collections.abc import Mapping

from attrs import evolve

from ghostplay._roles.compiled_play import fixed_weights_of, has_shortcut
from ghostplay._roles.generator import Generator, Turn
from ghostplay._roles.selector import Selector
from ghostplay._types.motion import Plans
from ghostplay._types.result import Outcomes

USUAL_SCORE_AT_START = 1.0
USUAL_SCORE_RATE = 0.2  # of the exponential moving average of the first plans' scores

_TOLERANCE = 0.03


def score_tolerance(weights: Mapping[str, float]) -> float:
    """Return how far below the run's usual score a first plan may fall, for a selector with these weights.

    To a selector that does not want a high score, no first plan is good enough.
    """
    return _TOLERANCE if weights.get("score", 0) > 0 else -math.inf


class LazyPlans:
    """Compares the first plans of one run with its usual score. A selector without fixed weights sees every plan."""

    def __init__(self, generator: Generator, selector: Selector) -> None:
        can_hold_back = generator.proposes_lazily and has_shortcut(generator, "proposes_lazily", "propose")
        weights = fixed_weights_of(selector) if can_hold_back else None
        self._tolerance = None if weights is None else score_tolerance(weights)
        self._usual_score = USUAL_SCORE_AT_START

    def first_request(self, turn: Turn) -> Turn:
        """Return the turn, asking for the first plan alone if the others may be held back."""
        return turn if self._tolerance is None else evolve(turn, first_plan_only=True)

    def needs_all(self, plans: Plans, outcomes: Outcomes) -> bool:
        """Return whether to ask for the plans that were held back, and update the usual score."""
        if self._tolerance is None or not plans.has_more:
            return False
        score = float(outcomes.terms["score"][0])
        is_poor = score < self._usual_score - self._tolerance
        self._usual_score += USUAL_SCORE_RATE * (score - self._usual_score)
        return is_poor
