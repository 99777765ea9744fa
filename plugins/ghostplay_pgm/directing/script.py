"""Reads and validates a script: a user's YAML file of text instructions and keyframes from which motion is generated.

The generated time span is called the segment. It can replace part of a replay, or of a simulated performance of a
level. An actor is the player or an opponent, and an action is one move by an actor, such as a swing.
"""

import itertools
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from attrs import field, frozen, validators

from ghostplay import ConfigError, Part, within
from ghostplay.reading import blaming, parse_config
from ghostplay_pgm.animation.diffusion import SamplerConfig
from ghostplay_pgm.layout import PLAYER

FORMAT_VERSION = 1
PARTS = {part.name.lower(): part for part in Part}

# Two keyframes this close count as the same pose.
_POSITION_TOLERANCE_M = 0.02
_ROTATION_TOLERANCE_DEG = 5.0
# Limits on the mean speed between keyframes. The fastest people's hands peak at 16 m/s, and blades at 4,300 degrees/s.
_MAX_HAND_SPEED_M_S = 10.0
_MAX_HEAD_SPEED_M_S = 4.0
_MAX_ROTATION_DEG_S = 3000.0
_MAX_HAND_TO_HEAD_M = 1.4
_MAX_HAND_TO_HAND_M = 2.2
_CONFLICT_WINDOW_S = 2  # keyframes farther apart than this are not compared
_MAX_COORDINATE_M = 4.0
_MAX_TEXT_LENGTH = 500
_MAX_ENTRIES = 1000


def _normalise_name(name: str) -> str:
    return name.strip().casefold()


@frozen(kw_only=True)
class Prompt:
    """A text instruction for one action.

    Attributes:
        at_s: The time of the action's middle.
        who: The actor who should perform it.
        text: What to do, in English.
    """

    at_s: float
    who: str = field(default=PLAYER, converter=_normalise_name)
    text: str = field(validator=validators.max_len(_MAX_TEXT_LENGTH))

    def __attrs_post_init__(self) -> None:
        if not self.text.strip():
            raise ValueError("'text' must not be empty")


@frozen(kw_only=True)
class Keyframe:
    """A pose that a head or a hand must pass through.

    Attributes:
        at_s: The time.
        who: The actor's name.
        part: `head`, `left` or `right`.
        position: x, y and z in metres.
        rotation: A quaternion as x, y, z and w, or None to leave the rotation free.
    """

    at_s: float
    who: str = field(default=PLAYER, converter=_normalise_name)
    part: str = field(converter=_normalise_name)
    position: tuple[float, ...]
    rotation: tuple[float, ...] | None = None

    def __attrs_post_init__(self) -> None:
        if self.part not in PARTS:
            raise ValueError(f"'part' must be one of {', '.join(PARTS)}, not the unknown part {self.part!r}")
        if len(self.position) != 3:
            raise ValueError(f"'position' must be three numbers, x, y and z, not {len(self.position)}")
        if self.position[1] < 0 or max(map(abs, self.position)) > _MAX_COORDINATE_M:
            raise ValueError(
                f"'position' must be in metres, above the floor and within {_MAX_COORDINATE_M:g} m of its centre"
            )
        if self.rotation is not None:
            is_quaternion = len(self.rotation) == 4 and 0.5 < np.hypot.reduce(self.rotation) < 2  # `pose` normalises it
            if not is_quaternion:
                raise ValueError("'rotation' must be a quaternion of length 1: x, y, z and w")

    @property
    def pose(self) -> tuple[float, ...]:
        """The position followed by the unit quaternion, which is the identity if the rotation is free."""
        rotation = np.array(self.rotation or (0, 0, 0, 1))
        return *self.position, *(rotation / np.linalg.norm(rotation)).tolist()

    def find_conflict(self, other: "Keyframe") -> str | None:
        """Return the reason why no person could reach both keyframes, or None if someone could.

        The same head or hand must not have to move or turn too fast between them. Two different parts must not be
        farther apart than a body can stretch, allowing for movement in the time between. Keyframes of different actors
        never conflict.
        """
        if self.who != other.who:
            return None
        gap_s = abs(self.at_s - other.at_s)
        distance_m = float(np.linalg.norm(np.subtract(self.position, other.position)))
        when = f"within {gap_s:.3g} s" if gap_s else "at the same time"
        if self.part != other.part:
            max_distance_m = _MAX_HAND_TO_HEAD_M if "head" in (self.part, other.part) else _MAX_HAND_TO_HAND_M
            is_too_far = distance_m > max_distance_m + _MAX_HAND_SPEED_M_S * gap_s
            return f"{self.part} and {other.part} cannot be {distance_m:.2f} m apart {when}" if is_too_far else None
        max_speed_m_s = _MAX_HEAD_SPEED_M_S if self.part == "head" else _MAX_HAND_SPEED_M_S
        if distance_m > _POSITION_TOLERANCE_M + max_speed_m_s * gap_s:
            return f"{self.part} cannot be in two places {distance_m:.2f} m apart {when}"
        angle_deg = 2 * np.degrees(np.arccos(min(abs(np.dot(self.pose[3:], other.pose[3:])), 1)))
        if self.rotation and other.rotation and angle_deg > _ROTATION_TOLERANCE_DEG + _MAX_ROTATION_DEG_S * gap_s:
            return f"{self.part} cannot have two rotations {angle_deg:.0f} degrees apart {when}"
        return None


