"""Scoring a replay from its motion, and setting that beside the game's own record."""

from collections import defaultdict, deque
from pathlib import Path
from typing import Any

import numpy as np
from attrs import frozen

from ghostplay._config.options import Map, factory_for, find_or_download, load_map
from ghostplay._config.schema import Settings
from ghostplay._config.setups import setup_of
from ghostplay._play.scoring import score_motion
from ghostplay._roles.capability import require_support
from ghostplay._roles.game import Game
from ghostplay._roles.replays import SupportsReadReplay
from ghostplay._roles.simulator import Simulator
from ghostplay._types.result import Judgement, Replay, Result
from ghostplay._types.setup import Setup
from ghostplay._util.arrays import Table
from ghostplay._util.columns import Columns, Tabular, columns_of_dicts
from ghostplay._util.files import AnyPath

_SAME_TIME_S = 0.005


@frozen(eq=False, kw_only=True)
class Rescoring(Tabular):
    """What `score` returns: a `replay`, whose `recorded` is the game's result, and the simulated `result`."""

    path: Path
    replay: Replay
    result: Result
    setup: Setup | None = None  # the software and settings that it was scored with

    def columns(self) -> Columns:
        """Return a row for each target, with the game's `recorded_outcome` and `recorded_points` where it has them."""
        rows = self.to_dict()["targets"]
        for row in rows:
            row |= {f"recorded_{name}": value for name, value in (row.pop("recorded", None) or {}).items()}
        return columns_of_dicts(rows)

    def to_dict(self) -> dict[str, Any]:
        """Return what `ghostplay score --json` prints."""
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
            "setup": self.setup.to_dict() if self.setup else None,
            "warnings": list(self.replay.warnings),
            "targets": targets,
        }


def score(
    path: AnyPath | Replay,
    *,
    map: Map | None = None,
    simulator: str | Simulator[Any] | None = None,
    settings: Settings | None = None,
    game: str | Game | None = None,
    registry: AnyPath | None = None,
) -> Rescoring:
    """Score a replay from its motion, to set beside the game's own record.

    Args:
        path: A replay's file, or a Replay, which may hold motion of your own.
        map: The file's map. With none, the game rebuilds the level from the replay if it can.
        simulator, settings, game, registry: As in `playtest`.

    Raises:
        GhostplayError: The replay or the map cannot be read, or they do not belong together.
    """
    clues, choices = (
        [path.level] if isinstance(path, Replay) else Path(path),
        {"simulator": simulator, "settings": settings},
    )
    factory = factory_for(clues, choices, game=game, registry=registry, is_replay=True)
    if isinstance(path, Replay):
        replay, path = path, Path()
    else:
        reader: Game = factory.component("game")
        levels = None if map is None else load_map(reader, find_or_download(map, settings, registry))
        replay = require_support(reader, SupportsReadReplay).read_replay(Path(path), levels)
    result = score_motion(factory.component("simulator"), replay.level, replay.player, replay.motion, replay._seed)
    return Rescoring(path=Path(path), replay=replay, result=result, setup=setup_of(factory, roles=["simulator"]))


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
