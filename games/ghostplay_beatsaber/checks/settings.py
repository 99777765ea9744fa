"""The figures that editors show for a level, and what is amiss with its place among the difficulties."""

import itertools
from collections.abc import Iterator

import numpy as np

from ghostplay import Floats, Level, LevelSet, Severity, Suspect
from ghostplay.thresholds import TOLERANCE, is_over, is_under
from ghostplay_beatsaber.beatmap import Beatmap
from ghostplay_beatsaber.checks.jump import jump_figures
from ghostplay_beatsaber.checks.reading import Reading, suspect

FIGURE_COLUMNS = {
    "NPS": "{notes_per_s:.1f} (peak {peak_4_notes_per_s:.1f})",
    "SPS": "{swings_per_s:.1f} (peak {peak_4_swings_per_s:.1f})",
    "BPM": "{bpm:g}",
    "NJS": "{njs:g}",
    "JD": "{jump_distance_m:.1f} m",
    "RT": "{reaction_ms:.0f} ms",
}

_PEAK_BEATS = 4, 8, 16
_FALL = 0.1, 0.4  # of the swings a second, from one difficulty to the next easier


def figures_of(level: Level) -> dict[str, float]:
    reading = Reading.of(level)
    beatmap, swings_s = reading.beatmap, np.sort([swing.start_s for swing in reading.swings()])
    rates = _rates("notes", beatmap.notes["time_s"], beatmap) | _rates("swings", swings_s, beatmap)
    return {"bpm": beatmap.bpm} | jump_figures(beatmap) | rates


def _rates(name: str, times_s: Floats, beatmap: Beatmap) -> dict[str, float]:
    """The mean is from the first note to the last. A peak's beats are those of the song's nominal tempo."""
    rates = {f"{name}_per_s": len(times_s) / max(beatmap.last_s - beatmap.first_s, 1.0)}
    for beats in _PEAK_BEATS:
        window_s = beats * 60 / beatmap.bpm
        counts = times_s.searchsorted(times_s + window_s - TOLERANCE) - np.arange(len(times_s))
        rates[f"peak_{beats}_{name}_per_s"] = int(counts.max(initial=0)) / window_s
    return rates


def progression(levels: LevelSet) -> Iterator[tuple[Level, Suspect]]:
    """Each level against the next harder of its series. Over a missing difficulty the fall may be twice."""
    ranked = [level for level in levels.levels if level.rank and not level.skipped]
    ranked.sort(key=lambda level: (level.series, level.rank))
    rates = [figures_of(level)["swings_per_s"] for level in ranked] if len(ranked) > 1 else []
    for (easier, slow), (harder, quick) in itertools.pairwise(zip(ranked, rates, strict=False)):
        fall, most = 1 - slow / quick, 1 - (1 - _FALL[1]) ** ((harder.rank - easier.rank) / 2)
        if easier.series == harder.series and (is_under(fall, _FALL[0]) or is_over(fall, most)):
            what = (
                f"{slow:.1f} swings a second is {abs(fall):.0%} {'fewer' if fall >= 0 else 'more'} than "
                f"{harder.id}'s {quick:.1f}; it should be {_FALL[0]:.0%} to {most:.0%} fewer"
            )
            yield easier, suspect("progression", (easier.first_s,) * 2, what, Severity.INFO, Severity.INFO)
