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
from ghostplay_beatsaber.replays.ids import blocks_of_types
from ghostplay_beatsaber.replays.matching import Matching
from ghostplay_beatsaber.replays.recording import Outcome, Recording
from ghostplay_beatsaber.rules import tally


def recorded_result(recording: Recording, matching: Matching) -> tuple[Result | None, list[str]]:
    """Return the game's record of a play and any warnings. A file that holds only motion has no record.

    The score is the header's. Where the header has none, or one that these notes cannot earn, it is the total of the
    recorded cuts.
    """
    rows = np.flatnonzero(matching.blocks["kind"] != Kind.BOMB)
    if not len(rows):
        return None, []
    rows = rows[recording.events["time_s"][rows].argsort(kind="stable")]
    events = recording.events[rows]
    scored_as = blocks_of_types(matching.types[rows])
    targets = _targets(events, scored_as)
    bombs = recording.events[recording.events["outcome"] == Outcome.BOMB]
    walls_s = recording.wall_hits["judged_s"]
    total = tally.total_score(targets, bombs["time_s"], bombs["judged_s"], walls_s)
    max_score = tally.max_score(targets, total)
    score = recording.header.score
    warnings = []
    if not 0 <= score <= max_score:
        warnings.append(f"its notes cannot earn its stated score of {score:,}, so the total of its cuts is used")
    is_good = events["outcome"] == Outcome.GOOD
    mishaps = [(at_s, "bomb") for at_s in bombs["judged_s"].tolist()] + [(at_s, "wall") for at_s in walls_s.tolist()]
    result = Result(
        score=score if 0 < score <= max_score else total,
        max_score=max_score,
        targets=targets,
        labels=labels_of(matching.blocks[rows]),
        measures=measures_of(scored_as, is_good, events["distance_m"], events["before"]) | _swings(events, is_good),
        incidents=tuple(Incident(kind, at_s, at_s) for at_s, kind in sorted(mishaps)),
        failed_s=recording.header.fail_s or None,
    )
    return result, warnings


def _targets(events: Table, blocks: Table) -> Table:
    targets = np.zeros(len(events), TARGET)
    targets["time_s"] = events["time_s"]
    targets["judged_s"] = events["judged_s"]
    targets["judgement"] = events["outcome"]
    targets["points"] = _points(events, blocks)
    targets["max_points"] = blocks["max_points"]
    return targets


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
