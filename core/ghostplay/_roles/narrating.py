"""The optional protocol with which a game describes in words what a player did.

A narrator is the object that does so: it writes captions, such as "swings down with the left hand", and encodes what
the player sees as features. Both serve to train and run an animation model that is directed by text.
"""

from abc import abstractmethod
from typing import Protocol, runtime_checkable

from ghostplay._roles.capability import capability
from ghostplay._roles.narration.narrator import Narrator


@capability(cannot="be directed, as it has no narrator to describe its plays")
@runtime_checkable
class SupportsNarrator(Protocol):
    """A game with a narrator, for the commands `captions` (label motion with text) and `direct` (animate from text)."""

    @abstractmethod
    def narrator(self) -> Narrator:
        """Return the game's narrator."""
