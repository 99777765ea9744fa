"""The Info file: the song, and which file holds which level."""

from collections.abc import Iterator

from attrs import frozen

from ghostplay import FileError, GhostplayError
from ghostplay.reading import Entry, entries, number, section, text
from ghostplay_beatsaber.level_names import DIFFICULTIES, difficulty_named
from ghostplay_beatsaber.limits import MOST_LEVELS


@frozen(kw_only=True)
class Listing:
    """One level, as the Info file has it."""

    characteristic: str
    difficulty: str
    file_name: str
    njs: float = 0.0
    jump_offset_beats: float = 0.0
    requirements: tuple[str, ...] = ()  # in small letters, with no spaces
    lightshow_name: str = ""
    editor_offset_ms: float = 0.0

    @property
    def id(self) -> str:
        return f"{self.characteristic}/{self.difficulty}"

    @property
    def rank(self) -> int:
        """1 for Easy to 9 for Expert+, as the game numbers them; 0 for any other name."""
        return 2 * DIFFICULTIES.index(self.difficulty) + 1 if self.difficulty in DIFFICULTIES else 0


@frozen(kw_only=True)
class Info:
    title: str
    bpm: float
    listings: tuple[Listing, ...]
    author: str = ""
    song_name: str = ""
    audio_data_name: str = ""
    environment: str = ""
    is_v1: bool = False  # then each beatmap has its own tempo and jump


def read_info(document: Entry) -> Info:
    """The keys tell the schema, as the stated version is often wrong."""
    if "difficultyBeatmaps" in document:
        info = _v4(document)
    elif "_difficultyBeatmapSets" in document:
        info = _v2(document)
    elif "difficultyLevels" in document:
        info = _v1(document)
    elif "_notes" in document or "colorNotes" in document:
        raise FileError("is one difficulty of a map; give the map's folder or its Info.dat")
    else:
        raise FileError("is not a Beat Saber Info file: it has no list of difficulties")
    if not 0 < len(info.listings) <= MOST_LEVELS:
        raise FileError(f"lists {len(info.listings)} difficulties; a map has from 1 to {MOST_LEVELS}")
    if info.bpm <= 0 and not info.is_v1:
        raise FileError(f"the song's BPM must be above 0, not {info.bpm:g}")
    return info


def _v1(document: Entry) -> Info:
    listings = (
        Listing(
            characteristic=text(entry, "characteristic").replace(" ", "") or "Standard",
            difficulty=_difficulty(entry, "difficulty"),
            file_name=text(entry, "jsonPath"),
            editor_offset_ms=_editor_offset_ms(entry, "offset"),
        )
        for entry in entries(document, "difficultyLevels")
    )
    return Info(
        title=text(document, "songName"),
        bpm=number(document, "beatsPerMinute"),
        listings=(*listings,),
        song_name=next((text(entry, "audioPath") for entry in entries(document, "difficultyLevels")), ""),
        is_v1=True,
    )


def _v2(document: Entry) -> Info:
    listings = (
        Listing(
            characteristic=text(group, "_beatmapCharacteristicName") or "Standard",
            difficulty=_difficulty(entry, "_difficulty"),
            file_name=text(entry, "_beatmapFilename"),
            njs=number(entry, "_noteJumpMovementSpeed"),
            jump_offset_beats=number(entry, "_noteJumpStartBeatOffset"),
            requirements=(*_requirements(entry, "_"),),
            editor_offset_ms=_editor_offset_ms(section(entry, "_customData"), "_editorOffset"),
        )
        for group in entries(document, "_difficultyBeatmapSets")
        for entry in entries(group, "_difficultyBeatmaps")
    )
    return Info(
        title=text(document, "_songName"),
        author=text(document, "_levelAuthorName"),
        song_name=text(document, "_songFilename"),
        environment=str(document.get("_environmentName") or ""),
        bpm=number(document, "_beatsPerMinute"),
        listings=(*listings,),
    )


def _v4(document: Entry) -> Info:
    listings = (
        Listing(
            characteristic=text(entry, "characteristic") or "Standard",
            difficulty=_difficulty(entry, "difficulty"),
            file_name=text(entry, "beatmapDataFilename"),
            njs=number(entry, "noteJumpMovementSpeed"),
            jump_offset_beats=number(entry, "noteJumpStartBeatOffset"),
            requirements=(*_requirements(entry, ""),),
            lightshow_name=text(entry, "lightshowDataFilename"),
            editor_offset_ms=_editor_offset_ms(section(entry, "customData"), "_editorOffset"),
        )
        for entry in entries(document, "difficultyBeatmaps")
    )
    audio = section(document, "audio")
    return Info(
        title=text(section(document, "song"), "title"),
        bpm=number(audio, "bpm"),
        listings=(*listings,),
        song_name=text(audio, "songFilename"),
        audio_data_name=text(audio, "audioDataFilename"),
    )


def _difficulty(entry: Entry, key: str) -> str:
    return difficulty_named(text(entry, key)) or "Unnamed"


def _editor_offset_ms(parent: Entry, key: str) -> float:
    """Read an offset as ChroMapper does, to which anything but a number is 0."""
    try:
        return number(parent, key)
    except GhostplayError:
        return 0.0


def _requirements(entry: Entry, prefix: str) -> Iterator[str]:
    names = section(entry, f"{prefix}customData").get(f"{prefix}requirements")
    return ("".join(str(name).casefold().split()) for name in (names if isinstance(names, list) else [names]))
