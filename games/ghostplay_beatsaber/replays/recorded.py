"""The game's own record of a play, as a Result."""

import numpy as np

from ghostplay import TARGET, Floats, Incident, Part, Result, Table
from ghostplay_beatsaber.course.tables import (
    AFTER_POINTS,
    BEFORE_POINTS,
    CENTRE_POINTS,
    LINK_POINTS,
    WIDEST_CUT_M,
    Kind,
    labels_of,
    measures_of,
)
from ghostplay_beatsaber.replays.ids import blocks_named
from ghostplay_beatsaber.replays.recording import Outcome, Recording
from ghostplay_beatsaber.rules.tally import best_score


def recorded_result(recording: Recording) -> Result | None:
    """None for a file that holds motion alone."""
    events = recording.events[np.argsort(recording.events["time_s"], kind="stable")]
    blocks = blocks_named(events)
    bombs_s = events["judged_s"][events["outcome"] == Outcome.BOMB].tolist()
    events, blocks = events[blocks["kind"] != Kind.BOMB], blocks[blocks["kind"] != Kind.BOMB]
    if not len(events):
        return None
    targets = np.zeros(len(events), TARGET)
    targets["time_s"], targets["judged_s"], targets["judgement"] = (
        events["time_s"],
        events["judged_s"],
        events["outcome"],
    )
    targets["points"], targets["max_points"] = _points(events, blocks), blocks["max_points"]
    is_good = events["outcome"] == Outcome.GOOD
    mishaps = [(at, "bomb") for at in bombs_s] + [(at, "wall") for at in recording.wall_hits["judged_s"].tolist()]
    return Result(
        score=recording.header.score,
        max_score=best_score(blocks["max_points"]),
        targets=targets,
        labels=labels_of(blocks),
        measures=measures_of(blocks, is_good, events["distance_m"], events["before"]) | _swings(events, is_good),
        incidents=tuple(Incident(kind, at, at) for at, kind in sorted(mishaps)),
        failed_s=recording.header.fail_s or None,
    )


def _swings(events: Table, is_good: Table) -> dict[str, Floats]:
    with np.errstate(invalid="ignore"):  # damage can leave a NaN of the kind that signals
        headings_deg = np.degrees(np.arctan2(events["travel"][:, 1], events["travel"][:, 0], dtype=float))
    hands = np.where(events["hand"], Part.RIGHT, Part.LEFT)
    return {"hand": np.where(is_good, hands, np.nan), "heading_deg": np.where(is_good, headings_deg, np.nan)}


def _points(events: Table, blocks: Table) -> Floats:
    def part(points: int, share: Floats) -> Floats:
        return np.asarray(np.round(points * np.nan_to_num(share).astype(float).clip(0, 1)))

    before = part(BEFORE_POINTS, np.where(blocks["arc_tail"], 1, events["before"]))
    is_chain = blocks["kind"] == Kind.CHAIN_HEAD
    after = part(
        AFTER_POINTS, np.where(blocks["arc_head"] | is_chain, blocks["arc_head"] | blocks["arc_tail"], events["after"])
    )
    centre = part(CENTRE_POINTS, 1 - events["distance_m"].clip(0, WIDEST_CUT_M) / WIDEST_CUT_M)
    points = np.where(blocks["kind"] == Kind.LINK, LINK_POINTS, before + after + centre)
    return np.where(events["outcome"] == Outcome.GOOD, points, 0)
