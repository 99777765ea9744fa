"""Makes the neural renderer's training data, by ray tracing simulated plays from random cameras.

A play is one performance of a level, and the images of one play form a clip. A map is a song or stage with its levels.
A game's narrator gives the motions of its characters, and what their hands hold.
"""

import io
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from PIL import Image

import ghostplay
from ghostplay import ConfigError, LevelSet, check_empty, write_folder
from ghostplay_pgm.narration import actor_motions, get_narrator
from ghostplay_pgm.simulation import AnyPath, read_playable_levels, simulate_play
from ghostplay_pgm.synthesis.cameras import focus_point, orbit_camera
from ghostplay_pgm.synthesis.dataset import INDEX_FILE, Frame, FrameIndex
from ghostplay_pgm.synthesis.objects import rest_skeleton, scene_objects_at
from ghostplay_pgm.synthesis.ray_tracer import ray_trace
from ghostplay_pgm.synthesis.styles import STYLES

_PLAYER_NAME = "skilled"  # the simulated player
_MAX_PLAY_S = 60.0
# The range of the cameras' azimuth and elevation in degrees, and distance in metres.
_MIN_ORBIT = (0, 2, 2.5)
_MAX_ORBIT = (360, 52, 4.0)
_FOCUS_JITTER_M = 0.1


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
    """Render images of simulated plays from random cameras, as data for the `pgm-synthesis` trainer.

    Args:
        out: A new or empty folder.
        game: The game's name.
        maps: Maps, or folders of them. By default, the game's example.
        clips: The number of plays. They cycle through the visual styles, such as neon and day.
        frames: The number of images of each play, taken at random times.
        size: The width and the height, in pixels.
        seed: The random seed, 0 or more.

    Raises:
        GhostplayError: The game has no narrator, a map cannot be read, no level can be simulated, or the folder is not
            empty.
    """
    game_plugin = ghostplay.component("game", game)
    rng = np.random.default_rng(seed)
    narrator = get_narrator(game_plugin)
    folder = Path(out)
    check_empty(folder)
    levels = [level for _, level in read_playable_levels(maps or [ghostplay.example(game)], game)]
    if not levels:
        raise ConfigError(f"there is no level of {game} to render")

    all_frames: list[Frame] = []
    for clip in range(clips):
        level = levels[rng.integers(len(levels))]
        # The time limit counts from the level's first object.
        replay = simulate_play(level, _PLAYER_NAME, game, max(level.first_s, 0) + _MAX_PLAY_S, rng)
        motions = actor_motions(replay, narrator)
        style = list(STYLES)[clip % len(STYLES)]
        times_s = np.sort(rng.uniform(replay.motion.times_s[0], replay.motion.times_s[-1], frames))
        for objects in scene_objects_at(times_s, motions, replay, game_plugin, narrator):
            azimuth_deg, elevation_deg, distance_m = rng.uniform(_MIN_ORBIT, _MAX_ORBIT)
            focus = focus_point(motions) + rng.normal(0, _FOCUS_JITTER_M, 3)
            camera = orbit_camera(focus, azimuth_deg, elevation_deg, distance_m, size)
            image_name = f"{len(all_frames):05}.png"
            all_frames.append(Frame(camera=camera, objects=objects, image=image_name, clip=str(clip), style=style))
    write_folder(folder, _render_files(all_frames, size))


def _render_files(frames: Sequence[Frame], size: tuple[int, int]) -> dict[str, bytes]:
    """Return the contents of a dataset's files by name: the index, and a PNG for each frame."""
    has_bones = {scene_object.kind: bool(scene_object.bones) for frame in frames for scene_object in frame.objects}
    skeletons = {kind: rest_skeleton() if is_body else () for kind, is_body in has_bones.items()}
    files = {INDEX_FILE: FrameIndex(kinds=skeletons, frames=tuple(frames)).to_json()}
    for frame in frames:
        buffer = io.BytesIO()
        Image.fromarray(ray_trace(frame, skeletons, size)).save(buffer, "png")
        files[frame.image] = buffer.getvalue()
    return files
