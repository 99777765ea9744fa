"""Why the demand model finds a strike hard, in a mapper's words."""

import numpy as np

from ghostplay import Floats
from ghostplay_demand.analysis import Analysis
from ghostplay_demand.features import HASTE_BEFORE
from ghostplay_demand.network import FAIL

_WORDS = {
    "haste": "the hand has little time between swings",
    "cold": "the hand comes in from a pause",
    "rhythm": "the rhythm changes",
    "force": "the hand is thrown sideways to get there",
    "swerve": "the hand must swerve straight after",
    "fatigue": "it follows a tiring stretch",
    "turn": "the swings do not lead back into each other",
    "run_up": "the spacing from one swing to the next is awkward",
    "bend": "it has no direction to guide the swing",
    "stack": "one swing must take several targets",
    "reach": "the swing passes far to the side",
    "cramp": "there is little room to wind up",
    "height": "it lies at an awkward height",
    "crossing": "it is on the other hand's side",
    "tangle": "the hands get in each other's way",
    "backhand": "it is a backhand",
    "twist": "the direction of the swing twists the wrist",
    "weak_hand": "it falls to the weaker hand",
    "late_sight": "targets at eye level hide what comes",
    "periphery": "the two hands' targets lie far apart",
    "crowding": "many targets come close together",
    "offbeat": "the two hands do different things",
}
_UNUSUAL_SIGMAS = 0.5
_LEAST_SHARE = 0.5  # of the first cause's effect, for a second to be named


def causes_of(analysis: Analysis, row: int) -> list[str]:
    """The one or two things that most raise this strike's risk above that of the level's usual strike.

    Each cause's features are set to the level's medians in turn, to see how far the risk falls without it.
    """
    own, usual, weights = analysis.features[row], analysis.usual_features, analysis.weights
    names = list(dict.fromkeys(analysis.causes))
    masks = np.array(names)[:, None] == np.array(analysis.causes)  # (causes, features)
    effects = analysis.outputs[row, 0, FAIL] - weights.outputs(np.where(masks, usual, own))[:, 0, FAIL]
    sigmas = (own - usual) / weights.arrays["spread"]
    found = [(effect, _name(name, sigmas[mask])) for effect, name, mask in zip(effects, names, masks, strict=True)]
    named = sorted(((effect, name) for effect, name in found if name and effect > 0), reverse=True)[:2]
    return list(dict.fromkeys(_WORDS[name] for effect, name in named if effect >= _LEAST_SHARE * named[0][0]))


def _name(cause: str, sigmas: Floats) -> str | None:
    """The words of most causes are true only of a strike that has more of it than usual."""
    if cause == "haste":
        before = sigmas[HASTE_BEFORE]
        return "cold" if before < -2 * _UNUSUAL_SIGMAS else "haste" if before > _UNUSUAL_SIGMAS else "rhythm"
    extent = np.abs(sigmas) if cause in ("twist", "height", "run_up") else -sigmas if cause == "cramp" else sigmas
    return cause if extent.max() > _UNUSUAL_SIGMAS else None
