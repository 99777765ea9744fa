"""A movement with a caption, for training animation models that are directed by text."""

from collections.abc import Mapping

from attrs import frozen

DIRECTIONS = ("right", "up-right", "up", "up-left", "left", "down-left", "down", "down-right")
"""The names of the eight swing directions as the player sees them, in steps of 45 degrees from +x towards +y."""


@frozen(kw_only=True)
class Action:
    """One movement by the player or another character, such as a swing or a duck.

    Attributes:
        who: "player", or the character's name.
        at_s: The time of its middle.
        reach_s: Roughly half of its duration.
        facts: Categorical properties, always including "kind", as in `{"kind": "swing", "hand": "left"}`.
        text: Its caption, which states exactly those facts.
        is_generated: The caption was generated, and not written by a person.
    """

    who: str
    at_s: float
    reach_s: float
    facts: Mapping[str, str]
    text: str = ""
    is_generated: bool = True
