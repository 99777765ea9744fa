"""Explaining in words why the difficulty model finds a strike (a note to hit) hard, by feature ablation.

Each of the model's input features belongs to a named cause of difficulty, which _EXPLANATIONS puts into words.
"""

import numpy as np

from ghostplay import Floats
from ghostplay_demand.analysis import Analysis
from ghostplay_demand.network import FAIL
from ghostplay_demand.sequence_features import PREVIOUS_GAP_INDEX

_EXPLANATIONS = {
    "haste": "the hand has little time between swings",
    "cold": "the hand starts after a pause",
    "rhythm": "the rhythm changes",
    "force": "the hand must move sideways fast to get there",
    "swerve": "the hand must move sideways fast straight after",
    "fatigue": "it follows a tiring section",
    "turn": "the swings do not flow into each other",
    "run_up": "the spacing from one swing to the next is awkward",
    "bend": "it has no arrow to guide the swing",
    "stack": "one swing must hit several targets",
    "reach": "the swing passes far to the side",
    "cramp": "there is little room to wind up",
    "height": "it is at an awkward height",
    "crossing": "it is on the other hand's side",
    "tangle": "the hands get in each other's way",
    "backhand": "it is a backhand",
    "twist": "the direction of the swing twists the wrist",
    "weak_hand": "it is for the weaker hand",
    "late_sight": "targets at eye level block the view",
    "periphery": "the two hands' targets are far apart",
    "crowding": "many targets come close together",
    "offbeat": "the two hands move independently",
}
_TWO_SIDED_CAUSES = ("twist", "height", "run_up")  # both high and low values are hard
_UNUSUAL_Z_SCORE = 0.5
_MAX_CAUSES = 2
_MIN_RELATIVE_EFFECT = 0.5  # a second cause is named if it has this fraction of the first one's effect


def explain_strike(analysis: Analysis, index: int) -> list[str]:
    """Return up to two clauses that say why a strike is likelier to be failed than the level's median strike.

    Each cause's features are set to the level's medians in turn. The cause's effect is the resulting drop in the log
    odds of failing. The causes with the largest positive effects are named, but only if `_explanation_key` has a clause
    that fits the strike. If there are none, the list is empty.

    Args:
        analysis: The model's features and outputs for all of a level's strikes.
        index: Which strike to explain.
    """
    features = analysis.features[index]
    medians = analysis.median_features
    causes = list(dict.fromkeys(analysis.causes))
    masks = np.array(causes)[:, None] == np.array(analysis.causes)  # (causes, features)
    ablated_outputs = analysis.weights.outputs(np.where(masks, medians, features))
    # Outputs are (rows, 2, heads). [0, FAIL] is the log odds of failing, for a player of middling skill.
    effects = analysis.outputs[index, 0, FAIL] - ablated_outputs[:, 0, FAIL]
    z_scores = (features - medians) / analysis.weights.arrays["spread"]  # the training standard deviations

    candidates = []
    for effect, cause, mask in zip(effects, causes, masks, strict=True):
        key = _explanation_key(cause, z_scores[mask])
        if key and effect > 0:
            candidates.append((effect, key))
    if not candidates:
        return []
    strongest = sorted(candidates, reverse=True)[:_MAX_CAUSES]
    min_effect = _MIN_RELATIVE_EFFECT * strongest[0][0]
    return list(dict.fromkeys(_EXPLANATIONS[key] for effect, key in strongest if effect >= min_effect))


def _explanation_key(cause: str, z_scores: Floats) -> str | None:
    """Return the key in _EXPLANATIONS that describes a cause, given the z-scores of that cause's features.

    The key is the cause's own name if a feature is unusually far in the hard direction, and otherwise None.

    The cause "haste" covers all the timing features, and always gets a key, from the gap before the swing: "haste" if
    the gap is unusually short, "cold" if it is unusually long, and "rhythm" if it is ordinary.
    """
    if cause == "haste":
        pace = z_scores[PREVIOUS_GAP_INDEX]  # higher for a shorter gap
        if pace < -2 * _UNUSUAL_Z_SCORE:
            return "cold"
        return "haste" if pace > _UNUSUAL_Z_SCORE else "rhythm"
    if cause in _TWO_SIDED_CAUSES:
        z_scores = np.abs(z_scores)
    elif cause == "cramp":  # its feature is the room to wind up, so low values are hard
        z_scores = -z_scores
    return cause if z_scores.max() > _UNUSUAL_Z_SCORE else None
