"""The optional protocol for playing a whole level in compiled code. No role's base class requires any of it.

Each of four components offers a shortcut for some of its methods, and the play must be the one that those give:

    Component   Shortcut                       Replaces
    Game        `overview`, with `horizon_s`   `observe`
    Generator   `kernels`                      `start`, `propose`, `perform`
    Simulator   `kernels`                      `start`, `evaluate`, `advance`
    Selector    `fixed_weights`                `select`

By setting `horizon_s`, a game promises that `observe` gives just those of the overview's strikes and hazards that are
due within so many seconds and are not over. A strike is over 0.15 s after its time.

A component only defines the method, and inherits nothing from here. If one of the four has no shortcut or returns None,
or a subclass has overridden a method that a shortcut replaces, the methods are called instead.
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


class CompiledGenerator(Protocol):
    """A generator that can play in compiled code."""

    def kernels(self, turn: Turn) -> GeneratorKernels | None:
        """Return the kernels for one run, from a first turn that observes the game's overview.

        With None the methods are called, so leave the turn as it was.
        """


class CompiledSimulator(Protocol):
    """A simulator that can score in compiled code."""

    def kernels(self, state: Any) -> SimulatorKernels | None:
        """Return the kernels for a play from this state on."""


class LinearSelector(Protocol):
    """A selector that always picks the first of the plans with the highest weighted sum of terms."""

    def fixed_weights(self) -> Mapping[str, float] | None:
        """Return a weight for each term."""


def offers_kernels(agent: Agent) -> bool:
    """Return whether all four of an agent's components have their shortcuts."""
    return (
        has_shortcut(agent.game, "overview", "observe")
        and has_shortcut(agent.generator, "kernels", "start", "propose", "perform")
        and has_shortcut(agent.simulator, "kernels", "start", "evaluate", "advance")
        and fixed_weights_of(agent.selector) is not None
    )


def fixed_weights_of(selector: Selector) -> Mapping[str, float] | None:
    """Return the weights by which a selector picks, if it is a LinearSelector."""
    if not has_shortcut(selector, "fixed_weights", "select"):
        return None
    return cast("LinearSelector", selector).fixed_weights()


def has_shortcut(component: object, shortcut: str, *replaced: str) -> bool:
    """Return whether a component defines `shortcut`, and no subclass has overridden a method that it replaces."""
    owner = next((base for base in type(component).__mro__ if shortcut in vars(base)), None)
    return owner is not None and all(getattr(type(component), name) is getattr(owner, name, None) for name in replaced)
