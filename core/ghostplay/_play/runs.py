"""Playing runs. `play_run` plays every one, for playtests, experiments, datasets, cloning and design alike."""

import zlib

import numpy as np
from attrs import evolve, field, frozen

from ghostplay._play.rollout import roll_out
from ghostplay._roles.agent import Agent
from ghostplay._types.level import Level
from ghostplay._types.runs import Run


@frozen
class RunSpec:
    """All that one run depends on."""

    agent: Agent
    level: Level = field(eq=False)  # it names no file, so nothing need look inside it
    seed: tuple[int | str, ...]
    until_s: float = np.inf
    keeps_motion: bool = False
    from_s: float = -np.inf


def play_run(spec: RunSpec) -> Run:
    motion, result = roll_out(spec.agent, spec.level, rng_for(*spec.seed), spec.until_s, spec.from_s)
    return Run(result, motion) if spec.keeps_motion else Run(evolve(result, actors=()), None)


def rng_for(*seed: int | str) -> np.random.Generator:
    """Make a random generator from numbers and names, the same on every machine."""
    return np.random.default_rng([zlib.crc32(s.encode("utf-8", "replace")) if isinstance(s, str) else s for s in seed])


def specs_for(agent: Agent, level: Level, runs: int = 1, seed: int = 0, with_motion: int = 0) -> list[RunSpec]:
    """Specify one player's runs of a level. Each has its own seed, so it is the same whoever else plays, and wherever.

    Most maps share their levels' ids. The time of the first target tells them apart, so that they do not share a
    player's style and luck too, and it survives most edits.
    """
    names = level.id, f"{level.first_s:.2f}", agent.player.name
    return [RunSpec(agent, level, (seed, *names, run), keeps_motion=run < with_motion) for run in range(runs)]
