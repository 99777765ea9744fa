"""From a map's files to its levels."""

import re
import zipfile
from collections.abc import Iterable
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

import numpy as np
from attrs import evolve

from ghostplay import FileError, GhostplayError, LevelSet
from ghostplay.reading import Bundle, Entry, blaming, number, open_bundle, parse
from ghostplay_beatsaber.beatmap import Beatmap
from ghostplay_beatsaber.limits import NJS_RANGE
from ghostplay_beatsaber.maps import ignored, v2, v3, v4, vetting
from ghostplay_beatsaber.maps.chart import TEMPO_RANGE, Chart
from ghostplay_beatsaber.maps.editor_grid import read_editor_tempo
from ghostplay_beatsaber.maps.info import Info, Listing, read_info
from ghostplay_beatsaber.maps.turns import with_yaws
from ghostplay_beatsaber.tempo import Tempo

_USUAL_NJS, _FASTER_NJS = 10.0, {"Expert": 12.0, "ExpertPlus": 16.0}  # for a level that states none
_INFO_NAMES = "Info.dat", "info.json"
_NO_BEAT = re.compile(rb'"(?:b|_time)"\s*:\s*null')


def open_map(path: Path) -> AbstractContextManager[Bundle]:
    return open_bundle(path, *_INFO_NAMES)


def read_song(path: Path) -> bytes | None:
    """An .egg is Ogg Vorbis under another name."""
    with blaming(path), open_map(path) as bundle:
        name = read_info(bundle.parse(bundle.info_name)).song_name
        song = bundle.read(name) if name in bundle else b""
    return song if song.startswith((b"OggS", b"RIFF")) else None


def recognise_map(path: Path) -> float:
    """A damaged map is still faintly claimed, so that reading it can say what is wrong."""
    try:
        if not (path.is_dir() or path.suffix.lower() in (".dat", ".json", ".zip") or zipfile.is_zipfile(path)):
            return 0.0
        with open_map(path) as bundle:
            document = parse(bundle.read(bundle.info_name), lambda _: None)
        read_info(document)
    except (GhostplayError, OSError):
        return 0.1
    return 0.9


def read_map(path: Path) -> LevelSet:
    with blaming(path), open_map(path) as bundle:
        return _Reading(path, bundle).levels()


