"""Rules of the ranking criteria for a map's song, cover and Info file.

A rule yields a `Problem` for each thing that is wrong. Its keyword arguments are the settings that a list may change.
"""

import zipfile
from collections.abc import Iterator
from pathlib import PurePosixPath

import numpy as np

from ghostplay import Floats
from ghostplay.reading import Entry, blaming, entries, number
from ghostplay.thresholds import is_over, is_under
from ghostplay_beatsaber.criteria.files import LevelData, MapData
from ghostplay_beatsaber.criteria.media import measure_image
from ghostplay_beatsaber.criteria.rules.problem import Problem
from ghostplay_beatsaber.maps.chart import custom_data
from ghostplay_beatsaber.maps.unsupported import timing_warnings

_DEFAULT_PREVIEW_S = (12, 10)  # the start and the duration that editors fill in
_RGB_TO_XYZ = np.array([[0.4339, 0.3762, 0.1899], [0.2126, 0.7152, 0.0722], [0.0178, 0.1095, 0.8727]])  # white is 1


def song_file(data: MapData) -> Iterator[Problem]:
    """Require a song that is present, can be decoded and is Ogg Vorbis."""
    if not data.song.is_vorbis:
        yield Problem(f"The song, {data.info.song_file_name}, is not Ogg Vorbis")


def song_length(data: MapData, *, min_s: float = 20.0, max_s: float = 86400.0) -> Iterator[Problem]:
    """Require a song that is neither too short nor too long."""
    length_s = data.song_length_s
    if is_under(length_s, min_s):
        yield Problem(f"The song lasts {length_s:.1f} s, which is under {min_s:g} s")
    if is_over(length_s, max_s):
        yield Problem(f"The song lasts {length_s:.1f} s, which is over {max_s:g} s")


def cover(data: MapData, *, min_px: float = 256.0) -> Iterator[Problem]:
    """Require a square PNG or JPEG cover that is large enough."""
    name = str(data.info_value("_coverImageFilename", "coverImageFilename") or data.info_value("coverImagePath") or "")
    image = data.read(name, "cover")
    with blaming(name):
        width, height = measure_image(image)
    if width != height:
        yield Problem(f"The cover is {width} by {height} pixels, which is not square")
    if min(width, height) < min_px:
        yield Problem(f"The cover is {width} by {height} pixels, which is under {min_px:g}")


def preview(data: MapData) -> Iterator[Problem]:
    """Flag a song preview that was left at the editor's default."""
    start_s = data.info_value("_previewStartTime", "audio", "previewStartTime")
    duration_s = data.info_value("_previewDuration", "audio", "previewDuration")
    if (start_s, duration_s) == _DEFAULT_PREVIEW_S:
        yield Problem("The preview is the editor's default: 10 s, from 0:12")


def credits_given(data: MapData) -> Iterator[Problem]:
    """Require the names of the song, its artist and the mapper. In v4, each level names its own mappers."""
    authors = [entry.get("beatmapAuthors") for entry in entries(data.document, "difficultyBeatmaps")]
    names = {
        "song": data.info.title,
        "artist": data.info_value("_songAuthorName", "song", "author") or data.info_value("authorName"),
        "mapper": data.info.author or any(isinstance(item, dict) and item.get("mappers") for item in authors),
    }
    for role, name in names.items():
        if not str(name or "").strip():
            yield Problem(f"{data.bundle.info_name} does not name the {role}")


def song_offset(data: MapData) -> Iterator[Problem]:
    """Require that the Info file's song time offset and shuffle are zero."""
    for warning in timing_warnings(data.document):
        yield Problem(f"In {data.bundle.info_name}, {warning.partition(', and is ignored')[0]}")


def zip_layout(data: MapData) -> Iterator[Problem]:
    """Require that a zipped map has its Info file at the top, and not in a folder."""
    if data.bundle.folder is not None:
        return
    with zipfile.ZipFile(data.source.path) as archive:
        names = {str(PurePosixPath(name.casefold())) for name in archive.namelist()}
    if data.bundle.info_name.casefold() not in names:
        yield Problem(f"{data.bundle.info_name} is inside a folder of the zip")


def modes(level: LevelData, *, allowed: tuple[str, ...] = ("Standard",)) -> Iterator[Problem]:
    """Require one of some game modes, which the files call characteristics."""
    if level.listing.characteristic not in allowed:
        yield Problem(f"Its mode is {level.listing.characteristic}")


def required_mods(level: LevelData, *, allowed: tuple[str, ...] = ()) -> Iterator[Problem]:
    """Forbid a level to require any mod but the allowed ones."""
    allowed_names = {"".join(name.casefold().split()) for name in allowed}
    data = custom_data(level.info_entry)
    required = data.get("_requirements") or data.get("requirements") or []
    for name in required if isinstance(required, list) else [required]:
        if "".join(str(name).casefold().split()) not in allowed_names:
            yield Problem(f"It requires the mod {name}")


def file_format(level: LevelData, *, max_version: float = 3.0) -> Iterator[Problem]:
    """Forbid the newer major versions of the beatmap file format."""
    if level.schema > max_version:
        yield Problem(f"Its file is in format v{level.schema}")


def label_length(level: LevelData, *, max_characters: float = 30.0) -> Iterator[Problem]:
    """Limit the length of a level's custom difficulty name."""
    data = custom_data(level.info_entry)
    label = str(data.get("_difficultyLabel") or data.get("difficultyLabel") or "")
    if len(label) > max_characters:
        yield Problem(f"Its label has {len(label)} characters, which is over {max_characters:g}")


def note_colours(level: LevelData, *, min_difference: float = 20.0) -> Iterator[Problem]:
    """Require that a level's custom note colours differ from each other, and from the white of the arrows.

    The difference is the distance in the CIELAB colour space (CIE76). Colour schemes and the environment's own colours
    are not read.
    """
    data = custom_data(level.info_entry)
    entries_by_hand = {hand: data.get(f"_color{hand.title()}") for hand in ("left", "right")}
    colours = {hand: _to_lab(entry) for hand, entry in entries_by_hand.items() if isinstance(entry, dict)}
    white = _to_lab({"r": 1, "g": 1, "b": 1})
    for hand, colour in colours.items():
        if np.linalg.norm(colour - white) < min_difference:
            yield Problem(f"The {hand} notes are nearly as white as their arrows")
    if len(colours) == 2 and np.linalg.norm(colours["left"] - colours["right"]) < min_difference:
        yield Problem("The left and the right notes have nearly the same colour")


def _to_lab(colour: Entry) -> Floats:
    """Convert a colour whose "r", "g" and "b" are sRGB values from 0 to 1 to CIELAB's (L, a, b)."""
    rgb = np.array([number(colour, key) for key in "rgb"]).clip(0, 1)
    linear = np.where(rgb > 0.04045, ((rgb + 0.055) / 1.055) ** 2.4, rgb / 12.92)
    xyz = _RGB_TO_XYZ @ linear
    x, y, z = np.where(xyz > 0.008856, np.cbrt(xyz), 7.787 * xyz + 16 / 116)
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])
