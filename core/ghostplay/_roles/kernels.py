"""What a generator and a simulator hand over, so that a whole play can run in compiled code."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from attrs import frozen

from ghostplay._types.demand import Sensitivity
from ghostplay._types.observation import Goals
from ghostplay._util.arrays import Floats, Table


@frozen(eq=False, kw_only=True)
class GeneratorKernels:
    """One run of a generator, as `compiled` functions that give what its methods would.

    Each turn calls them in this order, with `time_s` of the last frame played, and the strikes and hazards in view:

        read(memory, time_s, strikes, demands, hazards, rng) -> None
        propose(memory, time_s, strikes, hazards, rng) -> (times_s, poses), as in Plans
        perform(memory, choice) -> (times_s, poses), as in Motion

    Each must stand at the top of its module. They are compiled side by side, so share the work among them.
    """

    memory: Any  # a NamedTuple of arrays, which the functions change in place
    goals: Goals  # the overview's, as this player perceives them
    skill: float | None = None  # `demands` has each strike's DEMAND at this skill; with None, the usual one
    sensitivity: Sensitivity | None = None  # and with this sensitivity
    proposes_lazily: bool = False  # if `propose` gives one plan, calling it again in that turn gives them all
    read: Callable[[Any, float, Table, Table, Table, np.random.Generator], None]
    propose: Callable[[Any, float, Table, Table, np.random.Generator], tuple[Floats, Floats]]
    perform: Callable[[Any, int], tuple[Floats, Floats]]


@frozen(eq=False, kw_only=True)
class SimulatorKernels:
    """A simulator's state, and `compiled` functions that give what its methods would.

        evaluate(state, times_s, poses) -> float64 outcomes of (terms, plans)
        advance(state, times_s, poses) -> (the next state, whether the play is done)

    Afterwards `Simulator.advance` is given the whole motion, with the State that these came from.

    `pruned` takes the selector's weights, and gives the state to play from. With that state, `evaluate` may stop
    scoring a plan that cannot win, as long as the first of the plans with the highest weighted sum stays the same.
    """

    state: Any  # a NamedTuple of arrays and numbers
    terms: tuple[str, ...]  # the names of the outcomes' rows
    evaluate: Callable[[Any, Floats, Floats], Floats]
    advance: Callable[[Any, Floats, Floats], tuple[Any, bool]]
    pruned: Callable[[Mapping[str, float]], Any] | None = None
