"""The built-in score predictors, which are used by their registered names. The modules are private.

Start with baselines.py, the simplest. panel.py is the default, and fm.py is a factorization machine.
"""

from ghostplay import Offer, hookimpl


@hookimpl
def ghostplay_predictors() -> list[Offer]:
    """Register the predictors."""
    return [
        Offer("panel", f"{__name__}.panel:Panel", "A regression on what the simulated players lose"),
        Offer("fm", f"{__name__}.fm:Fm", "The Robo-Saber paper's factorization machine", extra="ghostplay[torch]"),
        Offer("mean", f"{__name__}.baselines:Mean", "Each player's mean, shrunk towards everyone's"),
        Offer("simulation", f"{__name__}.baselines:Simulation", "What simulated play scored"),
    ]
