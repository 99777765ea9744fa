"""Notes that one swing cannot cut well, and objects that lie in each other."""

import itertools
from collections.abc import Iterator

import numpy as np

from ghostplay import Severity, Suspect
from ghostplay.thresholds import TOLERANCE, is_over, is_under
from ghostplay_beatsaber.checks.grid import AT_ONCE_S, MIDDLE_LANE, Block, angle_deg, is_note
from ghostplay_beatsaber.checks.reading import Reading, named, suspect
from ghostplay_beatsaber.checks.swings import Swing
from ghostplay_beatsaber.checks.walls import wall_named
from ghostplay_beatsaber.course.tables import LANE_M, LEEWAY_DEG, NOTE_SIZE_M, ROW_TOPS_M, Kind

_ALIKE_DEG, _OFF_PATH_DEG = 46, 46
_SAME_CELL, _LARGEST_PILE = 0.4, 14
_TOO_QUICK_S = 0.045  # for a second swing
_IN_VIEW_S, _SLIDE_S = 0.03, 0.1
_GRAZE_S = 0.005  # a note at a wall's very end is not in it


def uncuttable(reading: Reading) -> Iterator[Suspect]:
    for red in reading.hands[0].items if reading.beatmap.series == "OneSaber" else ():
        what = f"{named(red.first)} is in a OneSaber level, which has only the blue saber"
        yield suspect("uncuttable", red, what, Severity.ERROR, Severity.ERROR)
    for earlier, later in reading.successions():
        if is_under(later.start_s - earlier.end_s, _TOO_QUICK_S) and earlier.last.arrow and later.first.arrow:
            yield _opposed(earlier.last, later.first)


def _opposed(a: Block, b: Block) -> Suspect:
    if angle_deg(a.arrow, b.arrow) <= 2 * LEEWAY_DEG:
        what = f"one swing cannot bend as far as {named(b)}, and there is no time for another"
        return suspect("awkward curve", b, what, Severity.WARNING)
    what = f"{named(a)} and {named(b)} need the saber to go two ways at once"
    return suspect("uncuttable", (a.time_s, b.time_s), what, Severity.WARNING, Severity.ERROR)


def awkward_swings(reading: Reading) -> Iterator[Suspect]:
    for swing in reading.swings():
        if len(swing.blocks) > 1:
            yield from itertools.islice(_awkward(swing), 1)


def _awkward(swing: Swing) -> Iterator[Suspect]:
    for a, b in itertools.pairwise(swing.blocks):
        step, both = b.cell - a.cell, f"{named(a)} and {named(b)}"
        turn_deg = angle_deg(a.arrow, b.arrow) if a.arrow and b.arrow else 0.0
        off_deg = max((angle_deg(step, arrow) for arrow in (a.arrow, b.arrow) if arrow), default=0.0)
        if turn_deg > 2 * LEEWAY_DEG:
            yield _opposed(a, b)
        elif b.kind == Kind.LINK:
            if a.arrow and angle_deg(swing.last.cell - a.cell, a.arrow) > 91:
                yield suspect("awkward curve", swing, f"the chain runs back against {named(a)}", Severity.WARNING)
        elif abs(step) < _SAME_CELL:
            continue
        elif off_deg > _OFF_PATH_DEG and b.arrow and is_over(b.time_s - a.time_s, _SLIDE_S):
            what = f"{named(b)} is off the path of {named(a)}, and comes too soon for a swing back"
            yield suspect("parity break", b, what, Severity.WARNING, Severity.ERROR)
        elif turn_deg > _ALIKE_DEG:
            yield suspect("awkward curve", swing, f"one swing cannot follow both {both}", Severity.WARNING)
        elif off_deg > 180 - _OFF_PATH_DEG:
            yield suspect("awkward curve", swing, f"{both} come in the opposite order to the swing", Severity.INFO)
        elif off_deg > _OFF_PATH_DEG and a.arrow and b.arrow:
            kind, what = (
                ("awkward curve", "lie off each other's path") if turn_deg > 1 else ("parallel notes", "lie abreast")
            )
            yield suspect(kind, swing, f"{both} {what}, so one swing cannot pass through both", Severity.WARNING)
        elif off_deg > _OFF_PATH_DEG or (off_deg > 40 and a.arrow and b.arrow and turn_deg < 1):
            yield suspect("awkward curve", swing, f"the swing must veer to take both {both}", Severity.INFO)


def stacked(reading: Reading) -> Iterator[Suspect]:
    """Bombs on bombs change nothing in play."""
    for index, note in enumerate(reading.targets.items):
        later = reading.targets.items[index + 1 : index + _LARGEST_PILE]
        notes = [other for other in later if is_note(other) and not is_over(other.time_s - note.time_s, AT_ONCE_S)]
        for other in (*notes, *reading.bombs.between(note.time_s - 2 * AT_ONCE_S, note.time_s + 2 * AT_ONCE_S)):
            if is_note(note) and abs(other.cell - note.cell) < _SAME_CELL:
                what = f"{named(note)} and {named(other)} are in one place"
                yield suspect("stacked objects", note, what, Severity.WARNING, Severity.ERROR)
                break


def hidden(reading: Reading) -> Iterator[Suspect]:
    """Notes and bombs inside a wall, and notes on its far side from the player."""
    blocks = sorted([*filter(is_note, reading.targets.items), *reading.bombs.items], key=lambda one: one.time_s)
    times_s, cells = np.array([one.time_s for one in blocks]), np.array([one.cell for one in blocks], complex)
    x_m, y_m = (cells.real - MIDDLE_LANE) * LANE_M, ROW_TOPS_M.take(cells.imag.round().astype(int), mode="clip")
    is_told = np.zeros(len(blocks), bool)
    for slab in reading.course.slabs:
        start_s, length_s = slab["time_s"], slab["end_s"] - slab["start_s"]
        near = np.arange(*times_s.searchsorted(np.array([start_s, start_s + length_s]) - _GRAZE_S - TOLERANCE))
        near = near[(slab["bottom_m"] < y_m[near]) & (y_m[near] < slab["top_m"]) & ~is_told[near]]
        inside = (slab["left_m"] < x_m[near]) & (x_m[near] < slab["right_m"])
        farther = x_m[near] > slab["right_m"] if slab["left_m"] + slab["right_m"] > 0 else x_m[near] < slab["left_m"]
        # One that comes with the wall's face is in plain view, and so is all that lies under a high wall.
        beyond = farther & is_over(times_s[near], start_s + _IN_VIEW_S) & (slab["bottom_m"] < ROW_TOPS_M[0])
        is_told[near[inside | beyond]] = True
        for index, is_inside in zip(near[inside | beyond].tolist(), inside[inside | beyond].tolist(), strict=True):
            block, is_peeping = blocks[index], y_m[index] - NOTE_SIZE_M / 2 < slab["bottom_m"]
            where = "beyond" if not is_inside else "partly inside" if is_peeping else "inside"
            what = f"{named(block)} lies {where} {wall_named(slab)}"
            if is_note(block):
                yield suspect(
                    "hidden note", block, what, Severity.INFO if is_peeping else Severity.WARNING, Severity.ERROR
                )
            elif is_inside:
                yield suspect("hidden bomb", block, what, Severity.INFO)
