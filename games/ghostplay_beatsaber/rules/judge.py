"""Deciding blocks. No block affects another, so each is followed along the track by itself."""

import math
from typing import NamedTuple

import numpy as np

from ghostplay import Floats, Row, Table, compiled
from ghostplay_beatsaber.course.tables import MISSED_AFTER_S, Kind
from ghostplay_beatsaber.rules.flight import centre_of
from ghostplay_beatsaber.rules.swing import after_points, rate
from ghostplay_beatsaber.rules.tables import CUT, Stage
from ghostplay_beatsaber.rules.touch import is_near, touch
from ghostplay_beatsaber.rules.track import extend, first_from


class Stretch(NamedTuple):
    """Some frames of a play: a few already played, then new ones."""

    track: Table
    first_frame: int  # the number of track[0] in the whole play
    played: int  # how many are not new


@compiled
def play(blocks: Table, cuts: Table, stretch: Stretch, times_s: Floats, poses: Floats, song_speed: float) -> int:
    """Play the frames into `cuts`, and count the leading blocks that are now settled."""
    extend(stretch.track, stretch.played, times_s, poses, song_speed)
    for index in range(len(blocks)):
        _judge(blocks[index], cuts[index], stretch, times_s, math.inf)
    settled = 0
    while settled < len(cuts) and cuts[settled].stage > Stage.SWINGING:
        settled += 1
    return settled


@compiled
def try_plans(
    blocks: Table,
    cuts: Table,
    stretch: Stretch,
    times_s: Floats,
    poses: Floats,
    song_speed: float,
    outcomes: Floats,
    prunes: bool,
) -> None:
    """Write two rows of outcomes: the share of the points at stake that a plan keeps, and of the bombs it hits.

    The third has the clearances already. `prunes` gives a plan up once an earlier one is as good in all three.
    """
    trial, at_stake, bombs = np.empty(len(cuts), CUT), 0, 0
    leader, leader_touched, leader_lost = 0, 0, 0
    for plan in range(len(poses)):
        extend(stretch.track, stretch.played, times_s, poses[plan], song_speed)
        may_stop, touched, lost = prunes and plan > 0 and outcomes[2, plan] <= outcomes[2, leader], 0, 0
        for index in range(len(blocks)):
            block = blocks[index]
            if may_stop and touched >= leader_touched and lost >= leader_lost:
                break
            if cuts[index].stage > Stage.SWINGING or block.time_s - block.lead_s > times_s[-1]:
                continue
            trial[index] = cuts[index]
            _judge(block, trial[index], stretch, times_s, 1.0)
            lost += _points_lost(block, trial[index], times_s[-1])
            touched += block.kind == Kind.BOMB and trial[index].stage == Stage.BAD
            if plan == 0:  # all plans meet the same blocks, and the first is never given up
                at_stake, bombs = at_stake + block.max_points, bombs + (block.kind == Kind.BOMB)
        outcomes[0, plan], outcomes[1, plan] = 1 - lost / max(at_stake, 1), touched / max(bombs, 1)
        if plan == 0 or touched < leader_touched or (touched == leader_touched and lost < leader_lost):
            leader, leader_touched, leader_lost = plan, touched, lost


@compiled
def _points_lost(block: Row, cut: Row, now_s: float) -> int:
    """What may still be won does not count as lost."""
    if cut.stage == Stage.OPEN and block.time_s > now_s:
        return 0
    to_come = after_points(block, 1.0) - after_points(block, cut.after) if cut.stage == Stage.SWINGING else 0
    return int(block.max_points - cut.points - to_come)


@compiled
def _judge(block: Row, cut: Row, stretch: Stretch, times_s: Floats, enough: float) -> None:
    if cut.stage == Stage.OPEN:
        start = stretch.played + first_from(times_s, block.time_s - block.lead_s)
        _seek_touch(block, cut, stretch, max(start, 1))
    if cut.stage == Stage.SWINGING:
        rate(block, cut, stretch.track, cut.frame - stretch.first_frame, enough)


@compiled
def _seek_touch(block: Row, cut: Row, stretch: Stretch, start: int) -> None:
    track = stretch.track
    for index in range(start, len(track)):
        frame = track[index]
        if frame.time_s > block.time_s + MISSED_AFTER_S:
            cut.stage, cut.judged_s = Stage.PASSED, frame.time_s
            return
        centre = centre_of(block, frame)
        for hand in range(2):
            may_touch = hand != block.idle_hand and is_near(block, centre, frame, hand)
            if may_touch and touch(block, centre, cut, track[index - 1], frame, hand):
                cut.frame = stretch.first_frame + index
                return
