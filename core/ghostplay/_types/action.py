"""What an actor did."""

from collections.abc import Mapping

from attrs import frozen

DIRECTIONS = ("right", "up-right", "up", "up-left", "left", "down-left", "down", "down-right")
"""The ways that a gesture may go, as its maker sees them: each is an eighth of a turn on from +x towards +y."""


@frozen(kw_only=True)
class Action:
    """One thing that an actor did, such as a swing."""

    who: str
    at_s: float  # its middle
    reach_s: float  # it lasts about this long each way from there
    facts: Mapping[str, str]  # its `kind`, and others that have a few values each, as in {"hand": "left"}
    text: str = ""  # its caption, which says all of those facts and no more
    is_generated: bool = True  # no person wrote the caption
