"""Finding out whether a play can run in compiled code, and running it there."""

from collections.abc import Mapping
from typing import cast

import numpy as np
from attrs import evolve, frozen

from ghostplay._play.playthrough import Playthrough
from ghostplay._roles.agent import Agent
from ghostplay._roles.compiled_play import (
    CompiledGenerator,
    CompiledSimulator,
    GeneratorKernels,
    SimulatorKernels,
    fixed_weights_of,
    offers_kernels,
)
from ghostplay._roles.generator import Turn
from ghostplay._roles.overview import overview_of
from ghostplay._types.level import Level
from ghostplay._types.motion import Motion
from ghostplay._util.compiling import Compilation, is_jit_enabled


@frozen(eq=False)
class CompiledPlay:
    """What the components hand over for one play."""

    generator: GeneratorKernels
    simulator: SimulatorKernels
    weights: Mapping[str, float]
    turn: Turn  # the first, with the overview as its observation

    def compilations(self) -> list[list[Compilation]]:
        """Return what `run` needs compiled, in groups that can be compiled side by side."""
        from ghostplay._play.compiled import calling  # it imports numba

        return calling.compilations(self.generator, self.simulator)

    def run(self, until_s: float) -> Motion:
        """Return what is played after the first frame."""
        from ghostplay._play.compiled import calling

        frames = calling.run(self.generator, self.simulator, self.weights, self.turn, until_s)
        return Motion(frames["time_s"], frames["pose"])


def play_compiled(play: Playthrough) -> None:
    """Take all of a play's turns in compiled code if its components can, and otherwise leave it as it is."""
    needs_python = play.follower or play.silences_ahead_s
    if needs_python or play.is_over or not offers_kernels(play.agent):
        return
    if compiled := _gather_kernels(play):
        motion = compiled.run(play.until_s)
        play.advance(motion, motion)


def offered_play(agent: Agent, level: Level) -> CompiledPlay | None:
    """Return the kernels that the agent's runs of a level would call, or None if they would run in Python."""
    if agent.declines(level) or not offers_kernels(agent):
        return None
    state = agent.simulator.start(level, agent.player)
    return _gather_kernels(Playthrough(agent, state, agent.player.standing(), np.random.default_rng(0)))


def _gather_kernels(play: Playthrough) -> CompiledPlay | None:
    """Ask each component for its part. Any of them may decline this level."""
    agent = play.agent
    weights = fixed_weights_of(agent.selector)
    if weights is None or play.state.level.is_reactive or not is_jit_enabled():
        return None
    weights = {name: weight for name, weight in weights.items() if weight}

    overview = overview_of(agent.game, play.state.level, agent.player)
    if not overview or not overview.horizon_s:
        return None

    simulator = cast("CompiledSimulator", agent.simulator).kernels(play.state)
    if not simulator or not weights.keys() <= set(simulator.terms):  # the selector will name an unknown term
        return None
    if simulator.pruned:
        simulator = evolve(simulator, state=simulator.pruned(weights))

    turn = play.turn(overview)
    generator = cast("CompiledGenerator", agent.generator).kernels(turn)
    return CompiledPlay(generator, simulator, weights, turn) if generator else None
