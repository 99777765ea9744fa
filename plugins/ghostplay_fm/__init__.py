"""The built-in predictors of a player's score on a level. Use them by their registered names; the modules are private.

Start with baselines.py, the simplest. panel.py, a regression on simulated players' scores, is the default. fm.py is a
factorization machine.
"""

from ghostplay import Offer, hookimpl


@hookimpl
def ghostplay_predictors() -> list[Offer]:
    """Register the predictors. Each Offer gives a name, the class to import and a one-line description."""
    return [
        Offer("panel", f"{__name__}.panel:Panel", "A regression on what the simulated players lose"),
        Offer("fm", f"{__name__}.fm:Fm", "The Robo-Saber paper's factorization machine", extra="ghostplay[torch]"),
        Offer("mean", f"{__name__}.baselines:Mean", "Each player's mean, shrunk towards everyone's"),
        Offer("simulation", f"{__name__}.baselines:Simulation", "What simulated play scored"),
    ]
