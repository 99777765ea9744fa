"""What a player sees, in terms that belong to no game.

Make a table with `np.zeros(rows, STRIKE)` and fill it by field name: a field added later means nothing at zero.
Places are for a player who stands at the origin. A thing is at `position + velocity * (t - time_s)` at time t.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from attrs import evolve, field, frozen

from ghostplay._util.arrays import Floats, Table
from ghostplay._util.errors import PluginError

STRIKE = np.dtype(
    [
        ("id", "i8"),  # the same in every observation of a run
        ("time_s", "f8"),
        ("seen_s", "f8"),  # when it comes into view
        ("parts", "i8"),  # who may strike it: a bit, 1 << Part, for each hand; the player picks among them
        ("position", "f8", 3),
        ("velocity", "f8", 3),
        ("radius_m", "f8"),  # half the width of what is drawn, which hides what lies behind it
        ("direction", "f8", 3),  # a unit vector that the tool should move along; zero for any
        ("leeway_deg", "f8"),  # how far from that direction still counts
        ("wind_up_deg", "f8"),  # the swing before and after that earns full marks
        ("follow_through_deg", "f8"),
        ("with_tip", "?"),  # only the tool's far end counts, as with a hammer
        ("yaw_deg", "f8"),  # all of the above is for a player who has turned this far to the right; see FACING
    ],
    align=True,
)
"""Strike here, then, in this direction."""

HAZARD = np.dtype(
    [
        ("id", "i8"),
        ("time_s", "f8"),
        ("seen_s", "f8"),
        ("until_s", "f8"),  # harmless after this
        ("parts", "i8"),  # who must keep out: a bit, 1 << Part, for each; a hand includes its tool
        ("position", "f8", 3),
        ("velocity", "f8", 3),
        ("half_size_m", "f8", 3),  # the volume is this upright box ...
        ("radius_m", "f8"),  # ... grown by this much all round
        ("span_m", "f8", 3),  # for a rod: it reaches this far each way from its position, and has no box
        ("whole_body", "?"),  # all that is under the head must keep out too
        ("yaw_deg", "f8"),  # as in STRIKE
    ],
    align=True,
)
"""Keep these parts out of that volume."""

TOUCH = np.dtype(
    [
        ("id", "i8"),
        ("time_s", "f8"),
        ("seen_s", "f8"),
        ("parts", "i8"),  # as in STRIKE
        ("together", "?"),  # all of those hands must touch it, and not one of them
        ("position", "f8", 3),
        ("velocity", "f8", 3),
        ("radius_m", "f8"),  # how near the hand must come
        ("punch_m_s", "f8", 3),  # the least velocity that the hand should have then; zero for any
        ("is_optional", "?"),  # it is worth having only if nothing else suffers
    ],
    align=True,
)
"""Have a bare hand here, then."""

PATH = np.dtype(
    [
        ("id", "i8"),
        ("time_s", "f8"),
        ("seen_s", "f8"),
        ("until_s", "f8"),
        ("parts", "i8"),  # as in TOUCH; a hand that is at its start already keeps it
        ("together", "?"),
        ("position", "f8", 3),  # where the hand should be at `time_s` ...
        ("end", "f8", 3),  # ... and at `until_s`
        ("velocity", "f8", 3),  # at which it comes towards the player
        ("radius_m", "f8"),
    ],
    align=True,
)
"""Move a hand steadily along this straight piece. A curve is several, end to end."""

POSE = np.dtype(
    [
        ("id", "i8"),
        ("time_s", "f8"),
        ("seen_s", "f8"),
        ("until_s", "f8"),
        ("parts", "i8"),  # a bit for each that counts
        ("positions", "f8", (3, 3)),  # by Part
        ("velocity", "f8", 3),
        ("radius_m", "f8"),  # how far off each may be
    ],
    align=True,
)
"""Hold the head and the hands at these places, from then until then."""

FACING = np.dtype([("id", "i8"), ("time_s", "f8"), ("seen_s", "f8"), ("yaw_deg", "f8")])
"""Have turned this far to the right by then, about the origin. It counts on past a full turn, and below 0."""

OPENING = np.dtype(
    [
        ("id", "i8"),
        ("seen_s", "f8"),  # when it opened
        ("parts", "i8"),  # as in STRIKE
        ("position", "f8", 3),
        ("direction", "f8", 3),  # a unit vector that the tool should move along
        ("promise", "f8"),  # from 0 for a strike that will surely be stopped, to 1 for one that nothing guards against
    ],
    align=True,
)
"""Strike here, in this direction, whenever you choose. It may close at any time."""

BLOCK = np.dtype(
    [
        ("id", "i8"),
        ("time_s", "f8"),
        ("seen_s", "f8"),
        ("parts", "i8"),  # as in STRIKE
        ("position", "f8", 3),
        ("across", "f8", 3),  # a unit vector that the tool should lie along, either way round
    ],
    align=True,
)
"""Have the tool across this place by then, to stop what is coming. It may be called off."""

KINDS = {"strikes": STRIKE, "hazards": HAZARD, "touches": TOUCH, "paths": PATH, "poses": POSE, "facings": FACING}
KINDS |= {"openings": OPENING, "blocks": BLOCK}
DEFAULT_KINDS = ("strikes", "hazards")  # what a game or a generator that names none is taken to have

LINGERS_S = 0.15  # a strike is still in view for so long after its time

_REQUIRED_FIELDS = ("id", "time_s", "seen_s")  # of a custom table


@frozen(eq=False, kw_only=True)
class Goals:
    """The coming tasks, for generators that plan. Each table that has a `time_s` is in order of it."""

    strikes: Table = field(factory=lambda: np.zeros(0, STRIKE))
    hazards: Table = field(factory=lambda: np.zeros(0, HAZARD))
    tool_length_m: float = 0.0
    touches: Table = field(factory=lambda: np.zeros(0, TOUCH))
    paths: Table = field(factory=lambda: np.zeros(0, PATH))
    poses: Table = field(factory=lambda: np.zeros(0, POSE))
    facings: Table = field(factory=lambda: np.zeros(0, FACING))
    openings: Table = field(factory=lambda: np.zeros(0, OPENING))
    blocks: Table = field(factory=lambda: np.zeros(0, BLOCK))
    is_two_handed: bool = False  # both hands hold one tool, whose pose is that of the player's stronger hand
    # Tables of kinds that a plugin defines, by name. Each has numeric fields: `id`, `time_s`, `seen_s`, `until_s` if
    # its goals last, and any others.
    custom: Mapping[str, Table] = field(factory=dict)

    def __attrs_post_init__(self) -> None:
        for kind, table in self.custom.items():
            if kind in KINDS:
                raise PluginError(f"the {kind} are built in; give them as Goals({kind}=...), and not in `custom`")
            is_table = isinstance(table, np.ndarray) and set(_REQUIRED_FIELDS) <= set(table.dtype.names or ())
            if not is_table:
                raise PluginError(f"the {kind} must be a structured array with {', '.join(_REQUIRED_FIELDS)}")

    def tables(self) -> dict[str, Table]:
        """Return every table by its kind, built in or custom."""
        return {kind: getattr(self, kind) for kind in KINDS} | dict(self.custom)

    def between(self, start_s: float, end_s: float) -> "Goals":
        """Return the goals that are due by the end and were not long over at the start."""
        tables: dict[str, Any] = {}
        for kind, table in timed_tables(self).items():
            due = table[: table["time_s"].searchsorted(end_s, "right")]
            tables[kind] = due.compress(ends_of(due) >= start_s - LINGERS_S)
        custom = {kind: tables.pop(kind, table) for kind, table in self.custom.items()}
        return evolve(self, custom=custom, **tables)

    def spans_s(self) -> Floats:
        """Return (goals, 2): from when each goal that has a time shows, until it is over."""
        spans_s = [(np.minimum(one["seen_s"], one["time_s"]), ends_of(one)) for one in timed_tables(self).values()]
        return np.concatenate([np.zeros((2, 0)), *spans_s], axis=1).T


def timed_tables(goals: Goals) -> dict[str, Table]:
    """Return the tables that have a `time_s` and any rows, by kind."""
    return {kind: table for kind, table in goals.tables().items() if kind != "openings" and len(table)}


def ends_of(goals: Table) -> Floats:
    return np.asarray(goals["until_s" if "until_s" in (goals.dtype.names or ()) else "time_s"])


@frozen(eq=False)
class Stream:
    """The coming objects of one kind, for generators that learn."""

    due_s: Floats  # (objects,) seconds from now, rising
    features: Floats  # (objects, features)


@frozen(eq=False, kw_only=True)
class Observation:
    """What a player sees of the next few seconds: as goals for generators that plan, and as streams for learners."""

    time_s: float
    goals: Goals = field(factory=Goals)
    streams: Mapping[str, Stream] = field(factory=dict)  # the same names and features in every observation
    lift_m: float = 0.0  # how far the game raises its objects for this player's height, which streams leave out
    horizon_s: float = 0.0  # in an overview, how far ahead `observe` sees; 0 if the game does not say
