"""One turn of a player with a tool in each hand, as the three functions of `GeneratorKernels`."""

import math
from typing import NamedTuple

import numpy as np

from ghostplay import Floats, Part, Table, compiled
from ghostplay_planner.kernels.head import render_head
from ghostplay_planner.kernels.render import STYLE_DRAWS, copy_part, propose_hand, render_hand
from ghostplay_planner.kernels.room import make_room
from ghostplay_planner.kernels.script import extend_scripts
from ghostplay_planner.kernels.shaping import strokes_of
from ghostplay_planner.kernels.sway import hand_drift
from ghostplay_planner.kernels.tables import FRAME_S

PLANNED_FRAMES = 64
PLAYED_FRAMES = 40  # the rest is planned again, so no swing begins before its outcome has been simulated
SCRIPTED_S = 1.6

_HEAD, _LEFT = Part.HEAD.value, Part.LEFT.value


class Swinging(NamedTuple):
    """One run's scripts and limbs."""

    people: Table  # its only row is the person
    sways: Table  # its only row is the run's SWAY
    limbs: Table  # by Part
    readers: Table  # by hand; each says how many moves its script has
    scripts: Table  # (hands, room) of MOVE
    styles: Table  # (hands, room, plans) of TWEAK: those behind the latest plans
    times_s: Floats  # of the frame just played, and then of the latest plans
    poses: Floats  # of those plans
    proposals: Table  # (1,): how often this turn has been proposed for
    drifts_m: Floats  # (hands, frames, 3): how far each hand strays from its script at those times


@compiled
def read(
    run: Swinging, time_s: float, strikes: Table, demands: Table, hazards: Table, rng: np.random.Generator
) -> None:
    """Move on to the next frames, on one grid however long the song, and write the scripts further."""
    for frame in range(len(run.times_s)):
        run.times_s[frame] = (round(time_s / FRAME_S) + frame) * FRAME_S
    now_s = run.times_s[0]
    run.proposals[0] = 0
    extend_scripts(run.scripts, run.readers, strikes, demands, hazards, run.people, now_s, now_s + SCRIPTED_S, rng)


@compiled
def propose(
    run: Swinging, time_s: float, strikes: Table, hazards: Table, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """Return the plans' times and poses. The next call writes over the poses.

    A turn's first call gives only the first plan, unless a hand has hazards to keep clear of. A second gives all.
    """
    person, limbs, times_s = run.people[0], run.limbs, run.times_s
    is_first_call = run.proposals[0] == 0
    run.proposals[0] += 1
    poses = run.poses[: 1 if is_first_call and not _threatens_a_hand(hazards) else len(run.poses)]
    if is_first_call:
        render_head(strikes, hazards, limbs, run.people, run.sways, times_s, poses[0], PLAYED_FRAMES)
    for plan in range(1, len(poses)):
        copy_part(poses[0], poses[plan], _HEAD)
    scripts, now_s = (_script(run.scripts, run.readers, 0), _script(run.scripts, run.readers, 1)), times_s[0]
    strokes = strokes_of(scripts[0], now_s, math.inf, person), strokes_of(scripts[1], now_s, math.inf, person)
    make_room(scripts, strokes, strikes, hazards, person, now_s)
    for hand in range(2):
        draws = _normals(len(poses), len(scripts[hand]), rng)
        drift_m = run.drifts_m[hand]
        if person.body_sway and not person.is_tucked:
            hand_drift(scripts, run.sways[0], hand, times_s, drift_m)
        propose_hand(
            scripts[hand], strokes[hand], limbs, person, _LEFT + hand, times_s, drift_m, poses, draws, run.styles[hand]
        )
    return _coming_s(times_s, PLANNED_FRAMES), poses


@compiled
def perform(run: Swinging, choice: int) -> tuple[Floats, Floats]:
    """The times and poses of the first frames of one of the latest plans, with the person's errors."""
    poses = np.empty((PLAYED_FRAMES, 3, 7), np.float32)
    copy_part(run.poses[0, :PLAYED_FRAMES], poses, _HEAD)
    for hand in range(2):
        moves = _script(run.scripts, run.readers, hand)
        for index in range(len(moves)):
            moves[index].style = run.styles[hand, index, choice]
        render_hand(
            moves, run.limbs, run.people, _LEFT + hand, run.times_s[: PLAYED_FRAMES + 1], run.drifts_m[hand], poses
        )
    return _coming_s(run.times_s, PLAYED_FRAMES), poses


@compiled
def _threatens_a_hand(hazards: Table) -> bool:
    count = 0
    for hazard in hazards:
        count += hazard.parts >> _LEFT != 0
    return count > 0


@compiled
def _script(scripts: Table, readers: Table, hand: int) -> Table:
    return scripts[hand, : readers[hand].moves]


@compiled
def _normals(plans: int, moves: int, rng: np.random.Generator) -> Floats:
    draws = np.empty((plans, moves, STYLE_DRAWS))
    for plan in range(1, plans):  # the first plan keeps to the script
        for move in range(moves):
            for draw in range(STYLE_DRAWS):
                draws[plan, move, draw] = rng.standard_normal()
    return draws


@compiled
def _coming_s(times_s: Floats, frames: int) -> Floats:
    coming_s = np.empty(frames, np.float32)
    for frame in range(frames):
        coming_s[frame] = times_s[frame + 1]
    return coming_s
