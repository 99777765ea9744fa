"""Replay files that the tests record for themselves, and corrupt in known ways."""

import attrs
import numpy as np

import ghostplay
from ghostplay_beatsaber.replays import bsor
from ghostplay_beatsaber.replays.export import encode_replay
from support.maps import TALL, stream, write_map


def song(folder, title="Song", seconds=14):
    return write_map(folder, stream(2, seconds, 0.5), about={"title": title})


def recorded(map, player="expert", seed=0, **planner):
    """Return a recording of the planner's play, with a person's header."""
    result = ghostplay.playtest(map, players=[player], runs=1, seed=seed, settings={"planner": planner})
    level = result.levels[0].level
    played = result.levels[0].players[0]
    replay = ghostplay.Replay(level=level, player=played.player, motion=played.runs[0].motion)
    return changed(bsor.decode(encode_replay(replay, result.source)), platform="steam", player_id="1", player_name="A")


def changed(recording, **header):
    """Return a recording with some fields of its header replaced."""
    return attrs.evolve(recording, header=attrs.evolve(recording.header, **header))


def moved(recording, *, by_m=0.0, late_s=0.0, from_s=-np.inf):
    """Return a recording whose frames are delayed, and shifted in space from a time on."""
    frames = recording.frames.copy()
    frames["poses"][..., :3] += np.where(frames["time_s"][:, None, None] >= from_s, by_m, 0)
    frames["time_s"] += late_s
    return attrs.evolve(recording, frames=frames)


def written(path, recording):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(bsor.encode(recording))
    return path


def exported(folder, motion, player=TALL):
    levels = ghostplay.read_levels(folder)
    return encode_replay(ghostplay.Replay(level=levels.levels[0], player=player, motion=motion), levels)


def xror_of(motion):
    """Return an XROR document with this motion, one good cut and one miss."""
    import fpzip  # not installed for `make quick`

    def packed(rows):
        return fpzip.compress(np.array(rows, np.float32))

    cut = {"attr": ["spawnTime", "cutDistanceToCenter", "beforeCutRating", "afterCutRating", "noteID"]}
    return {
        "$schema": "xror",
        "info": {
            "hardware": {"devices": [{"joint": joint} for joint in ("HAND_RIGHT", "HAND_LEFT", "HEAD")]},
            "software": {"activity": {"difficulty": "Expert", "score": 110, "height": 1.8}},
        },
        "frames": packed(np.column_stack([motion.times_s, motion.poses[:, ::-1].reshape(-1, 21)])),
        "events": [
            {"id": "gc", **cut, "floatData": packed([[1.99, 2, 0.1]]), "otherData": [[1.1, 1.2, 32011]]},
            {"id": "m", "attr": ["spawnTime", "noteID"], "floatData": packed([[2.6, 2.5]]), "otherData": [[30201]]},
            {"id": "b", "attr": ["spawnTime", "noteID"]},
        ],
    }


def crowd(folder, map, players=("casual", "casual", "skilled", "skilled", "expert", "expert"), first_id=0):
    """Write a planner's play of a map for each of some invented people, whose ids look like Steam's."""
    paths = []
    for number, player in enumerate(players, first_id):
        id = str(76561198000000000 + number)
        paths.append(written(folder / f"{id}.bsor", changed(recorded(map, player, seed=number), player_id=id)))
    return paths
