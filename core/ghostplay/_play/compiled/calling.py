"""Calling the loop, with the types that it and the components' kernels are compiled for. This imports numba."""

import functools
from collections.abc import Mapping
from typing import Any

import numpy as np
from numba import typeof, types

from ghostplay._play.compiled.loop import Laziness, Sight, play
from ghostplay._play.lazy_plans import USUAL_SCORE_AT_START, USUAL_SCORE_RATE, score_tolerance
from ghostplay._roles.compiled_play import GeneratorKernels, SimulatorKernels
from ghostplay._roles.generator import Turn
from ghostplay._types.demand import DEMAND, usual_demand
from ghostplay._types.observation import HAZARD, STRIKE
from ghostplay._util.arrays import Table
from ghostplay._util.compiling import Compilation
from ghostplay._util.errors import PluginError
from ghostplay._util.jit.dispatcher import Kernel

_SIGHT = typeof(Sight(np.zeros(0, STRIKE), np.zeros(0, DEMAND), np.zeros(0, HAZARD), 0.0))
_LAZINESS = typeof(Laziness(0, 0.0, 0.0, 0.0))
_RNG, _TIMES = typeof(np.random.default_rng(0)), types.float32[::1]
_MOTION, _PLANS = (_TIMES, types.float32[:, :, ::1]), (_TIMES, types.float32[:, :, :, ::1])
_TYPES = dict[object, Any]()  # by layout


def compilations(generator: GeneratorKernels, simulator: SimulatorKernels) -> list[list[Compilation]]:
    """Each kernel with the types of its arguments, in groups that share callees. The slowest to compile comes first."""
    signatures, loop = _types(_type_of(generator.memory), _type_of(simulator.state))
    arguments = (signature.args for signature in signatures)
    read, propose, perform, evaluate, advance = map(Compilation, _kernels(generator, simulator), arguments)
    return [[read], [propose, perform], [evaluate, advance], [Compilation(play, loop)]]


def run(
    generator: GeneratorKernels, simulator: SimulatorKernels, weights: Mapping[str, float], turn: Turn, until_s: float
) -> Table:
    """Return a play's frames, each with its `time_s` and `pose`; none if the generator's time stood still."""
    kernels = _kernels(generator, simulator)
    loop = _checked_loop(kernels, _type_of(generator.memory), _type_of(simulator.state))
    tables = generator.memory, simulator.state, _sight(generator, turn)
    reward = np.array([*map(simulator.terms.index, weights)], np.int64), np.array([*weights.values()], float)
    score_row = simulator.terms.index("score") if generator.proposes_lazily else -1
    laziness = Laziness(score_row, score_tolerance(weights), USUAL_SCORE_AT_START, USUAL_SCORE_RATE)
    frames: Table = loop(*kernels, *tables, *reward, laziness, float(turn.recent.times_s[-1]), until_s, turn.rng)
    return frames


def _kernels(generator: GeneratorKernels, simulator: SimulatorKernels) -> tuple[Any, ...]:
    kernels = generator.read, generator.propose, generator.perform, simulator.evaluate, simulator.advance
    for kernel in kernels:
        if not isinstance(kernel, Kernel):
            raise PluginError(f"{kernel!r} is offered as a kernel, and must be marked @ghostplay.compiled")
    return kernels


def _sight(generator: GeneratorKernels, turn: Turn) -> Sight:
    goals, skill = generator.goals, generator.skill
    strikes, hazards = np.ascontiguousarray(goals.strikes, STRIKE), np.ascontiguousarray(goals.hazards, HAZARD)
    demands = usual_demand(strikes, 0.0) if skill is None else turn.demand(strikes, skill, generator.sensitivity)
    return Sight(strikes, demands, hazards, float(turn.observation.horizon_s))


def _type_of(value: object) -> Any:
    """numba takes milliseconds to tell the type of a table."""
    if (key := _layout(value)) not in _TYPES:
        _TYPES[key] = typeof(value)
    return _TYPES[key]


def _layout(value: object) -> object:
    if isinstance(value, tuple):
        return type(value), *map(_layout, value)
    if isinstance(value, np.ndarray):
        return value.dtype, value.ndim, value.flags.c_contiguous, value.flags.f_contiguous, value.flags.writeable
    return type(value) if isinstance(value, int | float | np.number | np.bool_) else typeof(value)


@functools.cache
def _types(memory: Any, state: Any) -> tuple[list[Any], tuple[Any, ...]]:
    """The signatures of those five, and the types of the loop's arguments."""
    (strikes, demands, hazards, _), time_s = _SIGHT, types.float64
    signatures = [
        types.none(memory, time_s, strikes, demands, hazards, _RNG),
        types.Tuple(_PLANS)(memory, time_s, strikes, hazards, _RNG),
        types.Tuple(_MOTION)(memory, types.int64),
        types.float64[:, ::1](state, *_PLANS),
        types.Tuple((state, types.boolean))(state, *_MOTION),
    ]
    reward = types.int64[::1], types.float64[::1], _LAZINESS
    return signatures, (*map(types.FunctionType, signatures), memory, state, _SIGHT, *reward, time_s, time_s, _RNG)


@functools.cache
def _checked_loop(kernels: tuple[Any, ...], memory: Any, state: Any) -> Any:
    """numba would call a kernel that returns another type, and crash."""
    signatures, loop = _types(memory, state)
    for kernel, wanted in zip(kernels, signatures, strict=True):
        kernel.compile(wanted.args)
        if (found := kernel.overloads[wanted.args].signature.return_type) != wanted.return_type:
            raise PluginError(f"the kernel {kernel.__name__} must return {wanted.return_type}, not {found}")
    return Compilation(play, loop)()
