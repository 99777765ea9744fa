"""From what became of each block to the result of a play."""

import numpy as np

from ghostplay import TARGET, Floats, Incident, Judgement, Motion, Part, Result, Table
from ghostplay_beatsaber.course.layout import Course
from ghostplay_beatsaber.course.tables import MISSED_AFTER_S, Kind, labels_of, measures_of
from ghostplay_beatsaber.rules import tally
from ghostplay_beatsaber.rules.tables import Stage
from ghostplay_beatsaber.rules.walls import slabs_entered

JUDGEMENTS = np.array([Judgement.MISS, Judgement.GOOD, Judgement.GOOD, Judgement.BAD, Judgement.MISS])  # by Stage
_CLAP_M = 0.08  # the controllers' centres are this close when they collide


def record(course: Course, cuts: Table, motion: Motion) -> Result:
    """Blocks that the motion never reached count as missed, unless the play is known to end early."""
    blocks, cuts = course.blocks, cuts.copy()
    unreached = cuts["stage"] == Stage.OPEN
    cuts["judged_s"][unreached] = blocks["time_s"][unreached] + MISSED_AFTER_S
    is_bomb = blocks["kind"] == Kind.BOMB
    is_target = ~is_bomb & ~(unreached & course.ends_early)
    targets = _targets(blocks[is_target], cuts[is_target])
    is_good = targets["judgement"] == Judgement.GOOD
    bombed = is_bomb & (cuts["stage"] == Stage.BAD)
    bombs_s = cuts["judged_s"][bombed]
    in_wall = slabs_entered(course.slabs, motion.times_s, motion.poses) >= 0
    walls = _spells("wall", motion, in_wall)
    energy = _energy(targets, blocks["kind"][is_target], bombs_s, motion.times_s, in_wall)
    empty_s = energy[energy[:, 1] == 0, 0]
    incidents = [*(Incident("bomb", at, at) for at in bombs_s.tolist()), *walls, *_handclaps(motion)]
    score = tally.total_score(targets, blocks["time_s"][bombed], bombs_s, np.array([wall.start_s for wall in walls]))
    return Result(
        score=score,
        max_score=tally.max_score(targets, score),
        targets=targets,
        labels=labels_of(blocks[is_target]),
        measures=measures_of(blocks[is_target], is_good, cuts["distance_m"][is_target], cuts["before"][is_target]),
        incidents=tuple(sorted(incidents, key=lambda incident: incident.start_s)),
        energy=energy,
        failed_s=float(empty_s[0]) if len(empty_s) else None,
    )


def _targets(blocks: Table, cuts: Table) -> Table:
    targets = np.zeros(len(blocks), TARGET)
    targets["time_s"], targets["max_points"] = blocks["time_s"], blocks["max_points"]
    targets["judged_s"], targets["points"] = cuts["judged_s"], cuts["points"]
    targets["judgement"] = JUDGEMENTS[cuts["stage"]]
    return targets


def _energy(targets: Table, kinds: Table, bombs_s: Floats, frames_s: Floats, in_wall: Table) -> Floats:
    """Return (changes, 2): a time and the energy from then.

    In each frame the game drains for a wall first. It then applies the sum of that frame's cuts, misses and bombs.
    """
    judgements = targets["judgement"]
    target_changes = np.where(kinds == Kind.LINK, tally.LINK_ENERGY[judgements], tally.NOTE_ENERGY[judgements])
    block_changes = np.r_[target_changes, np.full(len(bombs_s), tally.BOMB_ENERGY)]
    judged_s, frame_of_block = np.unique(np.r_[targets["judged_s"], bombs_s], return_inverse=True)
    drains = -tally.WALL_DRAIN_PER_S * np.diff(frames_s, prepend=frames_s[:1])[in_wall]
    times_s = np.r_[frames_s[in_wall], judged_s]
    changes = np.r_[drains, np.bincount(frame_of_block, block_changes)]
    order = np.argsort(times_s, kind="stable")
    return np.column_stack([np.r_[times_s.min(initial=0), times_s[order]], tally.energy_after(changes[order])])


def _handclaps(motion: Motion) -> list[Incident]:
    """Hands can pass through each other between two frames, so take the nearest point of each step."""
    gaps = motion.poses[:, Part.LEFT, :3] - motion.poses[:, Part.RIGHT, :3]
    steps = np.diff(gaps, axis=0, prepend=gaps[:1])
    back = np.einsum("fi,fi->f", gaps, steps) / np.maximum(np.einsum("fi,fi->f", steps, steps), 1e-12)
    nearest = gaps - np.clip(back, 0, 1)[:, None] * steps
    return _spells("handclap", motion, np.einsum("fi,fi->f", nearest, nearest) < _CLAP_M**2)


def _spells(kind: str, motion: Motion, ongoing: Table) -> list[Incident]:
    edges = np.flatnonzero(np.diff(ongoing, prepend=False, append=False))
    starts_s, ends_s = motion.times_s[edges[::2]].tolist(), motion.times_s[edges[1::2] - 1].tolist()
    return [Incident(kind, start_s, end_s) for start_s, end_s in zip(starts_s, ends_s, strict=True)]
