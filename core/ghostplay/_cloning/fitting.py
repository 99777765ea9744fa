"""Finding the settings that play most like a person."""

import logging
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from attrs import evolve, frozen

from ghostplay._datasets.agreement import covered, is_covered
from ghostplay._datasets.quality import RejectedReplayError, check_and_repair, check_content
from ghostplay._datasets.repairs import repair
from ghostplay._play.runs import RunSpec, play_run
from ghostplay._play.scheduler import Scheduler
from ghostplay._play.scoring import score_motion
from ghostplay._roles.agent import Agent
from ghostplay._roles.generator import Generator, SupportsImitate
from ghostplay._roles.simulator import Simulator
from ghostplay._types.motion import Motion
from ghostplay._types.result import Judgement, Replay, Result
from ghostplay._util.errors import ConfigError, FileError

_ENOUGH_TARGETS, _MOST_RUNS = 500, 8  # in one trial of some settings
_MOST_REPLAYS = 12
_TOO_WEAK = 5

log = logging.getLogger("ghostplay")


@frozen(kw_only=True)
class CloneFit:
    like: str  # the registry's player to start from
    settings: Mapping[str, Any]  # the generator's, over that player's
    share: float  # of the points, which the person earned
    cloned_share: float  # and which the clone earns on the same stretches


def to_example(replay: Replay, simulator: Simulator[Any], path: Path | str) -> Replay:
    """Repair a replay, and keep the part of its record that the motion shows. A dataset is stricter."""
    if replay.recorded is None:
        replay = evolve(replay, recorded=score_motion(simulator, replay.level, replay.player, replay.motion))
    try:
        check_content(replay)
    except RejectedReplayError as error:
        raise FileError(f"{path}: {error.reason}: {error}") from None
    try:
        return _trimmed(check_and_repair(replay, simulator))
    except RejectedReplayError as error:
        log.warning("%s: %s, so the clone may be off", path, error)
        return _trimmed(repair(replay, simulator)[0])


def fit_clone(
    examples: Sequence[Replay], agents: Sequence[Agent], scheduler: Scheduler, most_runs: int = _MOST_RUNS
) -> CloneFit:
    """Fit a generator's settings to the examples, starting from the nearest of `agents`."""
    examples = examples[:: -(-len(examples) // _MOST_REPLAYS)]
    if not agents:
        raise ConfigError("no player is named to start from")
    wanted, agent = _losses(examples), agents[0]
    runs = min(-(-_ENOUGH_TARGETS // sum(len(covered(example)) for example in examples)), most_runs)
    if agents[1:]:
        agent = min(agents, key=lambda agent: _distance(_losses(_replay(examples, agent, runs, scheduler)), wanted))

    def play(generator: Generator) -> list[Replay]:
        return _replay(examples, evolve(agent, generator=generator), runs, scheduler)

    settings = agent.generator.imitate(examples, play) if isinstance(agent.generator, SupportsImitate) else {}
    fitted = evolve(agent.generator, **settings) if settings else agent.generator  # type: ignore[misc]
    cloned_share = 1 - _losses(play(fitted)).sum()
    return CloneFit(like=agent.player.name, settings=settings, share=1 - wanted.sum(), cloned_share=cloned_share)


def _distance(found: Any, wanted: Any) -> float:
    """How unfit a player is to start from. A fit can add errors but not lift limits, so a weak one counts as far."""
    failed, rest = found - wanted
    return float(_TOO_WEAK * max(failed, 0) + abs(rest))


def _replay(examples: Sequence[Replay], agent: Agent, runs: int, scheduler: Scheduler) -> list[Replay]:
    """Play the examples' stretches. The seeds are the same each time, so only the settings differ between trials."""
    agents = [evolve(agent, player=evolve(one.player, plays=agent.player.plays)) for one in examples]
    specs = [
        RunSpec(agents[number], one.level, (run, number), float(one.motion.times_s[-1]), True)
        for run in range(runs)
        for number, one in enumerate(examples)
    ]
    return [
        _trimmed(evolve(example, motion=_during(run.motion, example.motion), recorded=run.result))
        for example, (_, run) in zip([*examples] * runs, scheduler.map(play_run, specs), strict=True)
        if run.motion
    ]


def _during(motion: Motion, other: Motion) -> Motion:
    return motion[slice(*motion.times_s.searchsorted(other.times_s[[0, -1]]).tolist())]


def _trimmed(replay: Replay) -> Replay:
    assert replay.recorded is not None
    rows = is_covered(replay)
    targets, measures = replay.recorded.targets[rows], {key: one[rows] for key, one in replay.recorded.measures.items()}
    record = Result(score=targets["points"].sum(), max_score=targets["max_points"].sum(), targets=targets)
    return evolve(replay, recorded=evolve(record, measures=measures))


def _losses(replays: Sequence[Replay]) -> Any:
    """The shares of the points that go on failed targets, and on the rest."""
    targets = np.concatenate([replay.recorded.targets for replay in replays if replay.recorded])
    lost = targets["max_points"] - targets["points"]
    return np.bincount(targets["judgement"] == Judgement.GOOD, lost, 2) / targets["max_points"].sum()