@frozen(kw_only=True)
class Script:
    """The contents of a script file.

    Attributes:
        version: The file format's version.
        game: The game's name. By default it is detected from the map or the replay, or is the default game.
        seconds: The length of the segment to generate.
        from_s: The segment's start, on the same clock as every `at_s`.
        actions: The text instructions.
        keyframes: The poses to pass through.
        map: A map (a song or stage, with one or more levels) to play.
        level: A level of that map, or of the game's example.
        replay: A replay in which to replace the segment.
        player: The simulated player who plays the rest of the level, unless there is a replay.
        samples: The number of motions to choose among.
        sampling: The diffusion sampler's settings.
        weights: The folder of a trained motion model, to use instead of the pretrained one.
        renderer: The folder of a trained neural renderer, to use instead of the pretrained one.
        encoder: The text encoder's folder, or its name on the Hugging Face hub.
        device: The PyTorch device.
    """

    version: int = FORMAT_VERSION
    game: str | None = None
    seconds: float = within(3.0, 0.1, 300)
    from_s: float = within(0.0, 0, 1e5)
    actions: tuple[Prompt, ...] = field(default=(), validator=validators.max_len(_MAX_ENTRIES))
    keyframes: tuple[Keyframe, ...] = field(default=(), validator=validators.max_len(_MAX_ENTRIES))

    map: Path | None = None
    level: str | None = None
    replay: Path | None = None
    player: str = "expert"

    samples: int = within(16, 1, 256)
    sampling: SamplerConfig = field(factory=SamplerConfig)
    weights: Path | None = None
    renderer: Path | None = None
    encoder: str | None = None
    device: str = "cpu"

    @property
    def until_s(self) -> float:
        """The segment's end."""
        return self.from_s + self.seconds

    @property
    def input_paths(self) -> list[Path]:
        """The files and folders that the script refers to."""
        return [path for path in (self.map, self.replay, self.weights, self.renderer) if path]

    def entries(self) -> Iterator[tuple[str, Prompt | Keyframe]]:
        """Yield every instruction and keyframe with its key, such as "actions.0"."""
        yield from ((f"actions.{index}", prompt) for index, prompt in enumerate(self.actions))
        yield from ((f"keyframes.{index}", keyframe) for index, keyframe in enumerate(self.keyframes))

    def validate(self, actors: tuple[str, ...]) -> None:
        """Raise ConfigError for an actor who is not in `actors`, a time out of range, or conflicting keyframes."""
        for key, entry in self.entries():
            if entry.who not in actors:
                raise ConfigError(f"{key}.who: unknown actor {entry.who!r}; choose from: {', '.join(actors)}")
            if not self.from_s <= entry.at_s <= self.until_s + 1e-9:
                span = f"{self.from_s:g} to {self.until_s:g} s"
                raise ConfigError(f"{key}.at_s: {entry.at_s:g} s is outside the script, which runs from {span}")
        for (first_index, first), (second_index, second) in itertools.combinations(enumerate(self.keyframes), 2):
            if abs(first.at_s - second.at_s) >= _CONFLICT_WINDOW_S:
                continue
            conflict = first.find_conflict(second)
            if conflict:
                raise ConfigError(f"keyframes.{second_index}: contradicts keyframes.{first_index}: {conflict}")


def read_script(path: Path) -> Script:
    """Read a script from a YAML file, or raise FileError or ConfigError."""
    with blaming(path):
        data = path.read_bytes()
    if not data.strip():
        raise ConfigError(f"{path}: is empty; a script has `seconds`, and `actions` or `keyframes`")
    return parse_config(data, path, Script, newest=FORMAT_VERSION)
