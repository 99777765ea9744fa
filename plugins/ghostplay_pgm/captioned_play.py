"""Captioned plays, one to a file. docs/formats.md describes them."""

import hashlib
from collections.abc import Mapping
from pathlib import Path

import cattrs
import numpy as np
from attrs import asdict, frozen

from ghostplay import (
    Action,
    FileError,
    Floats,
    Game,
    Motion,
    Narrator,
    Replay,
    SupportsNarrator,
    SupportsOverview,
    load_weights,
    require_support,
    save_weights,
)
from ghostplay_pgm.cast import PLAYER

SUFFIX = ".safetensors"
_KIND, _POSES, _CUES = "a captioned play", "poses/", "cues/"
_HASH_DIGITS = 6  # some records keep no more of a map's hash


@frozen(eq=False, kw_only=True)
class Take:
    """One play at FRAME_HZ, from time 0."""

    game: str
    map: str  # its hash; a map's plays are held out together
    is_synthetic: bool
    poses: Mapping[str, Floats]  # by actor: (frames, 3, 7)
    cues: Mapping[str, Floats]  # by property: (frames, numbers)
    actions: tuple[Action, ...]  # in order of time

    def __len__(self) -> int:
        return len(self.poses[PLAYER])

    def is_held_out(self, share: float) -> bool:
        """By its map's lot, which stands as the folder grows."""
        digest = hashlib.sha256(self.map[:_HASH_DIGITS].upper().encode()).digest()
        return int.from_bytes(digest[:4], "big") < share * 2**32

    def save(self, path: Path) -> None:
        arrays = {_POSES + who: one for who, one in self.poses.items()} | {_CUES + n: c for n, c in self.cues.items()}
        facts = {"game": self.game, "map": self.map, "is_synthetic": self.is_synthetic}
        actions = [asdict(action) for action in self.actions]
        halves = {name: array.astype(np.float16) for name, array in arrays.items()}
        save_weights(path, halves, _KIND, **facts, actions=actions)

    @staticmethod
    def load(path: Path) -> "Take":
        arrays, facts = load_weights(path, _KIND)
        try:
            poses, cues = (
                {name.removeprefix(prefix): arrays[name] for name in sorted(arrays) if name.startswith(prefix)}
                for prefix in (_POSES, _CUES)
            )
            take = Take(
                game=str(facts["game"]),
                map=str(facts["map"]),
                is_synthetic=bool(facts["is_synthetic"]),
                poses={PLAYER: poses[PLAYER]} | poses,
                cues=cues,
                actions=tuple(sorted(cattrs.structure(facts["actions"], list[Action]), key=lambda action: action.at_s)),
            )
            take._check()
        except (cattrs.BaseValidationError, AttributeError, KeyError, TypeError, ValueError) as error:
            raise FileError(f"{path}: is damaged: it does not hold {_KIND} ({error})") from error
        return take

    def _check(self) -> None:
        shapes = {one.shape for one in self.poses.values()} | {(len(one), 3, 7) for one in self.cues.values()}
        if shapes != {(len(self), 3, 7)} or any(one.ndim != 2 for one in self.cues.values()):
            raise ValueError("its arrays differ in shape")
        times_s = np.array([action.at_s for action in self.actions])
        if not all(np.isfinite(one).all() for one in (*self.poses.values(), *self.cues.values(), times_s)):
            raise ValueError("a number is not finite")
        if strangers := {action.who for action in self.actions} - self.poses.keys():
            raise ValueError(f"{min(strangers)} acts, and has no poses")


def load_captioned_plays(folder: Path) -> list[Take]:
    if not (paths := sorted(folder.glob(f"[!.]*{SUFFIX}"))):
        raise FileError(f"{folder}: holds no captioned play; `ghostplay captions` makes them")
    return [Take.load(path) for path in paths]


def narrator_of(game: Game) -> Narrator:
    """Return a game's narrator, or raise NotSupportedError."""
    return require_support(game, SupportsNarrator).narrator()


def motions_of(replay: Replay, narrator: Narrator) -> dict[str, Motion]:
    """Every actor's, the player's first."""
    return {PLAYER: replay.motion, **(narrator.actors(replay.recorded) if replay.recorded else {})}


def cues_of(replay: Replay, game: Game, narrator: Narrator, times_s: Floats) -> Mapping[str, Floats]:
    """None at all for a level whose goals depend on the play."""
    whole = game.overview(replay.level, replay.player) if isinstance(game, SupportsOverview) else None
    return {} if whole is None else narrator.properties(whole, times_s)
