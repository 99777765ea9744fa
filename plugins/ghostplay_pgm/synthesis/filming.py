"""Making calibrated frames of simulated plays."""

import io
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from attrs import evolve
from PIL import Image

import ghostplay
from ghostplay import ConfigError, LevelSet, check_empty, write_folder
from ghostplay_pgm.captioned_play import motions_of, narrator_of
from ghostplay_pgm.captioning import AnyPath, levels_in, simulated
from ghostplay_pgm.synthesis.cameras import focus_of, orbiting
from ghostplay_pgm.synthesis.dataset import INDEX_NAME, Footage, Shot
from ghostplay_pgm.synthesis.things import skeleton, things_at
from ghostplay_pgm.synthesis.tracing import STYLES, traced

_PLAYER, _LONGEST_S = "skilled", 60.0
_ORBITS = (0, 2, 2.5), (360, 52, 4.0)  # the least and the most, as in VIEWS


def film(
    out: AnyPath,
    *,
    game: str,
    maps: Sequence[AnyPath | LevelSet] = (),
    clips: int = 48,
    frames: int = 30,
    size: tuple[int, int] = (256, 144),
    seed: int = 0,
) -> None:
    """Draw frames of simulated plays from cameras all around, for the trainer `pgm-synthesis`.

    Args:
        out: A new or empty folder.
        game: Whose scene is drawn.
        maps: Maps, or folders of them; by default, the game's example.
        clips: How many plays. They take the styles in turn.
        frames: Of each play, at moments that are drawn at random.
        size: The width and the height, in pixels.
        seed: From 0.

    Raises:
        GhostplayError: The game has no narrator, a map cannot be read, or the folder is not empty.
    """
    reader, rng = ghostplay.component("game", game), np.random.default_rng(seed)
    narrator, folder = narrator_of(reader), Path(out)
    check_empty(folder)
    if not (levels := [level for _, level in levels_in(maps or [ghostplay.example(game)], game)]):
        raise ConfigError(f"there is no level of {game} to draw")
    shots = []
    for clip in range(clips):
        level = levels[rng.integers(len(levels))]
        replay = simulated(level, _PLAYER, game, max(level.first_s, 0) + _LONGEST_S, rng)
        motions, style = motions_of(replay, narrator), [*STYLES][clip % len(STYLES)]
        times_s = np.sort(rng.uniform(replay.motion.times_s[0], replay.motion.times_s[-1], frames))
        for things in things_at(times_s, motions, replay, reader, narrator):
            round_deg, up_deg, distance_m = rng.uniform(*_ORBITS)
            camera = orbiting(focus_of(motions) + rng.normal(0, 0.1, 3), round_deg, up_deg, distance_m, size)
            shots.append(Shot(camera=camera, objects=things, clip=str(clip), style=style))
    shots = [evolve(shot, image=f"{number:05}.png") for number, shot in enumerate(shots)]
    kinds = {
        thing.kind: skeleton() if thing.bones else ()
        for thing in {t.kind: t for s in shots for t in s.objects}.values()
    }
    files = {INDEX_NAME: Footage(kinds=kinds, frames=tuple(shots)).encode()}
    for shot in shots:
        Image.fromarray(traced(shot, kinds, size)).save(buffer := io.BytesIO(), "png")
        files[shot.image] = buffer.getvalue()
    write_folder(folder, files)
