"""The built-in selectors. They are reached by their registered names; the modules are private."""

from ghostplay import Offer, hookimpl


@hookimpl
def ghostplay_selectors() -> list[Offer]:
    return [
        Offer("best-of-n", f"{__name__}.selectors:BestOfN", "The plan with the highest reward"),
        Offer("softmax", f"{__name__}.selectors:Softmax", "A random plan, the likelier the higher its reward"),
        Offer("near-score", f"{__name__}.selectors:NearScore", "The plan that scores most as a given player does"),
        Offer("least-effort", f"{__name__}.selectors:LeastEffort", "The nearly best plan that moves least"),
        Offer("first", f"{__name__}.selectors:First", "The generator's own first choice"),
    ]
