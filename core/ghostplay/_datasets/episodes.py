"""Going through a play again, to keep what its player saw beside what they did."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from attrs import evolve

from ghostplay._datasets.shards import FRAME_HZ, LOOK_FRAMES, MOST_OBJECTS, Arrays, Episode
from ghostplay._play.scoring import start_play
from ghostplay._roles.game import Game
from ghostplay._roles.simulator import Simulator
from ghostplay._types.motion import Motion, Part
from ghostplay._types.observation import Stream
from ghostplay._types.result import Replay, Result
from ghostplay._types.stature import Stature

_LEAST_EYE_M = 0.3
_LARGEST_HALF = float(np.finfo(np.float16).max)


def to_episode(replay: Replay, game: Game, simulator: Simulator[Any], **facts: object) -> Episode:
    """Pair a play's poses with its observations, which come from simulating it, as a game may react to the player."""
    motion, state = resampled(replay.motion), start_play(simulator, replay.level, replay.player, replay._seed)
    looks, lifts_m = [], []
    for frame in range(0, len(motion) - LOOK_FRAMES + 1, LOOK_FRAMES):
        simulator.advance(state, motion[max(frame + 1 - LOOK_FRAMES, 0) : frame + 1])
        observation = game.observe(state)
        looks.append(observation.streams)
        lifts_m.append(observation.lift_m)
        if state.done:
            break
    poses = motion.poses[: len(looks) * LOOK_FRAMES]
    stature = Stature(max(float(np.median(poses[:, Part.HEAD, 1])), _LEAST_EYE_M), float(np.median(lifts_m)))
    streams = {name: stream.features.shape[1] for name, stream in looks[0].items()}
    shares = _shares(replay.recorded or simulator.result(state), float(motion.times_s[0]), len(looks))
    return Episode(
        facts={"level": replay.level.id, "start_s": float(motion.times_s[0]), "mirrored": False, **facts},
        streams=streams,
        arrays=Arrays(stature.standardised(poses).astype(np.float16), *_packed(looks, streams), shares),
    )


def _shares(result: Result, start_s: float, looks: int) -> Any:
    """The share of the points earned on the targets between each look and the next, and NaN where there is none."""
    edges_s = start_s + np.arange(looks + 1) * LOOK_FRAMES / FRAME_HZ
    earned, most = (
        np.histogram(result.targets["time_s"], edges_s, weights=result.targets[name])[0]
        for name in ("points", "max_points")
    )
    return np.divide(earned, most, out=np.full(looks, np.nan), where=most > 0).astype(np.float16)


def _packed(looks: Sequence[Mapping[str, Stream]], widths: Mapping[str, int]) -> tuple[Any, Any]:
    streams = [look[name] for look in looks for name in widths]
    counts = np.array([min(len(stream.due_s), MOST_OBJECTS) for stream in streams], np.int32)
    firsts = counts.cumsum(dtype=np.int32) - counts
    objects = np.zeros((counts.sum(), 1 + max(widths.values(), default=0)))
    for stream, first, count in zip(streams, firsts.tolist(), counts.tolist(), strict=True):
        if count:
            rows = objects[first : first + count]
            rows[:, 0], rows[:, 1 : 1 + stream.features.shape[1]] = stream.due_s[:count], stream.features[:count]
    spans = np.stack([firsts, counts], axis=-1).reshape(len(looks), len(widths), 2)
    return spans, objects.clip(-_LARGEST_HALF, _LARGEST_HALF).astype(np.float16)


def resampled(motion: Motion) -> Motion:
    """On the dataset's grid of frames."""
    first, last = (round(float(time_s) * FRAME_HZ) for time_s in motion.times_s[[0, -1]])
    return motion.at(np.arange(first, last + 1) / FRAME_HZ)


def mirror_replay(replay: Replay) -> Replay:
    """The same play, left for right. A game mirrors a level for a player of the other hand."""
    poses = replay.motion.poses[:, [Part.HEAD, Part.RIGHT, Part.LEFT]] * (-1, 1, 1, 1, -1, -1, 1)
    return evolve(other_handed(replay), motion=Motion(replay.motion.times_s, poses))


def other_handed(replay: Replay) -> Replay:
    return evolve(replay, player=evolve(replay.player, left_handed=not replay.player.left_handed))
