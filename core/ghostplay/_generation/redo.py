"""`redo`."""

import bisect
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from attrs import evolve

from ghostplay._config.options import ComponentOptions, open_map
from ghostplay._config.schema import Settings
from ghostplay._generation.api import PLAYTEST_NAME
from ghostplay._generation.drafting import spaced
from ghostplay._generation.packing import archive_of
from ghostplay._play.runs import rng_for
from ghostplay._play.scheduler import Progress
from ghostplay._play.workers import Workers
from ghostplay._playtest.api import playtest
from ghostplay._playtest.report.folder import save
from ghostplay._playtest.report.map_copy import read_files
from ghostplay._playtest.results import Playtest
from ghostplay._roles.capability import require_support
from ghostplay._roles.checks import suspects_of
from ghostplay._roles.composing import SupportsRewrite, flow_of
from ghostplay._roles.designer import Designer, SupportsTakeAfter
from ghostplay._roles.drawing import SupportsReadSong
from ghostplay._roles.editing import excerpt_of
from ghostplay._roles.game import Game
from ghostplay._roles.writing import SupportsArchive
from ghostplay._types.editing import Edit
from ghostplay._types.finding import Severity
from ghostplay._types.level import Chord, Level, LevelSet
from ghostplay._types.song import Song
from ghostplay._util.errors import ConfigError, FileError, NotSupportedError, blaming
from ghostplay._util.files import AnyPath, write_atomically
from ghostplay._util.outputs import check_empty, filling
from ghostplay._util.temporary import temporary_folder

_TRIES, _AROUND_S, _MOST_KEPT = 5, 3.0, 0.7
_SAME_MOMENT_S, _SLACK_S, _LONGEST_S = 0.075, 0.001, 1e5
_SNAP_S = 0.03  # a heard moment this near a quarter of the map's beat is on it; else it is on a twelfth


def redo(
    map: AnyPath,
    out: AnyPath,
    *,
    beats: tuple[float, float],
    level: str | None = None,
    new_rhythm: bool = False,
    like: AnyPath | None = None,
    designer: str | Designer | None = None,
    seed: int = 0,
    settings: Settings | None = None,
    game: str | Game | None = None,
    registry: AnyPath | None = None,
    workers: Workers = 1,
    progress: Progress | None = None,
) -> Playtest:
    """Write a copy of a map with one stretch of one level made anew, and return that level's playtest.

    The original is never changed. It needs the `audio` extra.

    Args:
        map: A map's folder or zip.
        out: A new or empty folder, which gets the copy, and the report in playtest/.
        beats: The stretch's first beat, and the one at which it is over.
        level: Its id, if the map has several.
        new_rhythm: Take the times from the map's song, and not from its notes. An empty stretch always does.
        like: A map to take after; by default, this one.
        designer, seed, settings, game, registry, workers, progress: As in `generate`.

    Raises:
        GhostplayError: The map cannot be read or rewritten, there is nothing to place there, or `out` is not empty.
    """
    options = {"designer": designer, "settings": settings, "game": game, "registry": registry}
    (factory, source), out = open_map(map, options), Path(out)
    reader: Game = factory.component("game")
    if out.resolve().is_relative_to(source.path.resolve()):
        raise FileError(f"{out}: is in the map itself, which is never changed; choose another folder")
    check_empty(out)
    files, own = read_files(reader, source), _level(source, level, reader)
    chosen: Designer = factory.component("designer")
    designers = [require_support(chosen, SupportsTakeAfter).take_after(Path(like))] if like else [chosen]
    if not like and isinstance(chosen, SupportsTakeAfter):
        designers.insert(0, chosen.take_after(source.path))
    with blaming(source.path):
        if seed < 0 or not 0 <= beats[0] < beats[1]:
            raise ConfigError("the beats must rise from 0 or more, as in 32 to 48, and the seed be 0 or more")
        span_s = _seconds_at(own, beats[0]) - _SLACK_S, _seconds_at(own, beats[1]) - _SLACK_S
        song = None if new_rhythm else _as_mapped(own, span_s, reader)
        song = song or _as_heard(own, span_s, chosen, require_support(reader, SupportsReadSong).read_song(source.path))
        files.edit(own, _best_edit(own, span_s, song, designers, reader, rng_for(seed, own.id)))
    kept = {name: content for name, content in files.files.items() if not _is_outdated(Path(name), reader)}
    used = {name: content for name, content in kept.items() if name not in files.extras}
    with filling(out) as folder:
        for name, content in (kept | archive_of(used, source.title, reader)).items():
            write_atomically(folder / name, content)
        where: ComponentOptions = {"settings": settings, "game": factory.game, "registry": registry}
        result = playtest(folder, level=own.id, seed=seed, workers=workers, progress=progress, **where)
        result = evolve(result, source=evolve(result.source, path=out))
        save(result, folder / PLAYTEST_NAME)
    return result


def _is_outdated(path: Path, game: Game) -> bool:
    """Say whether a file in a map is an earlier report or archive of it."""
    is_archive = isinstance(game, SupportsArchive) and path.suffix == game.archive_suffix
    return is_archive or path.parts[0] == PLAYTEST_NAME


