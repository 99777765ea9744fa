"""Having a tracker follow a finished play, and recording what its body did."""

import copy

import numpy as np
from attrs import evolve

from ghostplay._play.contracts import check_tracked
from ghostplay._play.playthrough import Playthrough
from ghostplay._play.scoring import score_motion
from ghostplay._types.motion import Motion
from ghostplay._types.result import Incident, Result
from ghostplay._util.errors import NotSupportedError

_EFFORT_SAMPLES = 200


def track_and_score(play: Playthrough, rng: np.random.Generator) -> tuple[Motion, Result]:
    """Return what the tracker makes of a finished play, and its result. Only a changed motion is scored again."""
    agent = play.agent
    level = play.state.level
    intended = play.motion()
    given = copy.deepcopy(intended)  # so that a change in place shows
    tracked = check_tracked(agent.tracker.track(given, agent.player, rng), intended, agent.tracker)
    is_unchanged = np.array_equal(given.poses, intended.poses) and np.array_equal(given.times_s, intended.times_s)
    if tracked is given and is_unchanged:
        return intended, agent.simulator.result(play.state)
    if level.is_reactive:
        raise NotSupportedError(
            f"{level.id}: answers the player during play, and {type(agent.tracker).__name__} changes the motion after "
            "it, so its score would be false; use the tracker kinematic"
        )
    return tracked, score_motion(agent.simulator, level, agent.player, tracked)


def with_body(result: Result, motion: Motion) -> Result:
    """Copy a body's effort and setbacks into the result, which outlives the motion."""
    if (body := motion.body) is None:
        return result
    samples = np.linspace(0, len(motion) - 1, _EFFORT_SAMPLES).round().astype(int)
    incidents = [
        Incident(setback.incident, setback.start_s, setback.end_s) for setback in body.setbacks if setback.incident
    ]
    return evolve(
        result,
        incidents=(*result.incidents, *incidents),
        effort={name: np.column_stack([motion.times_s, values])[samples] for name, values in body.effort.items()},
        setbacks=body.setbacks,
    )
