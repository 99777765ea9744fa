"""Scoring a replay from its motion, and setting that beside the game's own record."""

from collections import defaultdict, deque
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from attrs import frozen

from ghostplay._base.arrays import Table
from ghostplay._base.files import AnyPath
from ghostplay._config.options import factory_for, find_or_download
from ghostplay._model.result import Judgement, Replay, Result
from ghostplay._model.roles import Game
from ghostplay._model.rollout import score_motion

_SAME_TIME_S = 0.005


@frozen(eq=False, kw_only=True)
class Rescoring:
    """A replay, whose `recorded` is the game's result, and the result of simulating its motion."""

    path: Path
    replay: Replay
    result: Result

    def to_dict(self) -> dict[str, Any]:
        """What `ghostplay score --json` prints."""
        recorded = self.replay.recorded
        targets = _target_dicts(self.result)
        if recorded is not None:
            records = [{"outcome": one["outcome"], "points": one["points"]} for one in _target_dicts(recorded)]
            for target, index in zip(targets, pair_targets(self.result, recorded).tolist(), strict=True):
                target["recorded"] = records[index] if index >= 0 else None
        return {
            "path": str(self.path),
            "level": self.replay.level.id,
            "player": self.replay.player.name,
            **_totals(self.result),
            "recorded": None if recorded is None else _totals(recorded),
            "warnings": list(self.replay.warnings),
            "targets": targets,
        }


def score(
    path: AnyPath,
    *,
    map: AnyPath | None = None,
    simulator: str | None = None,
    settings: Mapping[str, Mapping[str, Any]] | None = None,
    game: str | None = None,
    registry: AnyPath | None = None,
) -> Rescoring:
    """Simulate a replay's motion. With no map, the game rebuilds the level from the replay if it can."""
    choices = {"simulator": simulator, "settings": settings}
    factory = factory_for(Path(path), choices, game=game, registry=registry, is_replay=True)
    reader: Game = factory.component("game")
    replay = reader.read_replay(
        Path(path), None if map is None else reader.read(find_or_download(map, settings, registry))
    )
    result = score_motion(factory.component("simulator"), replay.level, replay.player, replay.motion)
    return Rescoring(path=Path(path), replay=replay, result=result)


def _totals(result: Result) -> dict[str, Any]:
    return {
        "score": _plain(result.score),
        "max_score": _plain(result.max_score),
        "accuracy": result.accuracy,
        "failed_s": result.failed_s,
    }


def _plain(number: float) -> float:
    return int(number) if float(number).is_integer() else round(float(number), 4)


def _target_dicts(result: Result) -> list[dict[str, Any]]:
    columns = {
        "time_s": result.targets["time_s"].round(5).tolist(),
        **{name: values.tolist() for name, values in result.labels.items()},
        "outcome": [Judgement(judgement).name.lower() for judgement in result.targets["judgement"].tolist()],
        "points": [_plain(points) for points in result.targets["points"].tolist()],
    }
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def pair_targets(result: Result, other: Result) -> Table:
    """For each target, the index of the other result's that has the same labels and time, or -1."""
    labels = sorted(result.labels.keys() & other.labels.keys())

    def keyed(one: Result) -> list[tuple[float, ...]]:
        return list(zip(one.targets["time_s"].tolist(), *(one.labels[name].tolist() for name in labels), strict=True))

    waiting, pairs = defaultdict[object, deque[tuple[float, int]]](deque), []
    for index, (time_s, *key) in enumerate(keyed(other)):
        waiting[tuple(key)].append((time_s, index))
    for time_s, *key in keyed(result):
        alike = waiting[tuple(key)]
        while alike and alike[0][0] < time_s - _SAME_TIME_S:
            alike.popleft()
        pairs.append(alike.popleft()[1] if alike and alike[0][0] <= time_s + _SAME_TIME_S else -1)
    return np.array(pairs, int)
