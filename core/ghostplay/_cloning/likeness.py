"""Finding the settings that play most like a person."""

import logging
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from attrs import evolve, frozen

from ghostplay._dataset.agreement import covered, is_covered
from ghostplay._dataset.quality import UnfitError, check_content, vetted
from ghostplay._dataset.repairs import repaired
from ghostplay._errors import GhostplayError
from ghostplay._model.motion import Motion
from ghostplay._model.result import Judgement, Replay, Result
from ghostplay._roles import Generator, Simulator
from ghostplay._rollout import Rig, roll_out, score_motion

_ENOUGH_TARGETS, _MOST_RUNS = 500, 8  # in one trial of some settings
_MOST_REPLAYS = 12
_TOO_WEAK = 5

log = logging.getLogger("ghostplay")


@frozen(kw_only=True)
class Likeness:
    like: str  # the registry's player to start from
    settings: Mapping[str, Any]  # the generator's, over that player's
    share: float  # of the points, which the person earned
    cloned_share: float  # and which the clone earns on the same stretches


def as_example(replay: Replay, simulator: Simulator[Any], path: Path) -> Replay:
    """Mended, and with only the part of its record that the motion shows. A dataset is stricter."""
    if replay.recorded is None:
        replay = evolve(replay, recorded=score_motion(simulator, replay.level, replay.player, replay.motion))
    try:
        check_content(replay)
    except UnfitError as error:
        raise GhostplayError(f"{path}: {error.reason}: {error}") from None
    try:
        return _trimmed(vetted(replay, simulator))
    except UnfitError as error:
        log.warning("%s: %s, so the clone may be off", path, error)
        return _trimmed(repaired(replay, simulator)[0])


def likeness_of(examples: Sequence[Replay], rigs: Sequence[Rig]) -> Likeness:
    """`rigs` are the players to choose a start from."""
    examples = examples[:: -(-len(examples) // _MOST_REPLAYS)]
    if not rigs:
        raise GhostplayError("no player is named to start from")
    wanted = _losses(examples)
    rig = min(rigs, key=lambda rig: _distance(_losses(_replayed(examples, rig)), wanted))

    def play(generator: Generator) -> list[Replay]:
        return _replayed(examples, evolve(rig, generator=generator))

    settings = rig.generator.imitate(examples, play)
    fitted = evolve(rig.generator, **settings) if settings else rig.generator  # type: ignore[misc]
    cloned_share = 1 - _losses(play(fitted)).sum()
    return Likeness(like=rig.player.name, settings=settings, share=1 - wanted.sum(), cloned_share=cloned_share)


def _distance(found: Any, wanted: Any) -> float:
    """A fit can make a player sloppier, but not lift limits that the person has shown they do not have."""
    failed, rest = found - wanted
    return float(_TOO_WEAK * max(failed, 0) + abs(rest))


def _replayed(examples: Sequence[Replay], rig: Rig) -> list[Replay]:
    """The luck is the same each time, so that only the settings differ between two trials."""
    targets = sum(len(covered(example)) for example in examples)
    plays = []
    for run in range(min(-(-_ENOUGH_TARGETS // targets), _MOST_RUNS)):
        for number, example in enumerate(examples):
            start_s, end_s = example.motion.times_s[[0, -1]].tolist()
            rng = np.random.default_rng([run, number])
            motion, result = roll_out(evolve(rig, player=example.player), example.level, rng, until_s=end_s)
            plays.append(_trimmed(evolve(example, motion=_between(motion, start_s, end_s), recorded=result)))
    return plays


def _between(motion: Motion, start_s: float, end_s: float) -> Motion:
    return motion[slice(*motion.times_s.searchsorted([start_s, end_s]).tolist())]


def _trimmed(replay: Replay) -> Replay:
    assert replay.recorded is not None
    rows = is_covered(replay)
    targets, measures = (
        replay.recorded.targets[rows],
        {name: one[rows] for name, one in replay.recorded.measures.items()},
    )
    record = Result(
        score=targets["points"].sum(), max_score=targets["max_points"].sum(), targets=targets, measures=measures
    )
    return evolve(replay, recorded=record)


def _losses(replays: Sequence[Replay]) -> Any:
    """The shares of the points that go on failed targets, and on the rest."""
    targets = np.concatenate([replay.recorded.targets for replay in replays if replay.recorded])
    lost = targets["max_points"] - targets["points"]
    return np.bincount(targets["judgement"] == Judgement.GOOD, lost, 2) / targets["max_points"].sum()
