"""A physically simulated body that follows the head and hands (section 5 of the Robo-Saber paper).

It is reached by its registered names; its modules are private.
"""

from ghostplay import Offer, hookimpl

_ABOUT = "A whole body in MuJoCo, or in Isaac Gym (untested on hardware)"


@hookimpl
def ghostplay_trackers() -> list[Offer]:
    return [Offer("phc", f"{__name__}.tracker:Phc", _ABOUT, extra="ghostplay[physics]")]


@hookimpl
def ghostplay_trainers() -> list[Offer]:
    target = f"{__name__}.learning.trainer:PhcTrainer"
    return [Offer("phc", target, "Trains the phc tracker's policy", extra="ghostplay[physics-training]")]
