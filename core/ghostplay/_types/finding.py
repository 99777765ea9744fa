"""What is wrong with a level: a game names suspects, and the runs decide which become findings."""

from collections.abc import Mapping
from enum import IntEnum

from attrs import field, frozen


class Severity(IntEnum):
    """How much a finding matters."""

    INFO = 0
    WARNING = 1
    ERROR = 2

    def __str__(self) -> str:
        return self.name.lower()


@frozen(kw_only=True)
class Suspect:
    """A passage that a game knows as a cause of trouble."""

    kind: str
    start_s: float
    end_s: float
    cause: str  # a short title, a colon, and what is wrong, in a mapper's words
    advice: str = ""  # one short sentence on what to do about it
    incident: str | None = None  # the kind of Incident that proves it; otherwise lost targets do
    at_least: Severity | None = None  # report it even if every player copes
    at_most: Severity = Severity.ERROR
    situational: bool = False  # it can be a level's style; where it is common, it is told once and not at each place
    takes_blame: bool = False  # it makes players fail whatever the pattern, so no other suspect answers for its span


@frozen
class Place:
    """One occurrence of a pattern, within a finding."""

    time_s: float
    beat: float | None
    cause: str


@frozen(kw_only=True)
class Finding:
    """A passage that a mapper should look at."""

    kind: str
    severity: Severity
    start_s: float
    end_s: float
    beat: float | None
    message: str
    advice: str = ""  # what to do about it
    affects: Mapping[str, float] = field(factory=dict)  # by player, the share of runs that stumbled here
    stumbled: Mapping[str, tuple[int, ...]] = field(factory=dict)  # by player, which runs those were
    risk: float | None = None  # where the difficulty model found it: the chance of failing its worst moment
    places: tuple[Place, ...] = ()  # where the game's pattern lies, if it was named whoever plays
    is_fault: bool = False  # the game calls it wrong in any level
    cost: float = 0.0  # the share of the passage's points that players lose, beyond what they lose elsewhere
