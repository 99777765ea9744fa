"""Lazy evaluation of plans: deciding when the first is good enough, so that the others need not be generated.

In each step of play, a motion generator proposes plans (candidate motions for the next second or so). A simulator gives
each plan some reward terms, one of which is the game's `score`, and a selector picks a plan by those terms.

The first plan's score is compared with a baseline, the exponential moving average (EMA) of the first plans' scores in
earlier steps. The other plans are requested only if it falls short by more than a tolerance.
"""

import math
from collections.abc import Mapping

from attrs import evolve

from ghostplay._roles.compiled_play import fixed_weights_of, has_fast_path
from ghostplay._roles.generator import Generator, Turn
from ghostplay._roles.selector import Selector
from ghostplay._types.motion import Plans
from ghostplay._types.result import Outcomes

INITIAL_BASELINE = 1.0
BASELINE_EMA_RATE = 0.2

_TOLERANCE = 0.03


def score_tolerance(weights: Mapping[str, float]) -> float:
    """Return how far below the baseline a first plan's score may fall, given the selector's weight for each term.

    If the selector does not reward score, the tolerance is -inf, so that no first plan is good enough.
    """
    return _TOLERANCE if weights.get("score", 0) > 0 else -math.inf


class LazyPlans:
    """The lazy-evaluation state for one attempt at a level.

    Lazy evaluation is on only if the generator supports it, and the selector maximises a fixed weighted sum of terms.
    """

    def __init__(self, generator: Generator, selector: Selector) -> None:
        is_lazy = generator.proposes_lazily and has_fast_path(generator, "proposes_lazily", "propose")
        weights = fixed_weights_of(selector) if is_lazy else None
        self._tolerance = None if weights is None else score_tolerance(weights)
        self._baseline = INITIAL_BASELINE

    def first_request(self, turn: Turn) -> Turn:
        """Return the generator's input for this step, `turn`, set to ask for one plan if lazy evaluation is on."""
        return turn if self._tolerance is None else evolve(turn, first_plan_only=True)

    def needs_all(self, plans: Plans, outcomes: Outcomes) -> bool:
        """Return whether to request the other plans, and update the baseline. `outcomes` has the reward terms."""
        if self._tolerance is None or not plans.has_more:
            return False
        score = float(outcomes.terms["score"][0])
        is_poor = score < self._baseline - self._tolerance
        self._baseline += BASELINE_EMA_RATE * (score - self._baseline)
        return is_poor
