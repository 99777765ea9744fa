"""The keys of a registry.yaml."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeAlias

from attrs import field, frozen, validators

FORMAT_VERSION = 2
EXTRA_RUNS = 12

Settings: TypeAlias = Mapping[str, Mapping[str, Any]]  # by component name


@frozen(kw_only=True)
class RatingScale:
    """How a game's levels are rated: by the difficulty model, or by the fraction of points that a panel loses."""

    learned: bool = False  # by the difficulty model; a file that gives only the other keys asks for the panel
    players: tuple[str, ...] = ()  # a panel of none gives no rating
    runs: int = field(default=1, validator=[validators.ge(1), validators.le(10_000)])
    strain_at_3: float = field(default=0.05, validator=validators.gt(0))  # that share at three stars, and at ten
    strain_at_10: float = 0.5

    def __attrs_post_init__(self) -> None:
        if self.strain_at_10 <= self.strain_at_3:
            raise ValueError("'strain_at_10' must be above strain_at_3")


@frozen(kw_only=True)
class Population:
    """How invented people differ, beyond skill. A range is [low, high]; `factors` and `habits` go by generator."""

    height_m: tuple[float, ...] = (1.75, 1.75)
    left_handed: float = field(default=0.0, validator=[validators.ge(0), validators.le(1)])  # their share
    factors: Mapping[str, Mapping[str, tuple[float, ...]]] = field(factory=dict)  # to multiply a setting by
    habits: Mapping[str, Mapping[str, tuple[float, ...]]] = field(factory=dict)  # to set it to

    def __attrs_post_init__(self) -> None:
        if not (len(self.height_m) == 2 and 0.5 <= self.height_m[0] <= self.height_m[1] <= 3):
            raise ValueError("'height_m' must be [low, high], from 0.5 to 3")
        for name in "factors", "habits":
            for key, bounds in (item for ranges in getattr(self, name).values() for item in ranges.items()):
                if len(bounds) != 2 or bounds[0] > bounds[1]:
                    raise ValueError(f"'{name}' must give {key} as [low, high]")


@frozen(kw_only=True)
class Difficulty:
    """What a generated level should be like."""

    player: str = "casual"  # whom it is meant for
    accuracy: float = field(default=0.85, validator=[validators.ge(0), validators.le(1)])  # theirs
    tolerance: float = field(default=0.03, validator=validators.ge(0))
    moments_per_s: float = field(default=2.0, validator=[validators.gt(0), validators.le(50)])
    shortest_gap_s: float = field(default=0.0, validator=validators.ge(0))
    strict: bool = False  # redo all that the game suspects, whether or not anybody stumbles there


@frozen(kw_only=True)
class Recipe:
    """What to run. The defaults, a game, a preset and the flags each give part of one."""

    about: str = ""
    simulator: str | None = None
    generator: str | None = None
    selector: str | None = None
    tracker: str | None = None
    difficulty_model: str | None = None  # `none` for no model
    designer: str | None = None
    demand: Path | None = None  # short for settings.demand.weights
    players: tuple[str, ...] = ()
    runs: int = field(default=1, validator=[validators.ge(1), validators.le(10_000)])
    # The most runs to add for a player whose passing is in doubt. Giving `runs` alone sets it to 0.
    extra_runs: int = field(default=EXTRA_RUNS, validator=[validators.ge(0), validators.le(10_000)])
    difficulties: Mapping[str, Difficulty] = field(factory=dict)
    rating: RatingScale = field(factory=RatingScale)
    population: Population = field(factory=Population)
    settings: Settings = field(factory=dict)


@frozen(kw_only=True)
class Profile:
    """A named player."""

    about: str = ""
    like: str | None = None  # another player to start from
    height_m: float | None = None
    left_handed: bool = False
    plays: Path | None = None
    settings: Settings = field(factory=dict)
    games: Mapping[str, Settings] = field(factory=dict)  # settings for one game, over those for all


@frozen(kw_only=True)
class RegistryFile:
    version: int = FORMAT_VERSION
    defaults: Recipe = field(factory=Recipe)
    games: Mapping[str, Recipe] = field(factory=dict)
    players: Mapping[str, Profile] = field(factory=dict)
    presets: Mapping[str, Recipe] = field(factory=dict)
    trainers: Mapping[str, Settings] = field(factory=dict)  # each one's presets
