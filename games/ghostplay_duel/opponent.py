"""What a designer sets, and the level that it makes."""

from typing import Any

from attrs import Attribute, field, frozen

from ghostplay import DIRECTIONS, Level, within

DEFENCES = ("learned", "clips", "none")
ROUND_S = 3.0


def _one_of(names: tuple[str, ...]) -> Any:
    def check(_: object, attribute: "Attribute[Any]", value: str | tuple[str, ...]) -> None:
        for one in [value] if isinstance(value, str) else value or ["nothing"]:
            if one not in names:
                raise ValueError(f"'{attribute.name}' must name one of {', '.join(names)}; not {one!r}")

    return check


@frozen(kw_only=True)
class Opponent:
    name: str = ""

    # The paper's four numbers
    attacks_per_s: float = within(0.5, 0, 20)  # while it defends and sees no strike
    counter_chance: float = within(0.0, 0, 1)
    reaction_s: float = within(0.3, 0, 10)  # the mean time from the middle of a player's strike to the counter
    quick_defence_chance: float = within(0.0, 0, 1)  # that it breaks off an attack when it sees a strike begin

    defence: str = field(default=DEFENCES[0], validator=_one_of(DEFENCES))
    attacks: tuple[str, ...] = field(default=DIRECTIONS, validator=_one_of(DIRECTIONS))  # as the player sees them go
    wind_up_s: float = within(0.3, 0.02, 5)
    counter_wind_up_s: float = within(0.25, 0.02, 5)
    swing_s: float = within(0.36, 0.05, 3)

    seconds: float = within(45.0, 2 * ROUND_S, 900)
    hits_to_win: int = within(10, 1, 1000)


@frozen(eq=False, kw_only=True)
class Bout(Level):
    """Its targets are its rounds, each at the time of its middle."""

    opponent: Opponent

    @staticmethod
    def of(id: str, opponent: Opponent) -> "Bout":
        rounds = round(opponent.seconds / ROUND_S)
        half_s = opponent.seconds / rounds / 2
        last_s, counts = opponent.seconds - half_s, {"rounds": rounds}
        return Bout(id=id, counts=counts, first_s=half_s, last_s=last_s, is_reactive=True, opponent=opponent)
