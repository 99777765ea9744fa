"""Beat Saber in the Game role."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from attrs import field, frozen

import ghostplay as gp
from ghostplay_beatsaber import editing, level_names, maps, observation, playlist, replays
from ghostplay_beatsaber.composing import composed
from ghostplay_beatsaber.composing.flow import SwingFlow
from ghostplay_beatsaber.course import lay_out
from ghostplay_beatsaber.course.tables import BLADE_M
from ghostplay_beatsaber.download.beatsaver import BeatSaver
from ghostplay_beatsaber.scene import scene_of
from ghostplay_beatsaber.suspects import settings, suspects_in


@frozen
class BeatSaber(
    gp.Game,
    gp.SupportsWrite,
    gp.SupportsArchive,
    gp.SupportsCompose,
    gp.SupportsFlow,
    gp.SupportsRewrite,
    gp.SupportsDownload,
    gp.SupportsOverview,
    gp.SupportsReadReplay,
    gp.SupportsReadMotion,
    gp.SupportsEncodeReplay,
    gp.SupportsEncodePlaylist,
    gp.SupportsSuspects,
    gp.SupportsSuspectsAmong,
    gp.SupportsFigures,
    gp.SupportsEdits,
    gp.SupportsExcerpt,
    gp.SupportsOpenFiles,
    gp.SupportsReadSong,
    gp.SupportsScene,
    gp.SupportsNarrator,
):
    """Maps from a folder, a zip or an Info.dat; replays as BSOR or XROR."""

    display_name = "Beat Saber"
    example = Path(__file__).with_name("example")
    replay_suffix = ".bsor"
    archive_suffix = ".zip"
    map_service = "beatsaver"
    figure_columns = settings.FIGURE_COLUMNS

    beatsaver: BeatSaver = field(factory=BeatSaver, kw_only=True, eq=False)  # no result depends on it

    def recognise(self, path: Path) -> float:
        return maps.recognise_map(path)

    def read(self, path: Path) -> gp.LevelSet:
        return maps.read_map(path)

    def level_id(self, name: str) -> str:
        return level_names.level_id(name)

    def write(self, levels: gp.LevelSet, folder: Path) -> None:
        maps.write_map(levels, folder)

    def compose(self, difficulty: str, chords: Mapping[float, gp.Chord], song: gp.Song) -> gp.Level:
        return composed(difficulty, chords, song)

    def flow(self) -> gp.Flow:
        return SwingFlow()

    def rewrite(self, level: gp.Level, start_s: float, end_s: float, chords: Mapping[float, gp.Chord]) -> gp.Edit:
        return editing.rewrite(start_s, end_s, chords)

    def download(self, key: str) -> Path | None:
        return self.beatsaver.download(key)

    def observe(self, state: gp.State) -> gp.Observation:
        return observation.observe(state.level, state.player, state.time_s)

    def overview(self, level: gp.Level, player: gp.Player) -> gp.Observation:
        return observation.overview(level, player)

    def recognise_replay(self, path: Path) -> float:
        return replays.recognise_replay(path)

    def describe_replay(self, path: Path) -> gp.Provenance:
        return replays.describe_replay(path)

    def read_replay(self, path: Path, levels: gp.LevelSet | None) -> gp.Replay:
        return replays.read_replay(path, levels)

    def read_motion(self, path: Path) -> gp.Motion:
        return replays.read_motion(path)

    def encode_replay(self, replay: gp.Replay, levels: gp.LevelSet) -> bytes:
        return replays.encode_replay(replay, levels)

    def encode_playlist(self, title: str, levels: Sequence[tuple[gp.LevelSet, gp.Level]]) -> bytes:
        return playlist.encode_playlist(title, levels)

    def suspects(self, level: gp.Level) -> Iterable[gp.Suspect]:
        return suspects_in(level)

    def suspects_among(self, levels: gp.LevelSet) -> Iterable[tuple[gp.Level, gp.Suspect]]:
        return settings.progression(levels.levels)

    def figures(self, level: gp.Level) -> Mapping[str, float]:
        return settings.figures_of(level)

    def edits(self, level: gp.Level, start_s: float, end_s: float) -> Iterable[gp.Edit]:
        return editing.edits_for(level, start_s, end_s)

    def excerpt(self, level: gp.Level, start_s: float, end_s: float) -> gp.Level:
        return editing.excerpt(level, start_s, end_s)

    def open_files(self, path: Path) -> gp.MapFiles:
        return editing.open_files(path)

    def read_song(self, path: Path) -> bytes | None:
        return maps.read_song(path)

    def scene(self, level: gp.Level, player: gp.Player) -> gp.Scene:
        return scene_of(lay_out(level, player))

    def narrator(self) -> gp.Narrator:
        return gp.Narrator(tool_length_m=BLADE_M, phrases=Path(__file__).with_name("phrases.yaml"))
