"""The built-in selectors. A selector picks which of a simulated player's plans (candidate motions) to play.

They are all in `selectors`. Use them by their registered names; the module is private.
"""

from ghostplay import Offer, hookimpl


@hookimpl
def ghostplay_selectors() -> list[Offer]:
    """Return each selector's name, import path and summary, for the plugin system."""
    return [
        Offer("best-of-n", f"{__name__}.selectors:BestOfN", "The plan with the highest reward"),
        Offer("softmax", f"{__name__}.selectors:Softmax", "A random plan, with higher rewards more likely"),
        Offer("near-score", f"{__name__}.selectors:NearScore", "The plan whose score is nearest to a given one"),
        Offer(
            "least-effort", f"{__name__}.selectors:LeastEffort", "Of the nearly best plans, the one that moves least"
        ),
        Offer("first", f"{__name__}.selectors:First", "The generator's first plan"),
    ]
