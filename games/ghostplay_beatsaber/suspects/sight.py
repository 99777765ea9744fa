"""What a player cannot see coming."""

from collections.abc import Iterator

import numpy as np

from ghostplay import Row, Severity, Suspect, Table
from ghostplay_beatsaber.course import Course
from ghostplay_beatsaber.course.tables import BLOCK_AHEAD_M, NOTE_SIZE_M, Kind
from ghostplay_beatsaber.suspects.hazards import in_the_way

_HIDDEN_FROM_S, _HIDDEN_UNTIL_S = 0.1, 0.625  # after the blocker, as MapCheck has it
_GLANCES = np.linspace(0, 1, 12)
_MUCH_HIDDEN = 0.35  # of the time in which a note could be read
_AMPLE_SIGHT_S = 0.4  # once the blocker is cut, this is time enough for anyone to react
_SHORTEST_SIGHT_S = 0.3
_HOT_S, _SCALDING_S = 1.5, 1.0


def vision_blocks(course: Course, eye_m: float) -> Iterator[Suspect]:
    notes = course.targets[course.targets["kind"] != Kind.LINK]
    blocks = course.blocks[course.blocks["kind"] != Kind.LINK]
    central = blocks[(blocks["row"] == 1) & np.isin(blocks["column"], (1, 2))]
    times_s, starts = np.unique(central["time_s"].round(3), return_index=True)
    for time_s, blockers in zip(times_s.tolist(), np.split(central, starts[1:]), strict=False):
        following = _following(notes, time_s)
        hidden = [following[_hidden_shares(blocker, following, eye_m) >= _MUCH_HIDDEN] for blocker in blockers[:2]]
        if len(hidden_s := np.concatenate(hidden)["time_s"]):
            both = len(hidden) == 2 and all(map(len, hidden))
            what = "both centre cells are filled, and hide" if both else "the centre of the grid is filled, and hides"
            is_late = hidden_s.min() - time_s < _AMPLE_SIGHT_S
            yield _vision_block(time_s, hidden_s, what, [None, Severity.INFO, Severity.WARNING][both + int(is_late)])
    slabs = course.slabs
    for slab in slabs[
        (slabs["left_m"] < 0.1) & (slabs["right_m"] > -0.1) & (slabs["bottom_m"] < 1) & (slabs["top_m"] > eye_m)
    ]:
        following = _following(notes, slab["end_s"] - _HIDDEN_FROM_S)
        behind = following[(slab["left_m"] < following["x_m"]) & (following["x_m"] < slab["right_m"])]
        if len(behind) and (slab["left_m"] < -0.1 or slab["right_m"] > 0.1):
            yield _vision_block(slab["end_s"], behind["time_s"], "a centre wall hides", None)


def _following(notes: Table, time_s: float) -> Table:
    return notes[slice(*notes["time_s"].searchsorted([time_s + _HIDDEN_FROM_S, time_s + _HIDDEN_UNTIL_S]))]


def _vision_block(time_s: float, hidden_s: Table, what: str, at_least: Severity | None) -> Suspect:
    return Suspect(
        kind="vision block",
        start_s=float(time_s),
        end_s=max(float(hidden_s.max()), float(time_s)),
        cause=f"Vision block: {what} what comes {max(hidden_s.min() - time_s, 0):.2f} s later.",
        at_least=at_least,
        at_most=Severity.WARNING,
    )


def _hidden_shares(blocker: Row, notes: Table, eye_m: float) -> Table:
    due_s = _HIDDEN_FROM_S + _GLANCES[:, None] * (notes["half_jump_s"] - _HIDDEN_FROM_S)  # (glances, notes)
    blocker_due_s = due_s - (notes["time_s"] - blocker["time_s"])
    nearness = (BLOCK_AHEAD_M + blocker_due_s * blocker["njs"]) / (BLOCK_AHEAD_M + due_s.clip(min=0) * notes["njs"])
    aside_m = np.abs(nearness * notes["x_m"] - blocker["x_m"])
    above_m = np.abs(eye_m + nearness * (notes["y_m"] - eye_m) - blocker["y_m"])
    return np.asarray(((np.maximum(aside_m, above_m) < NOTE_SIZE_M / 2) & (blocker_due_s > 0)).mean(axis=0))


def short_jump(targets: Table) -> Iterator[Suspect]:
    for first in targets[targets["half_jump_s"] < _SHORTEST_SIGHT_S][:1]:
        yield Suspect(
            kind="short jump",
            start_s=float(first["time_s"]),
            end_s=float(first["time_s"]),
            cause=f"Short jump: notes are in view for only {first['half_jump_s']:.2f} s. Raise the jump offset.",
            at_least=Severity.WARNING,
            at_most=Severity.WARNING,
        )


def hot_start(course: Course, eye_m: float) -> Iterator[Suspect]:
    times_s = np.r_[course.blocks["time_s"], in_the_way(course.slabs, eye_m)["time_s"]]
    if len(early_s := times_s[times_s < _HOT_S]):
        yield Suspect(
            kind="hot start",
            start_s=float(early_s.min()),
            end_s=float(early_s.max()),
            cause=f"Hot start: the first object comes {early_s.min():.2f} s into the song; players need {_HOT_S:g} s.",
            at_least=Severity.WARNING if early_s.min() < _SCALDING_S else Severity.INFO,
            at_most=Severity.WARNING,
        )
