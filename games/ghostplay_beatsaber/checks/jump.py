"""The NJS, jump distance and reaction time that the notes come with, by the level's settings and its NJS events."""

import itertools
from collections.abc import Iterator

import numpy as np
from attrs import evolve

from ghostplay import Floats, Severity, Suspect
from ghostplay.thresholds import is_over, is_under
from ghostplay_beatsaber import words
from ghostplay_beatsaber.beatmap import Beatmap
from ghostplay_beatsaber.checks.reading import Reading, suspect
from ghostplay_beatsaber.course.jump import PLAYABLE_NJS, half_jump_s, is_extreme

_USUAL_NJS = 3, 23
_USUAL_JUMP_M = 18, 36
_REACTION_S = 0.42
_SHORTEST_REACTION_S = 0.3


def jump_figures(beatmap: Beatmap) -> dict[str, float]:
    """Return the level's own settings and, if it has NJS events, their ranges over its notes."""
    figures = {name: float(values[0]) for name, values in _figures_at(beatmap, np.array([beatmap.njs])).items()}
    if len(beatmap.njs_curve) and len(beatmap.notes):
        for name, values in _figures_at(beatmap, beatmap.njs_at(beatmap.notes["time_s"])).items():
            figures[f"{name}_min"] = round(float(values.min()), 2)
            figures[f"{name}_max"] = round(float(values.max()), 2)
    return figures


def _figures_at(beatmap: Beatmap, njs: Floats) -> dict[str, Floats]:
    reaction_s = half_jump_s(beatmap, njs)
    return {"njs": njs, "jump_distance_m": 2 * reaction_s * njs, "reaction_ms": 1000 * reaction_s}


def jump_settings(reading: Reading) -> Iterator[Suspect]:
    """Judge each run of notes that break the same limits. The level's own settings are reported only once."""
    beatmap = reading.beatmap
    times_s = beatmap.notes["time_s"]
    njs = beatmap.njs_at(times_s)
    reaction_s = half_jump_s(beatmap, njs)
    njs_side = _side_of_range(njs, _USUAL_NJS)
    distance_side = _side_of_range(2 * reaction_s * njs, _USUAL_JUMP_M)
    hurried = [is_under(reaction_s, limit_s) for limit_s in (_SHORTEST_REACTION_S, _REACTION_S)]
    verdicts = np.array([is_extreme(njs), njs_side, distance_side, *hurried], float)
    # An event that moves a steady NJS from one bad value to another gets a finding at its own place too.
    has_changed = is_over(np.abs(np.diff(njs, prepend=np.inf)), 0)
    leaves_bad_value = has_changed & ~np.roll(has_changed, 1) & ((njs_side != 0) | (distance_side > 0))
    firsts = np.flatnonzero(np.diff(verdicts, prepend=np.inf).any(axis=0) | leaves_bad_value)
    reported = set[str]()
    for first, end in itertools.pairwise([*firsts.tolist(), len(njs)]):
        for found in _judge_run(beatmap, times_s[first:end], njs[first:end]):
            if found.takes_blame or found.cause not in reported:
                reported.add(found.cause)
                yield found


def _judge_run(beatmap: Beatmap, times_s: Floats, njs: Floats) -> Iterator[Suspect]:
    """Judge notes that all break the same limits, by their worst values."""
    start_s = float(times_s[0])
    end_s = float(times_s[-1])
    reactions_s = half_jump_s(beatmap, njs)
    reaction_s = float(reactions_s.min())
    faults = []
    if is_under(reaction_s, _SHORTEST_REACTION_S):
        what = f"notes are in view for only {1000 * reaction_s:.0f} ms; raise the jump offset"
        yield suspect("short jump", (start_s, start_s), what, Severity.WARNING)
    elif is_under(reaction_s, _REACTION_S):
        faults.append(f"{1000 * reaction_s:.0f} ms to react is under {1000 * _REACTION_S:.0f}")
    distances_m = 2 * reactions_s * njs
    # An event never shortens the jump or the reaction time, so those faults are always the level's own.
    is_bad = (_side_of_range(njs, _USUAL_NJS) != 0) | is_over(distances_m, _USUAL_JUMP_M[1])
    origin = ""
    if (is_bad & is_over(np.abs(njs - beatmap.njs), 0)).any():
        extent = f"from here to {words.beat(beatmap.beat_at(end_s))}" if end_s > start_s else "here"
        origin = f"; an NJS event overrides the level's {beatmap.njs:g} {extent}"
    faults += _outside("NJS {:.4g}", njs, _USUAL_NJS)
    faults += _outside("a jump distance of {:.1f} m", distances_m, _USUAL_JUMP_M)
    if is_extreme(njs).any():
        (fault,) = _outside("NJS {:.4g}", njs, PLAYABLE_NJS)
        what = f"{fault}, where players miss notes whatever the pattern{origin}"
        yield evolve(suspect("jump settings", (start_s, end_s), what, Severity.WARNING), takes_blame=True)
    elif faults:
        yield suspect("jump settings", (start_s, start_s), ", and ".join(faults) + origin, Severity.INFO, Severity.INFO)


def _side_of_range(values: Floats, limits: tuple[float, float]) -> Floats:
    """Return -1 for each value under the range, 1 for each over it, and 0 for the rest."""
    return np.select([is_under(values, limits[0]), is_over(values, limits[1])], [-1.0, 1.0])


def _outside(template: str, values: Floats, limits: tuple[float, float]) -> Iterator[str]:
    low, high = limits
    if is_under(values, low).any():
        yield f"{template.format(values.min())} is under {low}"
    if is_over(values, high).any():
        yield f"{template.format(values.max())} is over {high}"
