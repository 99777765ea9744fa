"""The network's view of one level: its strikes' features and outputs, and what follows from them."""

import functools

import numpy as np
from attrs import field, frozen

from ghostplay import DEMAND, Floats, Sensitivity, Table
from ghostplay_demand.features import features_due_to, features_of
from ghostplay_demand.network import AIM, SIZE, heads_at
from ghostplay_demand.weights import DemandWeights

_FIELDS_READ = ("time_s", "parts", "position", "direction", "wind_up_deg", "with_tip")
_WIDEST_LOG = 10.0  # beyond any trained model


@frozen(eq=False, kw_only=True)
class Analysis:
    """The features of a level's strikes, and the network's outputs for them."""

    weights: DemandWeights
    features: Floats  # (strikes, features)
    causes: tuple[str, ...]  # of each feature
    outputs: Floats  # (strikes, 2, HEADS)
    _effects: dict[str, Floats] = field(factory=dict, init=False)  # by cause

    def risk(self) -> Floats:
        """Compute each strike's chance of failing someone for whom the level is meant."""
        return self.weights.risk(self.outputs, self.weights.audience(self.outputs))

    def demand(self, skill: float, sensitivity: Sensitivity) -> Table:
        """Compute a row of DEMAND for each strike."""
        demands = np.empty(len(self.outputs), DEMAND)
        demands["risk"] = self.weights.risk(self.outputs, skill)
        for name, head, cause_weights in ("aim", AIM, sensitivity.aim), ("size", SIZE, sensitivity.size):
            logs = sensitivity.overall * heads_at(self.outputs, skill)[:, head]
            for cause, weight in cause_weights:
                logs += weight * heads_at(self._effect_of(cause), skill)[:, head]
            demands[name] = np.exp(logs.clip(-_WIDEST_LOG, _WIDEST_LOG))
        return demands

    @functools.cached_property
    def usual_features(self) -> Floats:
        """Each feature's median."""
        return np.asarray(np.median(self.features, axis=0))

    def _effect_of(self, cause: str) -> Floats:
        """Compute how far a cause moves the outputs from where they would be with its features at their means."""
        if cause not in self._effects:
            means = self.weights.arrays["mean"]
            is_due = features_due_to(cause, self.features - means, self.causes)
            self._effects[cause] = self.outputs - self.weights.outputs(np.where(is_due, means, self.features))
        return self._effects[cause]


@frozen
class _Content:
    """Strikes that compare by their values, as each run gets a new copy of them."""

    strikes: Table = field(eq=lambda strikes: b"".join(strikes[name].tobytes() for name in _FIELDS_READ))


def analyse(weights: DemandWeights, strikes: Table) -> Analysis:
    """Analyse a level's strikes. The last few levels are cached, since every run and finding asks again."""
    return _analyse(weights, _Content(strikes))


@functools.lru_cache(maxsize=4)
def _analyse(weights: DemandWeights, content: _Content) -> Analysis:
    features, causes = features_of(content.strikes)
    return Analysis(weights=weights, features=features, causes=causes, outputs=weights.outputs(features))
