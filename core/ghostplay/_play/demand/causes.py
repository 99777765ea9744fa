"""Why the demand model finds a strike hard, in a mapper's words."""

import numpy as np

from ghostplay._play.demand.assessment import Assessment
from ghostplay._play.demand.features import HASTE_BEFORE
from ghostplay._play.demand.network import FAIL
from ghostplay._util.arrays import Floats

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


def causes_of(assessment: Assessment, row: int) -> list[str]:
    """The one or two things that most raise this strike's risk above that of the level's usual strike.

    Each cause's features are set to the level's medians in turn, to see how far the risk falls without it.
    """
    own, usual, model = assessment.features[row], assessment.usual_features, assessment.model
    names = list(dict.fromkeys(assessment.causes))
    masks = np.array(names)[:, None] == np.array(assessment.causes)  # (causes, features)
    effects = assessment.outputs[row, 0, FAIL] - model.outputs(np.where(masks, usual, own))[:, 0, FAIL]
    sigmas = (own - usual) / model.arrays["spread"]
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
