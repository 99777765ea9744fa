"""Working out which hand hits each note of a VR rhythm game level, and grouping each hand's notes into swings.

`strikes` is a structured array with a row for each note to hit (a strike), in order of time. Its `direction` is the
arrow along which the note must be cut, or zero for a note with no arrow. One swing can hit several notes, either at the
same time or in quick succession along its path (a slider).

Points and directions in the plane that faces the player are complex numbers x + iy, in metres.
"""

import numpy as np
from attrs import frozen

from ghostplay import Part, Table

SWING = np.dtype(
    [
        ("start_s", "f8"),
        ("end_s", "f8"),
        ("first", "c16"),  # the position of its first strike
        ("last", "c16"),  # and of its last
        ("direction", "c16"),  # of length 1
        ("strike_count", "f8"),
        ("is_free", "?"),  # no arrow sets its direction
        ("is_backhand", "?"),
    ]
)

SIMULTANEOUS_S = 0.02

# The bits of a strike's `parts`, which say which hands may hit it.
LEFT_BIT = 1 << Part.LEFT
RIGHT_BIT = 1 << Part.RIGHT

_SLIDER_GAP_S = 0.11  # the longest gap between two strikes of one swing
_DOT_SLIDER_GAP_S = 0.07  # the same, if neither has an arrow
_CHAIN_GAP_S = 0.15  # the longest gap before a link of a chain (a note that is drawn out into small pieces)
_PAUSE_S = 1.5  # after a longer gap, a swing does not depend on the previous one
_MIN_STEP_M = 0.1  # the least distance between two strikes of a slider
_MIN_ARROW_LENGTH = 0.1  # a shorter sum of arrows gives no direction
_DOWN = -1j  # the direction of a plain forehand


@frozen(eq=False)
class Hand:
    """One hand's strikes and swings. The left hand's are mirrored, so that +x is always away from the body.

    Attributes:
        side: -1 for the left hand, and 1 for the right.
        rows: The indices of this hand's strikes among all of the level's strikes.
        positions: The position of each of those strikes.
        swing_indices: For each of those strikes, the index of its swing in `swings`.
        swings: A table of SWING.
    """

    side: int
    rows: Table
    positions: Table
    swing_indices: Table
    swings: Table


def find_chain_heads(strikes: Table) -> Table:
    """Return the index of each strike's chain head, or its own index if it is not a link in a chain.

    A chain is an ordinary note, the head, followed by small links that the same swing hits. An ordinary note needs a
    backswing of `wind_up_deg` to earn full points, but a link needs none. So a link is recognised as a strike that
    needs no backswing and closely follows another strike of the same hand.
    """
    heads = np.arange(len(strikes))
    for hand_bit in LEFT_BIT, RIGHT_BIT:
        rows = np.flatnonzero(strikes["parts"] == hand_bit)
        needs_wind_up = strikes["wind_up_deg"][rows] != 0
        if needs_wind_up.any():  # otherwise the game does not score backswings, and has no chains
            gaps_s = np.diff(strikes["time_s"][rows], prepend=-np.inf)
            is_link = ~needs_wind_up & (gaps_s <= _CHAIN_GAP_S)
            heads[rows] = np.maximum.accumulate(np.where(is_link, 0, rows))
    return heads


def split_by_hand(strikes: Table) -> tuple[Hand, Hand]:
    """Assign each strike to a hand and a swing, and return the left hand and the right."""
    is_right = _assign_hands(strikes)
    left = _make_hand(strikes, np.flatnonzero(~is_right), side=-1)
    right = _make_hand(strikes, np.flatnonzero(is_right), side=1)
    return left, right


def _assign_hands(strikes: Table) -> Table:
    """Return whether each strike is hit by the right hand.

    A strike that is meant for one hand goes to that hand. A strike that either hand may hit usually goes to the hand
    that did not hit the previous strike, with two exceptions. Of two simultaneous strikes, the right hand takes the one
    further right. After a pause, a strike goes to the hand on its side of the body.
    """
    is_right = strikes["parts"] == RIGHT_BIT
    for index in np.flatnonzero(strikes["parts"] == (LEFT_BIT | RIGHT_BIT)).tolist():
        strike = strikes[index]
        previous = strikes[index - 1]
        gap_s = strike["time_s"] - previous["time_s"] if index else np.inf
        if gap_s <= SIMULTANEOUS_S:
            is_right[index] = strike["position"][0] > previous["position"][0]
            is_right[index - 1] = not is_right[index]
        elif gap_s > _PAUSE_S:
            is_right[index] = strike["position"][0] > 0
        else:
            is_right[index] = not is_right[index - 1]
    return np.asarray(is_right)


