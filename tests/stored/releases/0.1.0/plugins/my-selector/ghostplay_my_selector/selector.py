import numpy as np
from attrs import frozen

from ghostplay import Outcomes, Selector, within


@frozen
class MySelector(Selector):
    """Pick at random among the plans that are nearly the best. Fields are settings: --set my-selector.slack=0.2."""

    slack: float = within(0.02, 0, 1)

    def select(self, outcomes: Outcomes, rng: np.random.Generator) -> int:
        scores = outcomes.terms["score"]  # (plans,); every game has this term, and some have more
        return int(rng.choice(np.flatnonzero(scores >= scores.max() - self.slack)))
