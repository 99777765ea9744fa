"""Whether a play can run in compiled code, and running it there."""

from collections.abc import Callable, Mapping
from typing import Any

from attrs import evolve, frozen

from ghostplay._roles.game import Game
from ghostplay._roles.generator import Generator, Turn
from ghostplay._roles.kernels import GeneratorKernels, SimulatorKernels
from ghostplay._roles.selector import Selector
from ghostplay._roles.simulator import Simulator, State
from ghostplay._types.motion import Motion
from ghostplay._types.observation import Observation
from ghostplay._util.compiling import Compilation, can_link


@frozen(eq=False)
class CompiledPlay:
    generator: GeneratorKernels
    simulator: SimulatorKernels
    weights: Mapping[str, float]
    turn: Turn  # the first, with the overview as its observation

    def compilations(self) -> list[list[Compilation]]:
        from ghostplay._play.compiled import calling  # it imports numba

        return calling.compilations(self.generator, self.simulator)

    def run(self, until_s: float) -> Motion:
        """What is played after the first frame."""
        from ghostplay._play.compiled import calling

        frames = calling.run(self.generator, self.simulator, self.weights, self.turn, until_s)
        return Motion(frames["time_s"], frames["pose"])


def compiled_play(
    game: Game,
    generator: Generator,
    simulator: Simulator[Any],
    selector: Selector,
    state: State,
    turn_for: Callable[[Observation], Turn],
) -> CompiledPlay | None:
    """The play from this state on, if every component can do its part in compiled code."""
    is_offered = (
        stands_for(game, "overview", "observe")
        and stands_for(generator, "kernels", "start", "propose", "perform")
        and stands_for(simulator, "kernels", "start", "evaluate", "advance")
        and stands_for(selector, "fixed_weights", "select")
    )
    if not is_offered or state.level.is_reactive or (weights := selector.fixed_weights()) is None or not can_link():
        return None
    if not (overview := game.overview(state.level, state.player)) or not overview.horizon_s:
        return None
    weights, turn = {name: weight for name, weight in weights.items() if weight}, turn_for(overview)
    if not (rules := simulator.kernels(state)) or not weights.keys() <= {*rules.terms}:
        return None
    if rules.pruned:
        rules = evolve(rules, state=rules.pruned(weights))
    return CompiledPlay(player, rules, weights, turn) if (player := generator.kernels(turn)) else None


def stands_for(component: object, shortcut: str, *methods: str) -> bool:
    """Whether a method may be used in place of others: not once a subclass has changed those and left this one."""
    owner = next(kind for kind in type(component).__mro__ if shortcut in vars(kind))
    return all(getattr(type(component), name) is getattr(owner, name) for name in methods)
