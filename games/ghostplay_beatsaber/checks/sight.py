"""What a player cannot see coming."""

from collections.abc import Iterator

import numpy as np

from ghostplay import Severity, Suspect, Table
from ghostplay.thresholds import is_over, is_under
from ghostplay_beatsaber.checks.grid import MIDDLE_LANE, Block, is_note
from ghostplay_beatsaber.checks.reading import EYE_M, Reading, named, suspect
from ghostplay_beatsaber.checks.walls import in_the_way, wall_named
from ghostplay_beatsaber.course.jump import half_jump_s
from ghostplay_beatsaber.course.tables import BLOCK_AHEAD_M, LANE_M, NOTE_SIZE_M, ROW_TOPS_M, Kind

# By a level's rank: from when to when after a blocker its players cannot read a note.
_HIDDEN_S = {1: (0.025, 1.2), 3: (0.05, 1.0), 5: (0.08, 0.75), 7: (0.1, 0.625), 9: (0.1, 0.5)}
CENTRE = 1 + 1j, 2 + 1j
_GLANCES = np.linspace(0, 1, 12)
_SAME_TIME_S = 0.001
_READ_UNTIL_S = 0.1  # nothing that is seen later changes a swing
_MUCH_HIDDEN = 0.35  # of the time in which a note could be read
_AMPLE_SIGHT_S = 0.4  # once the blocker is cut, this is time enough for anyone to react
_HOT_S, _SCALDING_S = 1.5, 1.0


def vision_blocks(reading: Reading) -> Iterator[Suspect]:
    from_s, until_s = _HIDDEN_S.get(reading.beatmap.rank, _HIDDEN_S[7])
    central = [one for one in (*filter(is_note, reading.targets.items), *reading.bombs.items) if one.cell in CENTRE]
    for group in _by_moment(central):
        time_s = group[0].time_s
        sight_s = float(half_jump_s(reading.beatmap, np.array([group[0].njs]))[0])
        blockers = {block.cell: block for block in group}
        following = [*filter(is_note, reading.targets.between(time_s + from_s, time_s + min(until_s, sight_s)))]
        pairs = [(a, b) for b in following for a in blockers.values() if (a.cell.real < 2) == (b.cell.real < 2)]
        if not pairs:
            continue
        shares = _hidden_shares(pairs, sight_s)
        hidden = [pair for pair, share in zip(pairs, shares, strict=True) if share >= _MUCH_HIDDEN]
        blocker, note = hidden[0] if hidden else pairs[int(shares.argmax())]
        # People fail no more often behind a block that lets the top or the bottom row show.
        soon = [(a, b) for a, b in hidden if is_under(b.time_s - time_s, _AMPLE_SIGHT_S)]
        is_both = len({a.cell for a, b in soon if b.cell in CENTRE}) == 2
        at_least = Severity.WARNING if is_both else Severity.INFO if shares.any() else None
        who = "both centre cells are filled, and hide" if is_both else f"{named(blocker)} hides"
        what = f"{who} {named(note)}, {reading.gap(time_s, note.time_s)} later"
        yield suspect("vision block", (blocker.time_s, note.time_s), what, at_least)


def _by_moment(blocks: list[Block]) -> list[list[Block]]:
    groups: list[list[Block]] = []
    for block in sorted(blocks, key=lambda block: block.time_s):
        if not groups or is_over(block.time_s - groups[-1][0].time_s, _SAME_TIME_S):
            groups.append([])
        groups[-1].append(block)
    return groups


def _hidden_shares(pairs: list[tuple[Block, Block]], sight_s: float) -> Table:
    """For each blocker and note, the share of the note's flight in which it lies behind the blocker."""
    times_s, cells, njs = (
        np.array([[getattr(one, name) for one in pair] for pair in pairs]).T for name in ("time_s", "cell", "njs")
    )
    x_m, y_m = (cells.real - MIDDLE_LANE) * LANE_M, ROW_TOPS_M.take(cells.imag.round().astype(int), mode="clip")
    due_s = _READ_UNTIL_S + _GLANCES[:, None] * (sight_s - _READ_UNTIL_S)  # (glances, 1)
    blocker_due_s = due_s - (times_s[1] - times_s[0])
    nearness = (BLOCK_AHEAD_M + blocker_due_s * njs[0]) / (BLOCK_AHEAD_M + due_s.clip(min=0) * njs[1])
    aside_m, above_m = np.abs(nearness * x_m[1] - x_m[0]), np.abs(EYE_M + nearness * (y_m[1] - EYE_M) - y_m[0])
    return np.asarray(
        (is_under(np.maximum(aside_m, above_m), NOTE_SIZE_M / 2) & is_over(blocker_due_s, 0)).mean(axis=0)
    )


def walls_in_view(reading: Reading) -> Iterator[Suspect]:
    slabs, until_s = in_the_way(reading.course.slabs), _HIDDEN_S.get(reading.beatmap.rank, _HIDDEN_S[7])[1]
    for slab in slabs[slabs["bottom_m"] < ROW_TOPS_M[0]]:
        end_s = float(slab["end_s"])
        for note in reading.targets.between(end_s, end_s + until_s):
            if note.kind != Kind.LINK and slab["left_m"] < (note.cell.real - MIDDLE_LANE) * LANE_M < slab["right_m"]:
                what = f"{wall_named(slab)} hides {named(note)}, which comes {reading.gap(end_s, note.time_s)} after it"
                yield suspect("vision block", (end_s, note.time_s), what)
                break


def hot_start(reading: Reading) -> Iterator[Suspect]:
    times_s = np.r_[reading.course.blocks["time_s"], in_the_way(reading.course.slabs)["time_s"]]
    if len(early_s := times_s[is_under(times_s, _HOT_S)]):
        what = f"the first object comes {early_s.min():.2f} s into the song; players need {_HOT_S:g} s"
        at_least = Severity.WARNING if is_under(early_s.min(), _SCALDING_S) else Severity.INFO
        yield suspect("hot start", (early_s.min(), early_s.max()), what, at_least)
