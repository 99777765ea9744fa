"""What a demand model makes of one level."""

import functools
from pathlib import Path
from typing import Any

import numpy as np
from attrs import field, frozen

from ghostplay._play.demand.features import features_due_to, features_of
from ghostplay._play.demand.model import DemandModel, load_model
from ghostplay._play.demand.network import AIM, SIZE, heads_at
from ghostplay._play.demand.stars import rated
from ghostplay._play.demand.survey import pair_by_time, strikes_of
from ghostplay._play.demand.symmetry import features_both_ways
from ghostplay._roles.agent import Agent
from ghostplay._roles.game import Game
from ghostplay._roles.simulator import Simulator
from ghostplay._types.demand import DEMAND, Sensitivity
from ghostplay._types.level import Level
from ghostplay._types.player import Player
from ghostplay._util.arrays import Floats, Table

_READ = ("id", "time_s", "parts", "position", "direction", "wind_up_deg", "with_tip")

_WIDEST_LOG = 10.0  # beyond any trained model


@frozen(eq=False, kw_only=True)
class Assessment:
    """A level's strikes, in order of time, with their features and the model's outputs."""

    model: DemandModel
    strikes: Table
    features: Floats  # (strikes, features)
    causes: tuple[str, ...]  # of each feature
    outputs: Floats  # (strikes, 2, HEADS)
    _demands: dict[tuple[float, Sensitivity], Table] = field(factory=dict, init=False)
    _effects: dict[str, Floats] = field(factory=dict, init=False)  # by cause

    def demand(self, strikes: Table, skill: float, sensitivity: Sensitivity | None = None) -> Table:
        """A row of DEMAND for each of these strikes. One that the survey of the level did not meet is a usual one."""
        key = skill, sensitivity or Sensitivity()
        if key not in self._demands:
            self._demands[key] = self._all_demands(*key)
        return self._demands[key].take([self._rows.get(id, -1) for id in strikes["id"].tolist()])

    def _all_demands(self, skill: float, sensitivity: Sensitivity) -> Table:
        """Compute the demand of every strike, followed by that of a usual one."""
        outputs = np.concatenate([self.outputs, np.zeros((1, *self.outputs.shape[1:]))])
        demands = np.empty(len(outputs), DEMAND)
        demands["risk"] = self.model.risk(outputs, skill)
        for name, head, weights in ("aim", AIM, sensitivity.aim), ("size", SIZE, sensitivity.size):
            logs = sensitivity.overall * heads_at(outputs, skill)[:, head]
            for cause, weight in weights:
                logs[:-1] += weight * heads_at(self._effect_of(cause), skill)[:, head]
            demands[name] = np.exp(logs.clip(-_WIDEST_LOG, _WIDEST_LOG))
        return demands

    def _effect_of(self, cause: str) -> Floats:
        """Compute how far a cause moves the outputs from where they would be with its features at their means."""
        if cause not in self._effects:
            means = self.model.arrays["mean"]
            is_due = features_due_to(cause, self.features - means, self.causes)
            self._effects[cause] = self.outputs - self.model.outputs(np.where(is_due, means, self.features))
        return self._effects[cause]

    @functools.cached_property
    def risk(self) -> Floats:
        """Each strike's chance of failing someone for whom the level is meant."""
        return self.model.risk(self.outputs, self.model.audience(self.outputs)) if len(self.strikes) else np.zeros(0)

    def risk_of(self, targets_s: Floats, otherwise: Floats) -> Floats:
        """The risk of the targets at these times. Those that are no strikes take it from `otherwise`."""
        rows = pair_by_time(self.strikes["time_s"], targets_s)
        return np.where(rows >= 0, np.r_[self.risk, 0][rows], otherwise)

    def rating(self) -> dict[str, float]:
        """The stars and their parts. A model that learned no ratings leaves them to the shipped one."""
        if not len(self.strikes):
            return {"stars": 0.0}
        model = self.model if "rating" in self.model.arrays else load_model(None)
        return rated(model.rating_summary(self.strikes["time_s"], features_both_ways(self.strikes)), model.arrays)

    @functools.cached_property
    def usual_features(self) -> Floats:
        """Each feature's median."""
        return np.asarray(np.median(self.features, axis=0))

    @functools.cached_property
    def _rows(self) -> dict[int, int]:
        return {id: row for row, id in enumerate(self.strikes["id"].tolist())}


@frozen
class _Content:
    """Strikes that compare by their values, as a worker gets a new copy of the level with each run."""

    strikes: Table = field(eq=lambda strikes: b"".join(strikes[name].tobytes() for name in _READ))


def assess(agent: Agent, level: Level) -> Assessment:
    """Assess a level as an agent's player meets it."""
    return assess_with(level, agent.player, agent.game, agent.simulator, agent.demand)


def assess_with(level: Level, player: Player, game: Game, simulator: Simulator[Any], path: Path | None) -> Assessment:
    """Read a level with the model in a file, or with the shipped one."""
    return _assessed(load_model(path), _Content(strikes_of(level, player, game, simulator)))


@functools.lru_cache(maxsize=4)
def _assessed(model: DemandModel, content: _Content) -> Assessment:
    features, causes = features_of(content.strikes)
    outputs = model.outputs(features)
    return Assessment(model=model, strikes=content.strikes, features=features, causes=causes, outputs=outputs)
