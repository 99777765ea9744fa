"""A script: actions in words and keyframes, for any actor. docs/directing.md describes it."""

import itertools
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from attrs import field, frozen, validators

from ghostplay import ConfigError, Part, within
from ghostplay.reading import blaming, parse_config
from ghostplay_pgm.animation.diffusion import Sampling
from ghostplay_pgm.cast import PLAYER

FORMAT_VERSION = 1
PARTS = {part.name.lower(): part for part in Part}

_MET_M, _MET_DEG = 0.02, 5.0  # two keyframes that are this near are the same
# From one keyframe to the next. The fastest people's hands peak at 16 m/s, and their blades at 4,300 degrees a second.
_HAND_M_S, _HEAD_M_S, _TURN_DEG_S = 10.0, 4.0, 3000.0
_HAND_TO_HEAD_M, _HAND_TO_HAND_M = 1.4, 2.2
_ROOM_M, _LONGEST_TEXT, _MOST_ENTRIES = 4.0, 500, 1000


def _folded(name: str) -> str:
    return name.strip().casefold()


@frozen(kw_only=True)
class Prompt:
    at_s: float  # the action's middle
    who: str = field(default=PLAYER, converter=_folded)
    text: str = field(validator=validators.max_len(_LONGEST_TEXT))

    def __attrs_post_init__(self) -> None:
        if not self.text.strip():
            raise ValueError("'text' must say what is done")


@frozen(kw_only=True)
class Keyframe:
    at_s: float
    who: str = field(default=PLAYER, converter=_folded)
    part: str = field(converter=_folded)
    position: tuple[float, ...]
    rotation: tuple[float, ...] | None = None

    def __attrs_post_init__(self) -> None:
        if self.part not in PARTS:
            raise ValueError(f"'part' must be one of {', '.join(PARTS)}, not the unknown part {self.part!r}")
        if len(self.position) != 3:
            raise ValueError(f"'position' must be three numbers, x, y and z, not {len(self.position)}")
        if self.position[1] < 0 or max(map(abs, self.position)) > _ROOM_M:
            raise ValueError(f"'position' must be above the floor and within {_ROOM_M:g} of its middle, in metres")
        if self.rotation is not None and (len(self.rotation) != 4 or not 0.5 < np.hypot.reduce(self.rotation) < 2):
            raise ValueError("'rotation' must be a quaternion of length 1: x, y, z and w")

    @property
    def pose(self) -> tuple[float, ...]:
        rotation = np.array(self.rotation or (0, 0, 0, 1))
        return *self.position, *(rotation / np.linalg.norm(rotation)).tolist()

    def conflict_with(self, other: "Keyframe") -> str | None:
        """Why nobody could meet both, if so."""
        gap_s, apart_m = abs(self.at_s - other.at_s), float(np.linalg.norm(np.subtract(self.position, other.position)))
        when = f"within {gap_s:.3g} s" if gap_s else "at the same time"
        if self.who != other.who:
            return None
        if self.part != other.part:
            farthest_m = _HAND_TO_HEAD_M if "head" in (self.part, other.part) else _HAND_TO_HAND_M
            is_far = apart_m > farthest_m + _HAND_M_S * gap_s
            return f"{self.part} and {other.part} cannot be {apart_m:.2f} m apart {when}" if is_far else None
        if apart_m > _MET_M + (_HEAD_M_S if self.part == "head" else _HAND_M_S) * gap_s:
            return f"{self.part} cannot be in two places {apart_m:.2f} m apart {when}"
        turn_deg = 2 * np.degrees(np.arccos(min(abs(np.dot(self.pose[3:], other.pose[3:])), 1)))
        if self.rotation and other.rotation and turn_deg > _MET_DEG + _TURN_DEG_S * gap_s:
            return f"{self.part} cannot have two rotations {turn_deg:.0f} degrees apart {when}"
        return None


@frozen(kw_only=True)
class Script:
    version: int = FORMAT_VERSION
    game: str | None = None  # by default the map's or the replay's, or else the usual one
    seconds: float = within(3.0, 0.1, 300)
    from_s: float = within(0.0, 0, 1e5)
    actions: tuple[Prompt, ...] = field(default=(), validator=validators.max_len(_MOST_ENTRIES))
    keyframes: tuple[Keyframe, ...] = field(default=(), validator=validators.max_len(_MOST_ENTRIES))

    map: Path | None = None
    level: str | None = None
    replay: Path | None = None
    player: str = "expert"  # who plays the level up to `from_s`, unless there is a replay

    samples: int = within(16, 1, 256)
    sampling: Sampling = field(factory=Sampling)
    weights: Path | None = None  # a folder from the trainer `pgm`
    renderer: Path | None = None  # a folder from the trainer `pgm-synthesis`
    encoder: str | None = None  # a folder that holds the text encoder, or its name on the hub
    device: str = "cpu"

    @property
    def until_s(self) -> float:
        return self.from_s + self.seconds

    @property
    def files(self) -> list[Path]:
        """The files and folders that it names."""
        return [path for path in (self.map, self.replay, self.weights, self.renderer) if path]

    def entries(self) -> Iterator[tuple[str, Prompt | Keyframe]]:
        """Each with its key."""
        yield from ((f"actions.{number}", one) for number, one in enumerate(self.actions))
        yield from ((f"keyframes.{number}", one) for number, one in enumerate(self.keyframes))

    def check(self, actors: tuple[str, ...]) -> None:
        """Raise GhostplayError with the key and the cause."""
        for key, one in self.entries():
            if one.who not in actors:
                raise ConfigError(f"{key}.who: unknown actor {one.who!r}; choose from: {', '.join(actors)}")
            if not self.from_s <= one.at_s <= self.until_s + 1e-9:
                span = f"{self.from_s:g} to {self.until_s:g} s"
                raise ConfigError(f"{key}.at_s: {one.at_s:g} s is outside the script, which runs from {span}")
        for (first, one), (second, other) in itertools.combinations(enumerate(self.keyframes), 2):
            if abs(one.at_s - other.at_s) < 2 and (cause := one.conflict_with(other)):
                raise ConfigError(f"keyframes.{second}: contradicts keyframes.{first}: {cause}")


def read_script(path: Path) -> Script:
    with blaming(path):
        data = path.read_bytes()
    if not data.strip():
        raise ConfigError(f"{path}: is empty; a script has `seconds`, and `actions` or `keyframes`")
    return parse_config(data, path, Script, newest=FORMAT_VERSION)
