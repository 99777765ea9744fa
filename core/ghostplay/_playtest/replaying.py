"""Playing again only the passages of a level that an edit changed."""

from collections.abc import Sequence

import numpy as np
from attrs import evolve
from numpy.lib.recfunctions import structured_to_unstructured

from ghostplay._play.groups import GroupPlayer
from ghostplay._play.runs import RunSpec, play_run, specs_for
from ghostplay._play.scheduler import Scheduler
from ghostplay._play.scoring import score_motion
from ghostplay._playtest.spec import PlaytestSpec
from ghostplay._roles.agent import Agent
from ghostplay._roles.overview import overview_of
from ghostplay._types.level import Level
from ghostplay._types.motion import Motion
from ghostplay._types.observation import Goals, ends_of, timed_tables
from ghostplay._types.runs import LevelResults, PlayerResults, Run
from ghostplay._util.arrays import Floats

Span = tuple[float, float]

# Seconds from a change: the new motion takes over somewhere between the first two, and is played from the third.
_NEAREST_S, _FARTHEST_S, _RUN_UP_S = 1.2, 2.5, 4.0
_BLEND_FRAMES = 6
_MOST_CHANGED = 0.5  # of a level's length; beyond that, playing it whole is as quick


def replay(spec: PlaytestSpec, old: LevelResults | None, level: Level, scheduler: Scheduler) -> LevelResults:
    """Judge a level that is an edit of `old`, whose first runs must have kept their motion. They keep it here too.

    Each of them keeps its motion away from the edit, so the rest of the level's findings do not move with new luck.
    Extra runs are played whole.
    """
    spans_s = _changed_spans_s(spec.agents[0], old.level, level) if old else None
    motions = [[run.motion for run in player.runs[: spec.runs]] for player in old.players] if old else []
    if spans_s is None or any(motion is None or motion.body for own in motions for motion in own):
        return spec.play([level], scheduler, with_motion=spec.runs)[0]
    players = []
    for agent, own in zip(spec.agents, motions, strict=True):
        specs = specs_for(agent, level, spec.runs, spec.seed, spec.runs)
        runs = (_patched(one, motion, spans_s) for one, motion in zip(specs, own, strict=True) if motion)
        players.append(PlayerResults(player=agent.player, runs=(*runs,)))
    play = GroupPlayer(scheduler)
    (players,) = spec.with_extra_runs([level], [players], play)
    return spec.judge(level, players, play(spec.rater.specs(level)))


def _changed_spans_s(agent: Agent, old: Level, new: Level) -> list[Span] | None:
    """Where the goals differ. None if that cannot be told, or is most of the level."""
    before, after = (overview_of(agent.game, level, agent.player) for level in (old, new))
    if before is None or after is None or len(before.goals.facings) or len(after.goals.facings):  # a turn lasts
        return None
    was, now = _spans_by_goal(before.goals), _spans_by_goal(after.goals)
    spans_s = _joined(sorted((was | now)[goal] for goal in was.keys() ^ now.keys()))
    length_s = max(new.last_s - new.first_s, 1.0)
    return spans_s if sum(end_s - start_s for start_s, end_s in spans_s) <= _MOST_CHANGED * length_s else None


def _spans_by_goal(goals: Goals) -> dict[bytes, Span]:
    spans_s = dict[bytes, Span]()
    for table in timed_tables(goals).values():
        values = structured_to_unstructured(table[[name for name in table.dtype.names or () if name != "id"]], float)
        own = zip(table["time_s"].tolist(), ends_of(table).tolist(), strict=True)
        spans_s |= dict(zip(map(bytes, values.round(6) + 0.0), own, strict=True))  # the sum makes -0 into 0
    return spans_s


def _joined(spans_s: Sequence[Span]) -> list[Span]:
    joined = list[Span]()
    for start_s, end_s in spans_s:
        if joined and start_s <= joined[-1][1] + 2 * _RUN_UP_S:
            joined[-1] = joined[-1][0], max(joined[-1][1], end_s)
        else:
            joined.append((start_s, end_s))
    return joined


def _patched(spec: RunSpec, motion: Motion, spans_s: Sequence[Span]) -> Run:
    for start_s, end_s in spans_s:
        seed = (*spec.seed, f"{start_s:.3f}")
        piece = play_run(evolve(spec, seed=seed, from_s=start_s - _RUN_UP_S, until_s=end_s + _FARTHEST_S)).motion
        if piece:
            motion = _handed_over(_handed_over(motion, piece, start_s - _FARTHEST_S), motion, end_s + _NEAREST_S)
    return Run(score_motion(spec.agent.simulator, spec.level, spec.agent.player, motion), motion)


def _handed_over(first: Motion, second: Motion, from_s: float) -> Motion:
    """One motion and then the other, blended where they are most alike soon after `from_s`."""
    start, end = second.times_s.searchsorted([from_s, from_s + _FARTHEST_S - _NEAREST_S]).tolist()
    end = min(end, int(second.times_s.searchsorted(first.times_s[-1])))
    start = max(start, int(second.times_s.searchsorted(first.times_s[0])))
    if end - start <= _BLEND_FRAMES:  # the two do not overlap there, as at either end of the song
        at_s = max(min(from_s, float(first.times_s[-1])), float(second.times_s[0]))
        before, after = first[: int(first.times_s.searchsorted(at_s))], second[int(second.times_s.searchsorted(at_s)) :]
        return Motion.join([before, after]) if len(after) else first
    theirs = second.poses[start:end]
    ours = _aligned(first.poses[first.times_s.searchsorted(second.times_s[start:end] - 1e-3)], theirs)
    gaps = np.convolve(((ours - theirs) ** 2).sum(axis=(1, 2)), np.ones(_BLEND_FRAMES), "valid")
    near = slice(best := int(gaps.argmin()), best + _BLEND_FRAMES)
    blend = ours[near] + np.linspace(0, 1, _BLEND_FRAMES)[:, None, None] * (theirs[near] - ours[near])
    blend[..., 3:] /= np.linalg.norm(blend[..., 3:], axis=-1, keepdims=True)
    times_s = second.times_s[start:end][near]
    before = first[: int(first.times_s.searchsorted(times_s[0] - 1e-3))]
    return Motion.join([before, Motion(times_s, blend), second[start + near.stop :]])


def _aligned(poses: Floats, others: Floats) -> Floats:
    """A quaternion and its negative are one rotation; take the one that is nearer to the other's."""
    signs = np.where((poses[..., 3:] * others[..., 3:]).sum(axis=-1, keepdims=True) < 0, -1, 1)
    return np.concatenate([poses[..., :3], signs * poses[..., 3:]], axis=-1)
