import functools
from typing import Any

import numpy as np
from attrs import frozen

import ghostplay as gp


@functools.cache
def rules() -> gp.Simulator[Any]:
    """A game observes its own simulator's state, so another simulator for it builds on that one."""
    simulator: gp.Simulator[Any] = gp.component("simulator", "rules", game="beatsaber")
    return simulator


@frozen
class MySimulator(gp.Simulator[Any]):
    """Score as the game does, but make effort cost a plan points. Fields are settings: --set my-simulator.price=0.1."""

    price: float = gp.within(0.01, 0, 10)  # taken off a plan's `score` for each metre that the hands travel

    def start(self, level: gp.Level, player: gp.Player) -> Any:
        return rules().start(level, player)

    def evaluate(self, state: Any, plans: gp.Plans) -> gp.Outcomes:
        terms = dict(rules().evaluate(state, plans).terms)  # each (plans,)
        steps_m = np.linalg.norm(np.diff(plans.poses[:, :, gp.Part.LEFT :, :3], axis=1), axis=-1)
        terms["travel_m"] = steps_m.sum(axis=(1, 2))
        terms["score"] = terms["score"] - self.price * terms["travel_m"]
        return gp.Outcomes(terms)

    def advance(self, state: Any, motion: gp.Motion) -> None:
        rules().advance(state, motion)

    def result(self, state: Any) -> gp.Result:
        return rules().result(state)
