"""All that the report's 3D view is given."""

from typing import Any

import numpy as np
from attrs import evolve

from ghostplay._playtest.report.clips import clips_of, moment, runs_showing, whole_clip
from ghostplay._playtest.report.packing import pack_shapes
from ghostplay._playtest.report.timeline import span_of
from ghostplay._playtest.results import Playtest
from ghostplay._roles.drawing import scene_of
from ghostplay._roles.game import Game
from ghostplay._types.runs import LevelResults
from ghostplay._types.scene import Scene

_BEAT_MARKS = 2000
_LEAST_RISK, _LEAST_RISK_RATIO = 0.015, 2.0  # in itself, and over the level's mean


def stage_of(playtest: Playtest) -> list[dict[str, Any]]:
    """One entry for each level."""
    pairs = zip(playtest.levels, clips_of(playtest.levels), strict=True)
    return [
        _level(level, playtest._reader) | {"clips": clips, "fixes": _fixes(playtest, level)} for level, clips in pairs
    ]


def _fixes(playtest: Playtest, level: LevelResults) -> list[list[dict[str, Any]]]:
    """Each is two small levels, before and after, with one run of one player."""
    names, fixes = [player.name for player in level.players], []
    for fix in (fix for fix in playtest.fixes if fix.level == level.id):
        sides = [_level(side, playtest._reader) | {"clips": [whole_clip(side)]} for side in fix._shown]
        player = names.index(fix._shown[0].players[0].name)
        start_s, end_s = span_of(level)
        span_s = start_s, max(end_s, span_of(fix._shown[0])[1])  # a wall may come after the last target
        fixes.append([side | {"span_s": span_s, "player": player} for side in sides])
    return fixes


def _level(level: LevelResults, game: Game) -> dict[str, Any]:
    builds = [evolve(one.player, name="") for one in level.players]  # players of one build meet one scene
    distinct = list(dict.fromkeys(builds))
    players = [level.players[builds.index(build)].player for build in distinct]
    return {
        "span_s": span_of(level),
        "risks": _risks(level),
        "beats": _beats(level),
        "scenes": [packed_scene(scene_of(game, level.level, player)) for player in players],
        "players": [
            {"name": one.name, "scene": distinct.index(build)} for one, build in zip(level.players, builds, strict=True)
        ],
        "findings": [
            {"span_s": moment(one), "runs_showing": [*runs_showing(level, one).items()]} for one in level.findings
        ],
    }


def _risks(level: LevelResults) -> dict[int, float]:
    """By target, the risks that stand out."""
    if not len(level.risk) or level.level.is_reactive:
        return {}
    targets = np.flatnonzero(level.risk >= max(_LEAST_RISK, _LEAST_RISK_RATIO * level.risk.mean()))
    return dict(zip(targets.tolist(), level.risk[targets].round(2).tolist(), strict=True))


def packed_scene(scene: Scene) -> dict[str, Any]:
    facings = np.column_stack([scene.facings["time_s"], scene.facings["yaw_deg"]]).round(3).tolist()
    tools = {"tool_m": scene.tool_length_m, "colours": scene.tool_colours}
    return {"shapes": pack_shapes(scene.shapes), **tools, "camera": scene.camera, "facings": facings}


def _beats(level: LevelResults) -> list[tuple[float, float]]:
    """Times and their beats, with straight lines between. Empty for a game that counts none."""
    if level.level.beat_at(0.0) is None:
        return []
    times_s = np.linspace(*span_of(level), _BEAT_MARKS)
    beats = np.array([level.level.beat_at(time_s) for time_s in times_s.tolist()], float)
    bends = np.r_[True, np.abs(np.diff(beats, 2)) > 1e-6, True]
    return list(zip(times_s[bends].round(4).tolist(), beats[bends].round(4).tolist(), strict=True))
