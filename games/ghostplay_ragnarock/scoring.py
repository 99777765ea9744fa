"""Scoring an attempt at a Ragnarock level by the distance that the ship sails.

The ship sails at a constant speed for the whole song. A boost or a perfect hit speeds it up for a while, and a miss
slows it down. Distances here are in seconds of sailing at the constant speed.

Runes are the game's notes. Hitting them builds up a charge, which buys a small or a full boost. A nudge is the brief
change of speed after a perfect hit or a miss. A `Chart` is one level, and its `ship` holds the game's settings.
`ship.boost` and `ship.nudge` are fractions of the constant speed.
"""

import numpy as np

from ghostplay import TARGET, Floats, Judgement, Result, Table
from ghostplay_ragnarock.chart import Chart
from ghostplay_ragnarock.ship import Ship
from ghostplay_ragnarock.state import RagnarockState


def build_result(state: RagnarockState) -> Result:
    """Build the result of an attempt as if it ended now. Its score is the distance in metres."""
    chart = state.level
    ship = chart.ship
    targets = _judge_runes(state)  # `points` is 1 for a perfect hit, 0.5 for any other hit, and 0 for a miss
    boost_starts_s, boost_durations_s = np.reshape(state.boosts, (-1, 2)).T
    boosted_s = _total_duration_s(boost_starts_s, boost_durations_s, ship)
    sped_up_s = _total_duration_s(targets["judged_s"][targets["points"] == 1], ship.nudge_s, ship)
    slowed_s = _total_duration_s(targets["judged_s"][targets["points"] == 0], ship.nudge_s, ship)
    distance_s = chart.length_s + ship.boost * boosted_s + ship.nudge * (sped_up_s - slowed_s)
    return Result(
        score=ship.speed_m_s * max(distance_s, 0),
        max_score=ship.speed_m_s * _max_distance_s(chart),
        targets=targets,
        labels={"column": chart.runes["drum"]},
    )


def _judge_runes(state: RagnarockState) -> Table:
    """Return each rune's result (a row of TARGET): its times, judgement and points. One not yet hit is a miss."""
    chart = state.level
    targets = np.zeros(len(chart.runes), TARGET)
    targets["time_s"] = chart.runes["time_s"]
    targets["max_points"] = 1
    targets["judged_s"] = targets["time_s"] + chart.ship.late_s
    targets["judgement"] = Judgement.MISS
    for rune, time_s in state.hit_times_s.items():
        targets[rune] = targets["time_s"][rune], time_s, Judgement.GOOD, state.points_for(rune, time_s), 1
    return targets


def _total_duration_s(starts_s: Floats, durations_s: Floats | float, ship: Ship) -> float:
    """Add up the durations of some changes of speed, even past the song's end.

    Overlaps count only once unless `ship.boosts_add_up`.
    """
    order = starts_s.argsort()
    ends_s = (starts_s + durations_s)[order]
    starts_s = starts_s[order]
    if not ship.boosts_add_up:
        previous_ends_s = np.r_[-np.inf, np.maximum.accumulate(ends_s)][:-1]
        starts_s = np.maximum(starts_s, previous_ends_s)
    return float((ends_s - starts_s).clip(min=0).sum())


def _max_distance_s(chart: Chart) -> float:
    """Return the distance if every hit is perfect, each full charge is spent at once, and no two boosts overlap.

    Each perfect hit adds 1 to the charge, and each boost raises the next one's cost, by `ship.cost_factor`. What is
    left at the end buys a small boost if it is enough.
    """
    ship = chart.ship
    charge = float(len(chart.runes))
    boost_count = 0
    while charge >= (cost := ship.full_charge * ship.cost_factor(boost_count)):
        charge -= cost
        boost_count += 1
    boosted_s = boost_count * ship.full_boost_s
    if charge >= ship.small_charge * ship.cost_factor(boost_count):
        boosted_s += ship.small_boost_s
    # If overlapping nudges count once, a player gains by spreading hits out. A hit is perfect up to `perfect_s` early
    # or late, so each nudge is lengthened by that whole range, which gives an upper bound.
    slack_s = 0 if ship.boosts_add_up else 2 * ship.perfect_s
    sped_up_s = _total_duration_s(chart.runes["time_s"], ship.nudge_s + slack_s, ship)
    return chart.length_s + ship.boost * boosted_s + ship.nudge * sped_up_s
