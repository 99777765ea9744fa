"""Reads and writes captioned plays, the training data of the text-conditioned motion model.

A play is one performance of a level, and a map is the song or stage that holds the level. An actor is the player or an
opponent. An action is one move by an actor, such as a swing, with a caption that describes it.
docs/reference/formats.md describes the file format.
"""

import hashlib
from collections.abc import Mapping
from pathlib import Path

import cattrs
import numpy as np
from attrs import asdict, frozen

from ghostplay import Action, FileError, Floats, load_weights, save_weights
from ghostplay_pgm.layout import PLAYER

SUFFIX = ".safetensors"

_FILE_KIND = "a captioned play"
_POSES_PREFIX = "poses/"
_CUES_PREFIX = "cues/"
_HASH_DIGITS = 6  # some replays record only this much of a map's hash


@frozen(eq=False, kw_only=True)
class CaptionedPlay:
    """The motion of one play, at FRAME_HZ from time 0, with a caption for each action in it.

    Attributes:
        game: The game's registered name.
        map: The map's hash. All plays of a map go to the same side of the train/test split.
        is_synthetic: Whether the player was simulated.
        poses: For each actor, a position and a quaternion for the head and each hand, (frames, 3, 7).
        cues: Named features that describe the level, each (frames, features).
        actions: The captioned actions, in order of time.
    """

    game: str
    map: str
    is_synthetic: bool
    poses: Mapping[str, Floats]
    cues: Mapping[str, Floats]
    actions: tuple[Action, ...]

    def __len__(self) -> int:
        return len(self.poses[PLAYER])

    def is_held_out(self, fraction: float) -> bool:
        """Return whether the map is in the held-out `fraction` of maps. This depends only on the map's hash."""
        digest = hashlib.sha256(self.map[:_HASH_DIGITS].upper().encode()).digest()
        return int.from_bytes(digest[:4], "big") < fraction * 2**32

    def save(self, path: Path) -> None:
        """Write the play as a safetensors file, in half precision."""
        arrays = {_POSES_PREFIX + actor: poses.astype(np.float16) for actor, poses in self.poses.items()}
        arrays |= {_CUES_PREFIX + name: cue.astype(np.float16) for name, cue in self.cues.items()}
        metadata = {"game": self.game, "map": self.map, "is_synthetic": self.is_synthetic}
        save_weights(path, arrays, _FILE_KIND, **metadata, actions=[asdict(action) for action in self.actions])

    @staticmethod
    def load(path: Path) -> "CaptionedPlay":
        """Read a file that `save` wrote, or raise FileError."""
        arrays, metadata = load_weights(path, _FILE_KIND)
        try:
            poses = _select_by_prefix(arrays, _POSES_PREFIX)
            play = CaptionedPlay(
                game=str(metadata["game"]),
                map=str(metadata["map"]),
                is_synthetic=bool(metadata["is_synthetic"]),
                poses={PLAYER: poses[PLAYER]} | poses,  # the player comes first
                cues=_select_by_prefix(arrays, _CUES_PREFIX),
                actions=tuple(
                    sorted(cattrs.structure(metadata["actions"], list[Action]), key=lambda action: action.at_s)
                ),
            )
            play._validate()
        except (cattrs.BaseValidationError, AttributeError, KeyError, TypeError, ValueError) as error:
            raise FileError(f"{path}: is damaged: it does not hold {_FILE_KIND} ({error})") from error
        return play

    def _validate(self) -> None:
        """Raise ValueError for a misshapen array, a number that is not finite, or an action by an unknown actor."""
        do_poses_fit = all(poses.shape == (len(self), 3, 7) for poses in self.poses.values())
        do_cues_fit = all(len(cue) == len(self) and cue.ndim == 2 for cue in self.cues.values())
        if not (do_poses_fit and do_cues_fit):
            raise ValueError("its arrays differ in shape")
        times_s = np.array([action.at_s for action in self.actions])
        if not all(np.isfinite(array).all() for array in (*self.poses.values(), *self.cues.values(), times_s)):
            raise ValueError("a number is not finite")
        unknown_actors = {action.who for action in self.actions} - self.poses.keys()
        if unknown_actors:
            raise ValueError(f"{min(unknown_actors)} has actions but no poses")


def load_captioned_plays(folder: Path) -> list[CaptionedPlay]:
    """Read every captioned play in a folder, or raise FileError if there is none."""
    paths = sorted(folder.glob(f"[!.]*{SUFFIX}"))
    if not paths:
        raise FileError(f"{folder}: holds no captioned play; `ghostplay captions` makes them")
    return [CaptionedPlay.load(path) for path in paths]


def _select_by_prefix(arrays: Mapping[str, Floats], prefix: str) -> dict[str, Floats]:
    """Return the arrays whose names have a prefix, sorted by name and with the prefix removed."""
    return {name.removeprefix(prefix): arrays[name] for name in sorted(arrays) if name.startswith(prefix)}
