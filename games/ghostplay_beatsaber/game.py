"""Beat Saber in the Game role."""

from pathlib import Path

from attrs import field, frozen

import ghostplay as gp
from ghostplay_beatsaber import checks, level_names, observation, playlist, scene
from ghostplay_beatsaber.checks import settings
from ghostplay_beatsaber.composing.flow import SwingFlow
from ghostplay_beatsaber.composing.level import composed
from ghostplay_beatsaber.course.tables import BLADE_M
from ghostplay_beatsaber.download.beatsaver import BeatSaver
from ghostplay_beatsaber.editing import change, files, offers, rewriting
from ghostplay_beatsaber.maps import read as map_reader
from ghostplay_beatsaber.maps.write import write_map
from ghostplay_beatsaber.replays import export, read as replay_reader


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

    recognise = staticmethod(map_reader.recognise_map)
    read = staticmethod(map_reader.read_map)
    read_song = staticmethod(map_reader.read_song)
    write = staticmethod(write_map)
    level_id = staticmethod(level_names.level_id)
    encode_playlist = staticmethod(playlist.encode_playlist)

    observe = staticmethod(observation.observe)
    overview = staticmethod(observation.overview)
    scene = staticmethod(scene.scene_of)

    recognise_replay = staticmethod(replay_reader.recognise_replay)
    describe_replay = staticmethod(replay_reader.describe_replay)
    read_replay = staticmethod(replay_reader.read_replay)
    read_motion = staticmethod(replay_reader.read_motion)
    encode_replay = staticmethod(export.encode_replay)

    suspects = staticmethod(checks.run_checks)
    suspects_among = staticmethod(settings.progression)
    figures = staticmethod(settings.figures_of)

    compose = staticmethod(composed)
    edits = staticmethod(offers.edits_for)
    excerpt = staticmethod(change.excerpt)
    rewrite = staticmethod(rewriting.rewrite)
    open_files = staticmethod(files.open_files)

    def flow(self) -> gp.Flow:
        return SwingFlow()

    def download(self, key: str) -> Path | None:
        return self.beatsaver.download(key)

    def narrator(self) -> gp.Narrator:
        return gp.Narrator(tool_length_m=BLADE_M, phrases=Path(__file__).with_name("phrases.yaml"))
