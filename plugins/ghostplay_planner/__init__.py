"""A model-based player that needs no training data and knows no game, only goals.

It is reached by its registered names; its modules are private.
"""

from ghostplay import Offer, hookimpl


@hookimpl
def ghostplay_generators() -> list[Offer]:
    return [Offer("planner", f"{__name__}.planner:Planner", "Plans swings through the goals, within a person's limits")]
