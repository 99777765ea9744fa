"""The statistics ("figures") that map editors show for a level.

They are notes and swings per second (NPS and SPS), BPM, note jump speed (NJS), jump distance (JD) and reaction time.
"""

import numpy as np

from ghostplay import Floats, Level
from ghostplay.thresholds import TOLERANCE
from ghostplay_beatsaber.beatmap import Beatmap
from ghostplay_beatsaber.checks.analysis import analyse_level
from ghostplay_beatsaber.course.jump import half_jump_s

# The heading of each column in a table of levels, and its format string over the figures' names.
FIGURE_COLUMNS = {
    "NPS": "{notes_per_s:.1f} (peak {peak_4_notes_per_s:.1f})",
    "SPS": "{swings_per_s:.1f} (peak {peak_4_swings_per_s:.1f})",
    "BPM": "{bpm:g}",
    "NJS": "{njs:g}",
    "JD": "{jump_distance_m:.1f} m",
    "RT": "{reaction_ms:.0f} ms",
}

_PEAK_WINDOWS_BEATS = (4, 8, 16)


def level_figures(level: Level) -> dict[str, float]:
    """Compute a level's figures, by name."""
    analysis = analyse_level(level)
    beatmap = analysis.beatmap
    swing_times_s = np.sort([swing.start_s for swing in analysis.swings()])
    note_rates = _rates("notes", beatmap.notes["time_s"], beatmap)
    swing_rates = _rates("swings", swing_times_s, beatmap)
    return {"bpm": beatmap.bpm} | _jump_figures(beatmap) | note_rates | swing_rates


def _rates(name: str, times_s: Floats, beatmap: Beatmap) -> dict[str, float]:
    """Return the mean and peak rates per second of the events at `times_s`, under keys built from `name`.

    The mean is over the time from the first note to the last. There is a peak for each window length, in beats at the
    nominal BPM.
    """
    rates = {f"{name}_per_s": len(times_s) / max(beatmap.last_s - beatmap.first_s, 1.0)}
    for beats in _PEAK_WINDOWS_BEATS:
        window_s = beats * 60 / beatmap.bpm
        counts = times_s.searchsorted(times_s + window_s - TOLERANCE) - np.arange(len(times_s))
        rates[f"peak_{beats}_{name}_per_s"] = int(counts.max(initial=0)) / window_s
    return rates


def _jump_figures(beatmap: Beatmap) -> dict[str, float]:
    """Return the level's NJS, JD and reaction time. With NJS events, add the minimum and maximum of each."""
    figures = {name: float(values[0]) for name, values in _jump_figures_at(beatmap, np.array([beatmap.njs])).items()}
    if len(beatmap.njs_curve) and len(beatmap.notes):
        for name, values in _jump_figures_at(beatmap, beatmap.njs_at(beatmap.notes["time_s"])).items():
            figures[f"{name}_min"] = round(float(values.min()), 2)
            figures[f"{name}_max"] = round(float(values.max()), 2)
    return figures


def _jump_figures_at(beatmap: Beatmap, njs: Floats) -> dict[str, Floats]:
    """Return the NJS, JD and reaction time for each of these speeds."""
    reaction_s = half_jump_s(beatmap, njs)
    return {"njs": njs, "jump_distance_m": 2 * reaction_s * njs, "reaction_ms": 1000 * reaction_s}
