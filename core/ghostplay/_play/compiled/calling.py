"""Calling the loop, with the types that it and the components' kernels are compiled for. This imports numba."""

import functools
from collections.abc import Mapping
from typing import Any

import numpy as np
from numba import typeof, types

from ghostplay._play.compiled.lazy_plans import score_tolerance
from ghostplay._play.compiled.loop import Sight, play
from ghostplay._roles.generator import Turn
from ghostplay._roles.kernels import GeneratorKernels, SimulatorKernels
from ghostplay._types.demand import DEMAND, usual_demand
from ghostplay._types.observation import HAZARD, STRIKE
from ghostplay._util.arrays import Table
from ghostplay._util.compiling import Compilation
from ghostplay._util.errors import GhostplayError
from ghostplay._util.jit.dispatcher import Kernel

_SIGHT = typeof(Sight(np.zeros(0, STRIKE), np.zeros(0, DEMAND), np.zeros(0, HAZARD), 0.0))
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
    """The frames of a play, each with its `time_s` and `pose`; none if the generator's motion went nowhere in time."""
    kernels, span_s = _kernels(generator, simulator), (float(turn.recent.times_s[-1]), until_s)
    loop = _checked_loop(kernels, _type_of(generator.memory), _type_of(simulator.state))
    reward = np.array([*map(simulator.terms.index, weights)], np.int64), np.array([*weights.values()], float)
    tables = generator.memory, simulator.state, _sight(generator, turn)
    lazy_score_row = simulator.terms.index("score") if generator.proposes_lazily else -1
    frames: Table = loop(*kernels, *tables, *reward, lazy_score_row, score_tolerance(weights), *span_s, turn.rng)
    return frames


def _kernels(generator: GeneratorKernels, simulator: SimulatorKernels) -> tuple[Any, ...]:
    kernels = generator.read, generator.propose, generator.perform, simulator.evaluate, simulator.advance
    for kernel in (one for one in kernels if not isinstance(one, Kernel)):
        raise GhostplayError(f"{kernel!r} is offered as a kernel, and must be marked @ghostplay.compiled")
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
    reward = types.int64[::1], types.float64[::1], types.int64, types.float64
    return signatures, (*map(types.FunctionType, signatures), memory, state, _SIGHT, *reward, time_s, time_s, _RNG)


@functools.cache
def _checked_loop(kernels: tuple[Any, ...], memory: Any, state: Any) -> Any:
    """numba would call a kernel that returns another type, and crash."""
    signatures, loop = _types(memory, state)
    for kernel, wanted in zip(kernels, signatures, strict=True):
        kernel.compile(wanted.args)
        if (found := kernel.overloads[wanted.args].signature.return_type) != wanted.return_type:
            raise GhostplayError(f"the kernel {kernel.__name__} must return {wanted.return_type}, not {found}")
    return Compilation(play, loop)()
