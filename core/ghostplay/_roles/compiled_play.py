"""The optional protocol for playing a whole level in compiled code, with no Python in the loop.

A kernel is a function that numba compiles. Each of four components offers a fast path for some of its methods, which
must give the same play as those methods do:

    Component   Fast path                      Replaces
    Game        `overview`, with `horizon_s`   `observe`
    Generator   `kernels`                      `start`, `propose`, `perform`
    Simulator   `kernels`                      `start`, `evaluate`, `advance`
    Selector    `fixed_weights`                `select`

By setting `horizon_s`, a game promises that `observe` returns exactly those of the overview's strikes and hazards that
are due within that many seconds and are not over. A strike is over 0.15 s after its time.

A component only defines the method, and inherits nothing from here. The ordinary methods are called instead if one of
the four has no fast path or returns None, or if a subclass has overridden a method that a fast path replaces.
"""

from collections.abc import Callable, Mapping
from typing import Any, Protocol, cast

import numpy as np
from attrs import frozen

from ghostplay._roles.agent import Agent
from ghostplay._roles.generator import Turn
from ghostplay._roles.selector import Selector
from ghostplay._types.demand import Sensitivity
from ghostplay._types.observation import Goals
from ghostplay._util.arrays import Floats, Table


@frozen(eq=False, kw_only=True)
class GeneratorKernels:
    """One run of a generator, as `compiled` functions that give the same results as its methods.

    Each turn calls `read`, `propose` and `perform` in that order. `time_s` is the time of the last frame played, and
    `strikes` and `hazards` are those in view. Each function must be defined at the top level of its module. They are
    compiled in parallel, so divide the work evenly among them.

    Attributes:
        memory: A NamedTuple of arrays, which the functions modify in place.
        goals: The goals of the game's overview, as this player perceives them.
        skill: The skill at which `demands` is looked up, from 0 to 1. With None, every strike has ordinary demand.
        sensitivity: The sensitivity with which `demands` is looked up.
        proposes_lazily: If `propose` returns a single plan, a second call in the same turn returns them all.
        read: `read(memory, time_s, strikes, demands, hazards, rng)` takes in what is in view. `demands` has a row of
            `DEMAND` for each strike.
        propose: `propose(memory, time_s, strikes, hazards, rng)` returns `(times_s, poses)`, as in `Plans`.
        perform: `perform(memory, choice)` returns `(times_s, poses)`, as in `Motion`.
    """

    memory: Any
    goals: Goals
    skill: float | None = None
    sensitivity: Sensitivity | None = None
    proposes_lazily: bool = False
    read: Callable[[Any, float, Table, Table, Table, np.random.Generator], None]
    propose: Callable[[Any, float, Table, Table, np.random.Generator], tuple[Floats, Floats]]
    perform: Callable[[Any, int], tuple[Floats, Floats]]


@frozen(eq=False, kw_only=True)
class SimulatorKernels:
    """A simulator's state, and `compiled` functions that give the same results as its methods.

    After the play, `Simulator.advance` is called once with the whole motion and the `State` that these came from.

    Attributes:
        state: A NamedTuple of arrays and numbers.
        terms: The names of the reward terms.
        evaluate: `evaluate(state, times_s, poses)` returns the reward terms, as float64 of shape (terms, plans).
        advance: `advance(state, times_s, poses)` returns the next state, and whether the play is done.
        pruned: Given the selector's weights, returns a state to use in place of `state`. With it, `evaluate` may stop
            scoring a plan that cannot win, as long as the first plan with the highest weighted sum stays the same.
    """

    state: Any
    terms: tuple[str, ...]
    evaluate: Callable[[Any, Floats, Floats], Floats]
    advance: Callable[[Any, Floats, Floats], tuple[Any, bool]]
    pruned: Callable[[Mapping[str, float]], Any] | None = None


class CompiledGenerator(Protocol):
    """A generator that can play in compiled code."""

    def kernels(self, turn: Turn) -> GeneratorKernels | None:
        """Return the kernels for one run, given a first turn whose observation is the game's overview.

        Return None, without modifying the turn, to have the ordinary methods called.
        """


class CompiledSimulator(Protocol):
    """A simulator that can score in compiled code."""

    def kernels(self, state: Any) -> SimulatorKernels | None:
        """Return the kernels for a play that starts from this state, or None to have the ordinary methods called."""


class LinearSelector(Protocol):
    """A selector that always picks the first of the plans with the highest weighted sum of terms."""

    def fixed_weights(self) -> Mapping[str, float] | None:
        """Return a weight for each term."""


def supports_compiled_play(agent: Agent) -> bool:
    """Return whether all four of an agent's components have their fast paths."""
    return (
        has_fast_path(agent.game, "overview", "observe")
        and has_fast_path(agent.generator, "kernels", "start", "propose", "perform")
        and has_fast_path(agent.simulator, "kernels", "start", "evaluate", "advance")
        and fixed_weights_of(agent.selector) is not None
    )


def fixed_weights_of(selector: Selector) -> Mapping[str, float] | None:
    """Return a selector's weights if it is a `LinearSelector`, and otherwise None."""
    if not has_fast_path(selector, "fixed_weights", "select"):
        return None
    return cast("LinearSelector", selector).fixed_weights()


def has_fast_path(component: object, method: str, *replaced: str) -> bool:
    """Return whether a component has a fast-path method, and no subclass overrides a method that it replaces."""
    cls = type(component)
    owner = next((base for base in cls.__mro__ if method in vars(base)), None)
    return owner is not None and all(getattr(cls, name) is getattr(owner, name, None) for name in replaced)