class _Reading:
    """Files are read once each, in the order that the hash takes them."""

    def __init__(self, path: Path, bundle: Bundle) -> None:
        self.path, self.bundle, self.warnings = path, bundle, bundle.warnings
        with blaming(bundle.info_name):
            document = self._parsed(bundle.info_name, as_text=True)
            self.info: Info = read_info(document)
            self.warnings += ignored.in_timing(document)
        if not any(listing.file_name in bundle for listing in self.info.listings):
            name = self.info.listings[0].file_name or "a file name"
            raise FileError(f"{name}: is missing, but {bundle.info_name} lists it")

    def levels(self) -> LevelSet:
        audio_tempo = self._audio_tempo()
        levels: dict[str, Beatmap] = {}
        for listing in self.info.listings:
            if listing.file_name not in self.bundle:
                self.warnings.append(f"{listing.id} is left out, as its file {listing.file_name} is missing")
            elif listing.id in levels:
                with blaming(listing.file_name):
                    self.bundle.read(listing.file_name)
                self.warnings.append(f"{listing.id} is listed twice; the first is used")
            else:
                with blaming(listing.file_name):
                    levels[listing.id] = self._level(self._parsed(listing.file_name), listing, audio_tempo)
            if listing.lightshow_name in self.bundle:
                with blaming(listing.lightshow_name):
                    self.bundle.read(listing.lightshow_name)
            elif listing.lightshow_name:
                self.warnings.append(f"{listing.id}: its lightshow {listing.lightshow_name} is missing")
        if _is_for_drums(self.info, levels.values()):
            raise FileError(f"{self.bundle.info_name}: is for Ragnarock, not Beat Saber")
        about = {"title": self.info.title, "author": self.info.author, "hash": self.bundle.hash}
        return LevelSet(
            path=self.path,
            **about,
            levels=(*levels.values(),),
            warnings=(*self.warnings,),
            missing_files=self._missing_files(),
        )

    def _missing_files(self) -> tuple[str, ...]:
        """List the files that the levels need and the map lacks. The song and the cover play no part in a playtest."""
        listings = self.info.listings
        beatmaps = [listing.file_name or f"the file of {listing.id}" for listing in listings]
        names = [*beatmaps, *(listing.lightshow_name for listing in listings), self.info.audio_data_name]
        return tuple(name for name in dict.fromkeys(names) if name and name not in self.bundle)

    def _parsed(self, name: str, *, as_text: bool = False) -> Entry:
        data = self.bundle.read(name, as_text=as_text)
        if b"null" in data and _NO_BEAT.search(data):
            self.warnings.append(f"{name} has objects whose beat is null, which is taken as 0")
        return parse(data, lambda doubt: self.warnings.append(f"{name} {doubt}"))

    def _audio_tempo(self) -> Tempo | None:
        name = self.info.audio_data_name
        if name in self.bundle:
            with blaming(name):
                return v4.read_tempo(self._parsed(name))
        if name:
            self.warnings.append(f"{name} is missing, so the tempo is taken as steady")
        return None

    def _level(self, document: Entry, listing: Listing, audio_tempo: Tempo | None) -> Beatmap:
        bpm = self.info.bpm
        if self.info.is_v1:
            bpm = number(document, "_beatsPerMinute") or bpm
            njs, offset = number(document, "_noteJumpSpeed"), number(document, "_noteJumpStartBeatOffset")
            listing = evolve(listing, njs=njs, jump_offset_beats=offset)
        if not TEMPO_RANGE[0] <= bpm <= TEMPO_RANGE[1]:
            raise FileError(f"no song has a BPM of {bpm:g}")
        if (schema := schema_of(document)) == 4:
            chart = v4.read_chart(document, audio_tempo or Tempo.steady(bpm))
        else:
            chart = v2.read_chart(document, bpm) if schema == 2 else v3.read_chart(document, bpm)
        if self.info.is_v1:  # the events that turn the lanes had no meaning yet
            chart = evolve(chart, turns=chart.turns[:0])
        tables: dict[str, Any] = with_yaws({name: getattr(chart, name) for name in v3.LISTS}, chart.turns)
        chart = evolve(chart, **tables)
        level = _beatmap(chart, listing, bpm, self._editor_tempo(document, listing, bpm, chart.tempo))
        if not level.skipped:
            oddities = (
                *vetting.oddities(chart, listing, level.grid),
                *ignored.in_timing(document),
                *ignored.for_noodle(document),
            )
            self.warnings += (f"{listing.id}: {oddity}" for oddity in oddities)
        return level

    def _editor_tempo(self, document: Entry, listing: Listing, bpm: float, tempo: Tempo) -> Tempo | None:
        """Read the editor's grid. The game ignores it, so a damaged one does not stop the level from being played."""
        try:
            return read_editor_tempo(document, listing.editor_offset_ms, bpm, tempo)
        except GhostplayError as error:
            self.warnings.append(f"{listing.file_name}: its BPM changes are ignored: {error}")
            return None


def _is_for_drums(info: Info, levels: Iterable[Beatmap]) -> bool:
    """Ragnarock's maps have the same shape, but its own places, and notes that differ only in their lane."""
    if not info.environment or info.environment.endswith("Environment"):
        return False
    return len({note for level in levels for note in level.notes[["row", "colour", "direction"]].tolist()}) == 1


def schema_of(document: Entry) -> int:
    """The keys tell it, as the stated version is often wrong or absent. v1 counts as v2."""
    if document.keys() & v4.KEYS:
        return 4
    if document.keys() & v2.KEYS and not document.get("colorNotes"):
        return 2
    if document.keys() & {*v3.KEYS, "version"}:
        return 3
    raise FileError("is not a beatmap: it has no list of notes")


def _beatmap(chart: Chart, listing: Listing, bpm: float, editor_tempo: Tempo | None) -> Beatmap:
    njs = listing.njs or _FASTER_NJS.get(listing.difficulty, _USUAL_NJS)
    tidy = vetting.tidied(chart, listing)
    times_s = tidy.notes["time_s"].tolist() or [0.0]
    excuse = vetting.reason_to_pass_over(chart, listing)
    fault = None if excuse else vetting.fault_of(chart, listing, njs)
    return Beatmap(
        id=listing.id,
        series=listing.characteristic,
        rank=listing.rank,
        skipped=excuse or fault,
        is_broken=fault is not None,
        counts={name: len(getattr(tidy if name == "notes" else chart, name)) for name in v3.LISTS},
        first_s=times_s[0],
        last_s=times_s[-1],
        **{name: getattr(tidy, name) for name in v3.LISTS},
        goal_kinds=("facings",) if tidy.notes["yaw_deg"].any() else (),
        is_extended=vetting.is_extended(listing),
        tempo=chart.tempo,
        editor_tempo=editor_tempo,
        bpm=bpm,
        njs=njs,
        jump_offset_beats=listing.jump_offset_beats,
        njs_curve=np.column_stack([chart.njs_changes[:, 0], (njs + chart.njs_changes[:, 1]).clip(*NJS_RANGE)]),
    )
