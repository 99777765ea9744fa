"""What came of a motion."""

from collections.abc import Mapping
from enum import IntEnum
from typing import Any

import numpy as np
from attrs import field, frozen
from numpy.typing import NDArray

from ghostplay._types.finding import Suspect
from ghostplay._types.level import Level
from ghostplay._types.motion import Motion
from ghostplay._types.player import Player
from ghostplay._types.scene import SHAPE, Actor
from ghostplay._util.arrays import Floats, Table
from ghostplay._util.columns import Columns, Tabular


class Judgement(IntEnum):
    """What became of a target."""

    GOOD = 0
    BAD = 1
    MISS = 2


TARGET = np.dtype(
    [
        ("time_s", "f8"),  # when the level has it
        ("judged_s", "f8"),  # when it was struck or lost
        ("judgement", "i8"),
        ("points", "f8"),  # before any multiplier
        ("max_points", "f8"),
    ]
)
"""One thing that could earn points."""


@frozen(eq=False)
class Outcomes:
    """A simulator's named reward terms for a batch of plans, from which a selector picks."""

    terms: Mapping[str, Floats]  # named reward terms, each (plans,)


@frozen
class Incident:
    """A mishap other than a lost target, named by the game."""

    kind: str
    start_s: float
    end_s: float


@frozen
class Phase:
    """A stretch of one play in which something was so, such as a state that a character was in."""

    name: str
    start_s: float
    end_s: float


@frozen(eq=False, kw_only=True)
class Result(Tabular):
    """The record of one whole play, which goes on after a fail."""

    score: float
    max_score: float
    targets: Table  # of TARGET, in order of time_s
    labels: Mapping[str, NDArray[Any]] = field(factory=dict)  # the game's own columns, each (targets,)
    incidents: tuple[Incident, ...] = ()
    energy: Floats = field(factory=lambda: np.zeros((0, 2)))  # (changes, 2): a time, and the energy from then, 0 to 1
    failed_s: float | None = None
    shapes: Table = field(factory=lambda: np.zeros(0, SHAPE))  # to draw with the Scene: what depended on this play
    # How each good target was struck, each (targets,) with NaN for the rest. The demand model learns from two:
    # `aim_m`, the distance from its centre, and `size`, the swing as a share of the one that earns full marks.
    # The gesture recogniser learns from two in a record: `hand`, a Part, and `heading_deg`, from +x towards +y.
    measures: Mapping[str, Floats] = field(factory=dict)
    # These two come from the Body, if there is one, and not from the simulator.
    effort: Mapping[str, Floats] = field(factory=dict)  # each (samples, 2): a time, and the value then
    setbacks: tuple[Suspect, ...] = ()
    actors: tuple[Actor, ...] = ()  # to draw; a playtest keeps them only for the runs whose motion it keeps
    phases: Mapping[str, tuple[Phase, ...]] = field(factory=dict)  # by the name of a row in the report's timeline
    seed: int | None = None  # of the state's dice, on a reactive level; the core sets it, to score the motion again

    @property
    def accuracy(self) -> float:
        """The score's share of the maximum."""
        return self.score / self.max_score if self.max_score else 0.0

    @property
    def target_scores(self) -> Floats:
        """(targets,): each one's share of its points, from 0 to 1, before any multiplier."""
        return np.asarray(self.targets["points"] / self.targets["max_points"])

    def columns(self) -> Columns:
        """Return a row for each target: the fields of TARGET, with `judgement` in words, then labels and measures."""
        arrays = {name: self.targets[name] for name in TARGET.names or ()} | {**self.labels, **self.measures}
        columns = Columns({name: values.tolist() for name, values in arrays.items()})
        columns["judgement"] = [Judgement(one).name.lower() for one in columns["judgement"]]
        return columns


@frozen(eq=False, kw_only=True)
class Replay:
    """A play, by a person or a simulation, with the level as that player met it."""

    level: Level
    player: Player
    motion: Motion
    recorded: Result | None = None  # what the game or the simulator made of it
    warnings: tuple[str, ...] = ()

    @property
    def _seed(self) -> int | None:
        return self.recorded.seed if self.recorded else None


@frozen(kw_only=True)
class Provenance:
    """What a replay file says of itself."""

    map_hash: str = ""
    level: str = ""  # its id
    player: str = ""  # the same in all of one person's plays; empty if it names nobody
    irregular: str | None = None  # how it differs from a plain play, such as by a modifier
    synthetic: bool = False
