"""Applying a difficulty model to one level, and validating what it returns.

A strike is a goal to swing a tool through a point, such as a note to cut. Its risk is the probability of a miss or a
bad cut. Its demand is its risk at a given skill, with its effect on aim error and swing size.
"""

import functools
import math
from collections.abc import Mapping

import numpy as np
from attrs import field, frozen

from ghostplay._play.strikes import collect_strikes, pair_by_time
from ghostplay._roles.agent import Agent
from ghostplay._roles.difficulty import DifficultyModel
from ghostplay._types.demand import DEMAND, Sensitivity, default_demand
from ghostplay._types.level import Level
from ghostplay._types.observation import STRIKE
from ghostplay._util.arrays import Floats, Table
from ghostplay._util.errors import PluginError


@frozen(eq=False)
class Assessment:
    """A level's strikes, in order of time, with a model's cached predictions. With no model, it has no strikes."""

    model: DifficultyModel | None = None
    strikes: Table = field(factory=lambda: np.zeros(0, STRIKE))
    _demand_cache: dict[tuple[float, Sensitivity], Table] = field(factory=dict, init=False)

    @functools.cached_property
    def risk(self) -> Floats:
        """Each strike's probability of a miss or a bad cut, for a player whom the level suits. Shape (strikes,)."""
        if self.model is None or not len(self.strikes):
            return np.zeros(0)
        risk = np.asarray(self.model.risk(self.strikes), float)
        is_valid = risk.shape == self.strikes.shape and ((risk >= 0) & (risk <= 1)).all()
        self._require(is_valid, "risk must return a number from 0 to 1 for each strike")
        return risk

    def target_risk(self, targets_s: Floats, fallback: Floats) -> Floats:
        """Return the risk of the targets at these times. A target with no strike takes its value from `fallback`."""
        rows = pair_by_time(self.strikes["time_s"], targets_s)
        return np.where(rows >= 0, np.r_[self.risk, 0][rows], fallback)

    def causes(self, index: int) -> list[str]:
        """Return phrases that explain what makes the strike at this index hard."""
        causes = self.model.causes(self.strikes, index) if self.model else ()
        is_valid = isinstance(causes, list | tuple) and all(isinstance(cause, str) for cause in causes)
        self._require(is_valid, "causes must return a list of strings")
        return list(causes)

    def rating(self) -> dict[str, float]:
        """Return the level's `stars` and the parts of that rating, or an empty dict if the model gives no rating."""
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
        """Look up a row of DEMAND for each of these strikes, by id. An id that the level lacks gets the default."""
        if self.model is None or not len(self.risk):  # this also validates the risk, which a model's demand may use
            return default_demand(strikes, skill)
        key = skill, sensitivity or Sensitivity()
        if key not in self._demand_cache:
            demands = self.model.demand(self.strikes, *key)
            is_valid = _is_valid_demand(demands, len(self.strikes))
            self._require(is_valid, "demand must return a row of DEMAND for each strike")
            # The extra last row is the default, which the index -1 selects.
            self._demand_cache[key] = np.concatenate([demands, default_demand(self.strikes[:1], skill)])
        rows = [self._row_by_id.get(strike_id, -1) for strike_id in strikes["id"].tolist()]
        return self._demand_cache[key].take(rows)

    @functools.cached_property
    def _row_by_id(self) -> dict[int, int]:
        return {strike_id: row for row, strike_id in enumerate(self.strikes["id"].tolist())}

    def _require(self, condition: object, message: str) -> None:
        """Raise PluginError unless the condition holds. `message` begins with the name of the model's method."""
        if not condition:
            raise PluginError(f"{type(self.model).__name__}.{message}")


def _is_valid_demand(demands: object, count: int) -> bool:
    if not (isinstance(demands, np.ndarray) and demands.dtype == DEMAND and demands.shape == (count,)):
        return False
    return bool(((demands["risk"] >= 0) & (demands["aim"] > 0) & (demands["size"] > 0)).all())


def assess(agent: Agent, level: Level) -> Assessment:
    """Assess a level with an agent's difficulty model, as the level appears to the agent's player."""
    if agent.difficulty_model is None:
        return Assessment()
    return Assessment(agent.difficulty_model, collect_strikes(level, agent.player, agent.game, agent.simulator))
