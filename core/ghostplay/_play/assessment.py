"""Applying a difficulty model to one level, and checking its answers."""

import functools
import math
from collections.abc import Mapping

import numpy as np
from attrs import field, frozen

from ghostplay._play.survey import pair_by_time, strikes_of
from ghostplay._roles.agent import Agent
from ghostplay._roles.difficulty import DifficultyModel
from ghostplay._types.demand import DEMAND, Sensitivity, usual_demand
from ghostplay._types.level import Level
from ghostplay._types.observation import STRIKE
from ghostplay._util.arrays import Floats, Table
from ghostplay._util.errors import PluginError


@frozen(eq=False)
class Assessment:
    """A level's strikes, in order of time, and what a model makes of them. With no model, it has no strikes."""

    model: DifficultyModel | None = None
    strikes: Table = field(factory=lambda: np.zeros(0, STRIKE))
    _demands: dict[tuple[float, Sensitivity], Table] = field(factory=dict, init=False)

    @functools.cached_property
    def risk(self) -> Floats:
        """Each strike's chance of failing someone for whom the level is meant."""
        if self.model is None or not len(self.strikes):
            return np.zeros(0)
        risk = np.asarray(self.model.risk(self.strikes), float)
        is_valid = risk.shape == self.strikes.shape and ((risk >= 0) & (risk <= 1)).all()
        self._require(is_valid, "risk must return a number from 0 to 1 for each strike")
        return risk

    def target_risk(self, targets_s: Floats, otherwise: Floats) -> Floats:
        """Return the risk of the targets at these times. Those that have no strike take it from `otherwise`."""
        rows = pair_by_time(self.strikes["time_s"], targets_s)
        return np.where(rows >= 0, np.r_[self.risk, 0][rows], otherwise)

    def causes(self, index: int) -> list[str]:
        """Say what makes one of the strikes hard."""
        causes = self.model.causes(self.strikes, index) if self.model else ()
        is_valid = isinstance(causes, list | tuple) and all(isinstance(cause, str) for cause in causes)
        self._require(is_valid, "causes must return a list of texts")
        return list(causes)

    def rating(self) -> dict[str, float]:
        """Return the stars and their parts, or nothing if the model gives none."""
        if self.model is None:
            return {}
        if not len(self.strikes):
            return {"stars": 0.0}
        rating = self.model.rate(self.strikes)
        is_valid = isinstance(rating, Mapping) and (not rating or "stars" in rating)
        self._require(is_valid, 'rate must return a mapping such as {"stars": 4.5}, or an empty one')
        self._require(all(map(math.isfinite, rating.values())), "rate must return no NaN and no infinity")
        return {part: float(stars) for part, stars in rating.items()}

    def demand(self, strikes: Table, skill: float, sensitivity: Sensitivity | None = None) -> Table:
        """Look up the DEMAND of some strikes by their ids. One that is not among the level's is a usual one."""
        if self.model is None or not len(self.risk):  # this also checks the risk, which a model's demand may use
            return usual_demand(strikes, skill)
        key = skill, sensitivity or Sensitivity()
        if key not in self._demands:
            demands = self.model.demand(self.strikes, *key)
            self._require(_is_demand(demands, len(self.strikes)), "demand must return a row of DEMAND for each strike")
            self._demands[key] = np.concatenate([demands, usual_demand(self.strikes[:1], skill)])
        return self._demands[key].take([self._rows.get(id, -1) for id in strikes["id"].tolist()])

    @functools.cached_property
    def _rows(self) -> dict[int, int]:
        return {id: row for row, id in enumerate(self.strikes["id"].tolist())}

    def _require(self, condition: object, advice: str) -> None:
        if not condition:
            raise PluginError(f"{type(self.model).__name__}.{advice}")


def _is_demand(demands: object, count: int) -> bool:
    if not (isinstance(demands, np.ndarray) and demands.dtype == DEMAND and demands.shape == (count,)):
        return False
    return bool(((demands["risk"] >= 0) & (demands["aim"] > 0) & (demands["size"] > 0)).all())


def assess(agent: Agent, level: Level) -> Assessment:
    """Assess a level with an agent's difficulty model, as the agent's player meets it."""
    if agent.difficulty_model is None:
        return Assessment()
    return Assessment(agent.difficulty_model, strikes_of(level, agent.player, agent.game, agent.simulator))
