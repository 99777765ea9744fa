"""The game's measurements and scoring constants."""

import numpy as np

LANE_WIDTH_M = 0.6
ROW_HEIGHTS_M = np.array([0.85, 1.4, 1.9])  # where a note's jump peaks, for a player of 1.8 m
JUMP_START_HEIGHT_M = 0.25
BLOCK_AHEAD_M = 0.9  # how far ahead of the head a note or a bomb is at its time
WALL_AHEAD_M = 0.65  # the same for a wall's front face
MISSED_AFTER_S = 0.15  # an uncut note counts as a miss this long after its time
MAX_REACH_M = 2.4  # no arm and blade can touch a note or bomb that still has farther than this to travel
# The reward for keeping clear of walls stops here, or a simulated player would give up notes to stand farther away.
MAX_CLEARANCE_M = 0.05
BLADE_LENGTH_M = 1.0
NOTE_SIZE_M = 0.45  # as drawn
BOMB_RADIUS_M = 0.18

PRE_SWING_POINTS = 70
POST_SWING_POINTS = 30
ACCURACY_POINTS = 15
LINK_POINTS = 20
PRE_SWING_DEG = 100.0  # the angle that earns full points
POST_SWING_DEG = 60.0
MAX_DIRECTION_ERROR_DEG = 60.0  # a cut that is further off the arrow is a bad cut
MAX_CUT_DISTANCE_M = 0.3  # a cut this far from the note's centre earns no accuracy points
