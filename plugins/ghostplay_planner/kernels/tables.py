"""The rows that the kernels work on. Angles are in radians."""

from operator import attrgetter

import attrs
import numpy as np

from ghostplay import DEMAND, Player, Table
from ghostplay_planner.person import LIMIT_CAUSES, Causes, Person

FRAME_S = 1 / 60

LIMITS = np.dtype([(cause, "f8") for cause in LIMIT_CAUSES])
PERSON = np.dtype(
    [(setting.name, LIMITS if setting.type is Causes else "f8") for setting in attrs.fields(Person)]
    + [("height_m", "f8"), ("eye_m", "f8"), ("strong_side", "f8"), ("tool_m", "f8"), ("is_tucked", "?")]
    + [("luck", "f8")]  # how far the run's errors in aim so far add up to less than their mean
    + [("lapse_clock", "f8")]  # a lapse is due when this reaches 1
)

# How one swing may differ from its script: by choice among candidates, or by error.
TWEAK = np.dtype([("bend", "f8"), ("aim_m", "f8"), ("grip_m", "f8"), ("late_s", "f8"), ("check", "f8")])

MOVE = np.dtype(
    [
        ("is_swing", "?"),  # otherwise a pose to hold
        ("is_rest", "?"),
        ("is_backhand", "?"),
        ("is_free", "?"),  # its first target has no arrow
        ("with_tip", "?"),
        ("is_sweep", "?"),  # it is one of a chain that follows a curve of targets
        ("is_settled", "?"),  # it has given way to the other hand, if it had to
        # A move is a transfer to its first pose, a wind-up, a core that passes the targets, and a follow-through.
        ("aware_s", "f8"),
        ("leave_s", "f8"),
        ("arrive_s", "f8"),
        ("wind_s", "f8"),
        ("start_s", "f8"),
        ("end_s", "f8"),
        ("follow_s", "f8"),
        ("behind_s", "f8"),  # how late it is because the hand cannot keep up the pace
        ("wind", "f8"),
        ("core", "f8"),  # half of its angle
        ("follow", "f8"),
        ("point", "f8", 3),  # what the tool points at in the middle of the core
        ("grip", "f8", 3),  # where the hand is then
        ("heading", "f8"),  # which way the tool moves, from +x towards +y
        ("roll", "f8"),
        ("arm_m", "f8"),  # the radius of the hand's own arc
        ("freedom", "f8"),  # how far a candidate may bend the heading
        # The targets, which lie along the heading on both sides of the point.
        ("extent_m", "f8"),
        ("bow_m", "f8"),  # how far to the left of the point both ends lie, where they make a curve
        ("radius_m", "f8"),
        ("arrow", "f8", 2),  # the first one's, or else the heading
        ("closing_m_s", "f8"),
        ("first_due_s", "f8"),  # when the first is as deep as the point
        ("last_due_s", "f8"),
        ("last_target_s", "f8"),  # the last target's own time
        ("excess", LIMITS),  # how far it pushes the player past each limit
        ("learned", DEMAND),
        ("style", TWEAK),
        ("error", TWEAK),
    ],
    align=True,
)

# A move with its tweaks applied. A pose is a place and an aim; see `stroke`.
STROKE = np.dtype(
    [(name, "f8") for name in ("leave_s", "arrive_s", "wind_s", "start_s", "end_s", "follow_s")]
    + [(name, "f8") for name in ("wind", "core", "follow", "rate", "roll", "arm_m", "arc_angle", "bow")]
    + [(name, "f8", 3) for name in ("grip", "forward", "onward", "aside", "pivot", "arc_out", "arc_along")]
    + [(name, "f8", 3) for name in ("first_place", "first_aim", "last_place", "last_aim")]
)

LIMB = np.dtype([(name, "f8", 3) for name in ("place", "velocity", "aim", "aim_velocity")])

# How far a hand's script has got. `side` is -1 on the left and 1 on the right.
READER = np.dtype([(name, "f8") for name in ("side", "read_s", "dodged_s", "fatigue", "fatigue_s")] + [("moves", "i8")])


def person_table(person: Person, player: Player) -> Table:
    limit_weights = attrgetter(*LIMIT_CAUSES)
    values = attrgetter(*attrs.fields_dict(Person))(person)
    settings = (limit_weights(value) if isinstance(value, Causes) else value for value in values)
    eye_m = player.standing().poses[0, 0, 1]
    return np.array([(*settings, player.height_m, eye_m, -1 if player.left_handed else 1, 0, False, 0, 0)], PERSON)
