"""The motion that goes into a report: as much as fits, the findings' moments first."""

import json
import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from attrs import frozen

from ghostplay._playtest.report.packing import pack, pack_shapes
from ghostplay._types.finding import Finding
from ghostplay._types.motion import Body, Motion, axes_of
from ghostplay._types.runs import LevelResults, Run
from ghostplay._types.scene import Actor
from ghostplay._util.arrays import Floats

_BUDGET_BYTES = 7_000_000
_FRAME_S, _STEP_M = 1 / 60, 0.005
_GRAVEST = 15  # of a level's findings
_LONGEST_WHOLE_S = 1800.0  # a longer run would fill the page by itself
_USUAL_RADIUS_M = 0.03
_AROUND_S, _LONGEST_S = 1.5, 6.0  # of a finding's moment


@frozen
class _Request:
    level: int
    player: int
    run: int
    start_s: float = -math.inf
    end_s: float = math.inf


def clips_of(levels: Sequence[LevelResults]) -> list[list[dict[str, Any]]]:
    """For each level, its clips: whole runs, and pieces of others."""
    clips: list[list[dict[str, Any]]] = [[] for _ in levels]
    granted, spent = set[_Request](), 0
    for request in _requests(levels):
        run = levels[request.level].players[request.player].runs[request.run]
        if run.motion is None or granted & {request, _Request(request.level, request.player, request.run)}:
            continue
        clip = {
            "player": request.player,
            "run": request.run,
            **clip_of(run, run.motion, request.start_s, request.end_s),
        }
        spent += len(json.dumps(clip))
        if spent > _BUDGET_BYTES:
            break
        granted.add(request)
        clips[request.level].append(clip)
    return clips


def whole_clip(level: LevelResults) -> dict[str, Any]:
    """The first run of the first player."""
    run = level.players[0].runs[0]
    return {"player": 0, "run": 0, **(clip_of(run, run.motion, -math.inf, math.inf) if run.motion else {})}


def runs_showing(level: LevelResults, finding: Finding) -> dict[int, int]:
    """By player, a run that shows the finding. The most accurate player comes first, as the most telling."""
    shown = {}
    for index, player in sorted(enumerate(level.players), key=lambda pair: -pair[1].accuracy):
        if numbers := [n for n in finding.stumbled.get(player.name, ()) if player.runs[n].motion is not None]:
            shown[index] = numbers[0]
    return shown or {len(level.players) // 2: 0}


def moment(finding: Finding) -> tuple[float, float]:
    """The part of a finding that is played."""
    return finding.start_s, min(finding.end_s, finding.start_s + _LONGEST_S)


def _requests(levels: Sequence[LevelResults]) -> Iterator[_Request]:
    """The gravest findings, then each player's first run, the other findings, and the other players who stumbled."""
    moments = [
        (number, [_Request(index, *shown, start_s - _AROUND_S, end_s + _AROUND_S) for shown in showing.items()])
        for index, level in enumerate(levels)
        for number, finding in enumerate(level.findings)
        for showing, (start_s, end_s) in [(runs_showing(level, finding), moment(finding))]
    ]
    yield from (first for number, (first, *_) in moments if number < _GRAVEST)
    for index, level in enumerate(levels):
        if level.level.last_s <= _LONGEST_WHOLE_S:
            yield from (_Request(index, player, 0) for player in range(len(level.players)))
    yield from (first for _, (first, *_) in moments)
    yield from (request for number, (_, *others) in moments if number < _GRAVEST for request in others)


def clip_of(run: Run, motion: Motion, start_s: float, end_s: float) -> dict[str, Any]:
    start_s, end_s = np.clip([start_s, end_s], motion.times_s[0], motion.times_s[-1]).tolist()
    near = motion[max(int(motion.times_s.searchsorted(start_s)) - 1, 0) : int(motion.times_s.searchsorted(end_s)) + 2]
    times_s, actors = np.arange(start_s, end_s + 2 * _FRAME_S, _FRAME_S), run.result.actors
    tracks = [
        (near.times_s, _columns(near)),
        *((one.times_s, one.points.reshape(len(one.times_s), -1).T) for one in actors),
    ]
    frames = np.column_stack([np.interp(times_s, own_s, column) for own_s, columns in tracks for column in columns])
    targets, shapes = run.result.targets, run.result.shapes
    first, last = targets["time_s"].searchsorted([start_s - _AROUND_S, end_s + _AROUND_S]).tolist()
    fates = np.column_stack([targets[name][first:last] for name in ("judged_s", "judgement", "points")])
    return {
        "start_s": start_s,
        "end_s": end_s,
        "frame_s": _FRAME_S,
        "frames": pack(frames, _STEP_M, differences=2),
        "figures": list(_figures(motion.body, actors)),
        "phases": {
            row: [(one.name, round(one.start_s, 3), round(one.end_s, 3)) for one in phases]
            for row, phases in run.result.phases.items()
        },
        "shapes": pack_shapes(shapes[(shapes["end_s"] >= start_s) & (shapes["start_s"] <= end_s)]),
        "first_target": first,
        "fates": pack(fates * (1000, 1, 100), 1, differences=1),
        "incidents": [
            (one.kind, round(one.start_s, 3), round(one.end_s, 3))
            for one in run.result.incidents
            if start_s <= one.end_s and one.start_s <= end_s
        ],
    }


def _columns(motion: Motion) -> Floats:
    """(columns, frames): each part's place and the unit vector that it points along, and then each joint's place."""
    parts = np.concatenate([motion.poses[..., :3], axes_of(motion.poses)[..., 2, :]], axis=-1)
    groups = [parts, motion.body.poses[..., :3]] if motion.body else [parts]
    return np.hstack([group.reshape(len(motion), -1) for group in groups]).T


def _figures(body: Body | None, actors: Sequence[Actor]) -> Iterator[dict[str, Any]]:
    """The tracker's body, and then the actors. A limb is two of a frame's joints and a radius."""
    if body:
        radii_m = body.radii_m or [_USUAL_RADIUS_M] * len(body.joints)
        limbs = tuple((parent, joint, radii_m[joint]) for joint, parent in enumerate(body.parents) if parent >= 0)
        actors = [Actor(name="", times_s=np.zeros(0), points=body.poses, limbs=limbs, is_player=True), *actors]
    first = 0
    for actor in actors:
        limbs = tuple((first + start, first + end, round(radius_m, 3)) for start, end, radius_m in actor.limbs)
        yield {"limbs": limbs, "colour": actor.colour, "is_player": actor.is_player}
        first += actor.points.shape[1]
