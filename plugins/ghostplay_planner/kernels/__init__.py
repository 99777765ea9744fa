"""Numba-compiled functions that generate the motion of a player who swings at notes. Start reading at `turn`.

`records` defines their data. Each hand keeps a schedule: a list of moves, each of which is a swing or a pose to hold.
Notes become motion in these stages:

1. `sight_reading` drops or alters the notes that the player misreads, and `hand_assignment` picks a hand for each.
2. `scheduling` appends moves. It uses `swing_layout` and `circling` for their geometry, `timing` for their durations,
   `motor_noise` for their errors, and `holds` and `dodging` for the poses between swings.
3. `coordination` shifts the coming swings so that the two arms clear each other.
4. `stroke_builder` turns each move into a `stroke`, a curve that can be evaluated at any time.
5. `trajectory` sums the strokes, and `hand_motion` tracks that sum with a `limb` of limited speed.

`head` and `head_dodging` move the head, and `sway` adds postural sway.
"""