def _make_hand(strikes: Table, rows: Table, side: int) -> Hand:
    """Group the strikes at `rows` into one hand's swings. `side` is -1 for the left hand, which mirrors x, or 1."""
    strikes = strikes[rows]
    times_s = strikes["time_s"]
    positions = side * strikes["position"][:, 0] + 1j * strikes["position"][:, 1]
    arrows = side * strikes["direction"][:, 0] + 1j * strikes["direction"][:, 1]
    starts_swing = ~_continues_swing(times_s, positions, arrows)
    starts = np.flatnonzero(starts_swing)
    swing_indices = np.cumsum(starts_swing) - 1
    swings = np.zeros(len(starts), SWING)
    if len(starts):
        swings["strike_count"] = np.bincount(swing_indices)
        swings["start_s"] = times_s[starts]
        swings["end_s"] = np.maximum.reduceat(times_s, starts)
        centres = np.add.reduceat(positions, starts) / swings["strike_count"]
        _fill_directions(swings, np.add.reduceat(arrows, starts), centres)
        # Sort each swing's strikes by time, and simultaneous ones in the order that the swing meets them.
        along_swing = (positions / swings["direction"][swing_indices]).real
        order = np.lexsort((along_swing, times_s.round(2), swing_indices))
        ends = np.r_[starts[1:], len(strikes)] - 1
        swings["first"] = positions[order[starts]]
        swings["last"] = positions[order[ends]]
    return Hand(side, rows, positions, swing_indices, swings)


def _continues_swing(times_s: Table, positions: Table, arrows: Table) -> Table:
    """Return whether each of one hand's strikes is hit by the same swing as the previous strike.

    That is so if the two are simultaneous, or form a slider. In a slider the second strike comes very soon, lies
    further along the swing, and has no arrow that points back against the swing.
    """
    gaps_s = np.diff(times_s, prepend=-np.inf)
    steps = positions - np.roll(positions, 1)
    previous_arrows = np.roll(arrows, 1)
    directions = np.where(np.abs(previous_arrows) > 0, previous_arrows, arrows)
    # (a * b.conj()).real is the dot product.
    lies_ahead = (np.abs(steps) > _MIN_STEP_M) & ((steps * directions.conj()).real >= 0)
    points_same_way = (arrows * directions.conj()).real >= 0
    max_gap_s = np.where(np.abs(directions) > 0, _SLIDER_GAP_S, _DOT_SLIDER_GAP_S)
    is_slider = lies_ahead & points_same_way & (gaps_s <= max_gap_s)
    return np.asarray((gaps_s <= SIMULTANEOUS_S) | is_slider)


def _fill_directions(swings: Table, arrow_sums: Table, centres: Table) -> None:
    """Set each swing's `is_free`, `direction` and `is_backhand`, in place.

    A swing follows its strikes' arrows. Without arrows it goes down after a pause, and otherwise roughly reverses the
    previous swing. Forehands and backhands alternate, unless two swings go the same way. But a vertical swing, or the
    first after a pause, is a backhand exactly if it goes upward.

    Args:
        swings: One hand's table of SWING, with its times filled in.
        arrow_sums: The sum of the arrows of each swing's strikes.
        centres: The mean position of each swing's strikes.
    """
    swings["is_free"] = np.abs(arrow_sums) < _MIN_ARROW_LENGTH
    follows_pause = swings["start_s"] - np.r_[-np.inf, swings["end_s"][:-1]] > _PAUSE_S
    steps = np.diff(centres, prepend=0)
    directions = [-_DOWN]  # as if the level were preceded by an upward backhand
    backhands = [True]
    for arrow, step, is_after_pause in zip(arrow_sums.tolist(), steps.tolist(), follows_pause.tolist(), strict=True):
        if abs(arrow) >= _MIN_ARROW_LENGTH:
            direction = arrow
        elif is_after_pause:
            direction = _DOWN
        else:  # back the way that the last swing came, and towards the new position
            direction = (step - 1.5 * directions[-1]) or _DOWN
        direction /= abs(direction)

        is_vertical = abs(direction.imag) > 0.9
        if is_after_pause or is_vertical:
            is_backhand = (direction / _DOWN).real < -0.1  # upward swings are backhands
        else:
            is_same_way = (direction / directions[-1]).real > 0.5  # within 60 degrees of the last swing
            is_backhand = backhands[-1] if is_same_way else not backhands[-1]
        directions.append(direction)
        backhands.append(is_backhand)
    swings["direction"] = directions[1:]
    swings["is_backhand"] = backhands[1:]