def _level(source: LevelSet, id: str | None, game: Game) -> Level:
    if id is None and len(source.levels) > 1:
        raise ConfigError(f"{source.path}: name a level: {', '.join(level.id for level in source.levels)}")
    level = source.level(id, game) if id else source.levels[0]
    if reason := level.skipped or (level.goal_kinds and f"it needs {' and '.join(level.goal_kinds)}"):
        raise NotSupportedError(f"{source.path}: {level.id} cannot be redone: {reason}")
    return level


def _seconds_at(level: Level, beat: float) -> float:
    steps = range(round(_LONGEST_S * 1e6))
    return bisect.bisect_left(steps, beat - 1e-9, key=lambda step: level.beat_at(step / 1e6) or 0) / 1e6


def _song(level: Level, moments_s: list[float], accents: list[float]) -> Song:
    """All that a designer needs of a song, to fill a stretch."""
    return Song(
        title="",
        bpm=level.beat_at(60) or 120,
        length_s=max(level.last_s, *moments_s),
        lead_s=0.0,
        moments_s=np.array(moments_s),
        accents=np.array(accents),
        audio=b"",
        cover=b"",
    )


def _as_mapped(level: Level, span_s: tuple[float, float], game: Game) -> Song | None:
    """The mapper's own times, with an accent where they had a double. A slider is one moment."""
    chords = {time_s: chord for time_s, chord in level.chords().items() if span_s[0] <= time_s < span_s[1]}
    times_s = np.array(sorted(chords))
    moments_s = times_s[np.diff(times_s, prepend=-np.inf) > _SAME_MOMENT_S].tolist()
    accents = [1.0 if flow_of(game).is_double(chords[time_s]) else 0.4 for time_s in moments_s]
    return _song(level, moments_s, accents) if moments_s else None


def _as_heard(level: Level, span_s: tuple[float, float], designer: Designer, audio: bytes | None) -> Song:
    """The song's best moments there, about as dense as the level's other notes, on the map's own beats."""
    if not audio:
        raise FileError("has no song, which a new rhythm or an empty stretch needs")
    with temporary_folder() as folder:
        (path := folder / "song").write_bytes(audio)
        heard = designer.hear(path)
    accents = np.full(len(heard.moments_s), 0.5) if heard.accents is None else heard.accents
    pairs = zip((heard.moments_s - heard.lead_s).tolist(), accents.tolist(), strict=True)
    found = {_snapped(level, time_s): accent for time_s, accent in pairs if span_s[0] - 1 <= time_s < span_s[1] + 1}
    found = {time_s: accent for time_s, accent in found.items() if span_s[0] <= time_s < span_s[1]}
    if not found:
        raise FileError("its song has nothing to place notes on at those beats")
    gaps_s = [min(gap_s, 1) for gap_s in np.diff(sorted(level.chords())).tolist() if gap_s > _SAME_MOMENT_S] or [0.5]
    count = (max(found) - min(found)) / float(np.mean(gaps_s)) + 1
    moments_s = spaced([*found], count, 0.9 * float(np.quantile(gaps_s, 0.1)))
    return _song(level, moments_s, [found[time_s] for time_s in moments_s])


def _snapped(level: Level, time_s: float) -> float:
    quarter_s, twelfth_s = (_seconds_at(level, round((level.beat_at(time_s) or 0) * n) / n) for n in (4, 12))
    return quarter_s if abs(quarter_s - time_s) <= _SNAP_S else twelfth_s


def _best_edit(
    level: Level,
    span_s: tuple[float, float],
    song: Song,
    designers: Sequence[Designer],
    game: Game,
    rng: np.random.Generator,
) -> Edit:
    """The first draft with no fault that is new enough. A narrow style may give nothing but the same notes again."""
    around_s, opened, tried = (span_s[0] - _AROUND_S, span_s[1] + _AROUND_S), song.moments_s.tolist(), []
    rewriter = require_support(game, SupportsRewrite)
    old = level.chords()
    kept: Mapping[float, Chord | None] = {
        time_s: chord
        for time_s, chord in old.items()
        if around_s[0] <= time_s < span_s[0] or span_s[1] <= time_s < around_s[1]
    }
    for designer in (one for one in designers for _ in range(_TRIES)):
        chords = designer.fill(dict(sorted({**kept, **dict.fromkeys(opened)}.items())), song, game, rng)
        edit = rewriter.rewrite(level, *span_s, {time_s: chords[time_s] for time_s in opened})
        named = [one.at_least for one in suspects_of(game, excerpt_of(game, edit.apply(level), *around_s))]
        is_stale = len(old.items() & {(time_s, chords[time_s]) for time_s in opened}) > _MOST_KEPT * len(opened)
        tried.append(((named.count(Severity.ERROR), named.count(Severity.WARNING), is_stale), edit))
        if not any(tried[-1][0]):
            break
    return min(tried, key=lambda pair: pair[0])[1]
