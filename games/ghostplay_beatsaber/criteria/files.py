"""What the rules of the ranking criteria see of a map and of each level. Each part is read when it is first needed.

A playtest's `Beatmap` leaves out whatever does not affect play, such as lights and walls with no size. The criteria
cover those too, so the files are read again here. A `Bundle` gives access to the files in a map's folder or zip.
"""

from functools import cached_property

from attrs import define

from ghostplay import FileError, LevelSet, Suspect
from ghostplay.reading import Bundle, Entry, blaming, entries, section
from ghostplay_beatsaber.beatmap import Beatmap
from ghostplay_beatsaber.checks import run_checks
from ghostplay_beatsaber.checks.analysis import Analysis, analyse_level
from ghostplay_beatsaber.checks.progression import check_progression
from ghostplay_beatsaber.criteria.lights import Lights, read_lights
from ghostplay_beatsaber.criteria.media import SongFacts, measure_song
from ghostplay_beatsaber.maps import v2, v3, v4
from ghostplay_beatsaber.maps.chart import Chart
from ghostplay_beatsaber.maps.info import Info, Listing, read_info
from ghostplay_beatsaber.maps.schemas import detect_schema


class UndecidedError(Exception):
    """A rule lacks something that it needs, so a person must decide. The message says what is lacking."""


@define(slots=False)
class MapData:
    """A map, with its files open."""

    source: LevelSet
    bundle: Bundle

    @cached_property
    def document(self) -> Entry:
        """The Info file's JSON."""
        return self.parse(self.bundle.info_name)

    @cached_property
    def info(self) -> Info:
        """The Info file's description of the song and the levels."""
        return read_info(self.document)

    @cached_property
    def song(self) -> SongFacts:
        """The song's length and codec. Raises FileError if the song is missing or damaged."""
        data = self.read(self.info.song_file_name, "song")
        with blaming(self.info.song_file_name):
            return measure_song(data)

    @property
    def song_length_s(self) -> float:
        """The song's length. Raises UndecidedError if it is unknown, so that a bad song fails only one criterion."""
        try:
            return self.song.length_s
        except FileError as error:
            raise UndecidedError("The song's length is unknown, as it is missing or damaged") from error

    @cached_property
    def progression(self) -> list[tuple[str, Suspect]]:
        """The uneven steps between the map's difficulties, each with the easier level's id."""
        return [(level.id, suspect) for level, suspect in check_progression(self.source)]

    def parse(self, name: str) -> Entry:
        """Read one of the map's JSON files, or raise FileError."""
        if name not in self.bundle:
            raise FileError(f"The file {name} is missing")
        with blaming(name):
            return self.bundle.parse(name)

    def read(self, name: str, description: str) -> bytes:
        """Read a file that the Info file names as its "song" or its "cover", or raise FileError."""
        if not name:
            raise FileError(f"{self.bundle.info_name} names no {description}")
        if name not in self.bundle:
            raise FileError(f"The {description}, {name}, is missing")
        with blaming(name):
            return self.bundle.read(name)

    def info_value(self, v2_key: str, *v4_keys: str) -> object:
        """Return a value of the Info file, or None, by its key in v2 or by the path of keys to it in v4.

        v1 has v2's keys without the leading underscore.
        """
        parent = self.document
        if "difficultyBeatmaps" not in parent:
            return parent.get(v2_key, parent.get(v2_key.removeprefix("_")))
        for key in v4_keys[:-1]:
            parent = section(parent, key)
        return parent.get(v4_keys[-1]) if v4_keys else None


@define(slots=False)
class LevelData:
    """One level of a map whose files are open."""

    map: MapData
    beatmap: Beatmap

    @cached_property
    def listing(self) -> Listing:
        """The level's parsed entry in the Info file."""
        for listing in self.map.info.listings:
            if listing.id == self.beatmap.id and listing.file_name in self.map.bundle:
                return listing
        raise FileError(f"{self.map.bundle.info_name} no longer lists this level")

    @cached_property
    def info_entry(self) -> Entry:
        """The JSON of the level's entry in the Info file."""
        document = self.map.document
        groups = entries(document, "_difficultyBeatmapSets")
        v2_entries = [entry for group in groups for entry in entries(group, "_difficultyBeatmaps")]
        all_entries = entries(document, "difficultyBeatmaps") or v2_entries or entries(document, "difficultyLevels")
        return all_entries[self.map.info.listings.index(self.listing)]

    @cached_property
    def document(self) -> Entry:
        """The JSON of the level's own file."""
        return self.map.parse(self.listing.file_name)

    @cached_property
    def schema(self) -> int:
        """The major version of the level's file format: 2, 3 or 4."""
        return detect_schema(self.document)

    @cached_property
    def chart(self) -> Chart:
        """All of the level's objects, including those that are invalid."""
        if self.schema == 4:
            return v4.read_chart(self.document, self.beatmap.tempo)
        read_chart = v2.read_chart if self.schema == 2 else v3.read_chart
        return read_chart(self.document, self.beatmap.bpm)

    @cached_property
    def lights(self) -> Lights:
        """The level's light show, which in v4 has a file of its own."""
        name = self.listing.lightshow_name
        has_own_file = self.schema == 4 and bool(name)
        return read_lights(self.map.parse(name) if has_own_file else self.document, self.beatmap.tempo)

    @property
    def analysis(self) -> Analysis:
        """Each hand's swings. Raises UndecidedError for a level that cannot be simulated."""
        self._require_playable()
        return analyse_level(self.beatmap)

    @cached_property
    def suspects(self) -> list[Suspect]:
        """The places that the pattern checks flag. Raises UndecidedError for a level that cannot be simulated."""
        self._require_playable()
        between_levels = [suspect for level_id, suspect in self.map.progression if level_id == self.beatmap.id]
        return [*run_checks(self.beatmap), *between_levels]

    def _require_playable(self) -> None:
        if self.beatmap.skipped:
            raise UndecidedError(f"Its swings are not read, as {self.beatmap.skipped}")
