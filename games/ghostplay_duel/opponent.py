"""The settings of an opponent in a sword duel, and the level (a Bout) that is fought against it.

A strike is a blow by the player, an attack is one by the opponent, and a counter is an attack in reply to a strike. The
opponent's `defence` is how it blocks: by a neural network ("learned"), by fixed animations ("clips") or not at all.
`attacks` lists the directions in which it may cut. The paper is "Touché" (Dehesa et al.).
"""

from typing import Any

from attrs import Attribute, field, frozen

from ghostplay import DIRECTIONS, Level, within

_DEFENCES = "learned", "clips", "none"
_ROUND_S = 3.0


def _names_among(allowed: tuple[str, ...]) -> Any:
    """Return an attrs validator that accepts one allowed name, or a non-empty tuple of them."""

    def validate(_: object, attribute: "Attribute[Any]", value: str | tuple[str, ...]) -> None:
        names = (value,) if isinstance(value, str) else value
        for name in names or ("nothing",):
            if name not in allowed:
                raise ValueError(f"'{attribute.name}' must name one of {', '.join(allowed)}; not {name!r}")

    return validate


@frozen(kw_only=True)
class Opponent:
    """How an opponent fights, and how a duel against it is won.

    The duel lasts `seconds`, and the first side to land `hits_to_win` hits wins.
    """

    name: str = ""

    # The four parameters of the Touché paper
    attacks_per_s: float = within(0.5, 0, 20)  # while it defends and sees no strike
    counter_chance: float = within(0.0, 0, 1)
    reaction_s: float = within(0.3, 0, 10)  # the mean time from the middle of a player's strike to the counter
    quick_defence_chance: float = within(0.0, 0, 1)  # that it breaks off an attack when it sees a strike begin

    defence: str = field(default="learned", validator=_names_among(_DEFENCES))
    attacks: tuple[str, ...] = field(default=DIRECTIONS, validator=_names_among(DIRECTIONS))  # as the player sees them
    wind_up_s: float = within(0.3, 0.02, 5)
    counter_wind_up_s: float = within(0.25, 0.02, 5)
    swing_s: float = within(0.36, 0.05, 3)

    seconds: float = within(45.0, 2 * _ROUND_S, 900)
    hits_to_win: int = within(10, 1, 1000)


@frozen(eq=False, kw_only=True)
class Bout(Level):
    """A duel against one opponent.

    It is scored in rounds of about three seconds. `first_s` and `last_s` are the middles of the first and last rounds.
    """

    opponent: Opponent

    @staticmethod
    def against(name: str, opponent: Opponent) -> "Bout":
        """Build the level for an opponent."""
        round_count = round(opponent.seconds / _ROUND_S)
        half_round_s = opponent.seconds / round_count / 2
        return Bout(
            id=name,
            counts={"rounds": round_count},
            first_s=half_round_s,
            last_s=opponent.seconds - half_round_s,
            is_reactive=True,  # what happens depends on the player's motion
            opponent=opponent,
        )
