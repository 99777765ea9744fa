"""A directed play, and its files."""

import json
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from attrs import asdict, evolve, field, frozen

from ghostplay import TARGET, Motion, Output, OutputFile, Replay, Result, SupportsEncodeReplay, page_of
from ghostplay_pgm.body import figures_of
from ghostplay_pgm.cast import PLAYER
from ghostplay_pgm.directing.script import Script
from ghostplay_pgm.directing.setting import Setting
from ghostplay_pgm.storage import shipped
from ghostplay_pgm.synthesis.cameras import camera_named, focus_of
from ghostplay_pgm.synthesis.dataset import Shot
from ghostplay_pgm.synthesis.things import things_at
from ghostplay_pgm.synthesis.video import VIDEO_HZ, Painter, check_suffix, encode_video

FORMAT_VERSION = 2
RECORD_NAME, PAGE_NAME, REPLAY_STEM = "direct.json", "play.html", "play"

_MARGIN_S = 1.5  # of the play around the script, on the page
_OUTCOMES = {True: "met", False: "not met", None: "not checked"}


@frozen(kw_only=True)
class Answer:
    """What came of one of a script's actions."""

    at_s: float
    who: str
    text: str
    read_as: Mapping[str, str]  # the facts that the words were taken to say, as in {"hand": "left"}
    confidence: float  # the aggregator's own, that it read them right
    is_met: bool | None  # the play has an action with all those facts near that time; None if that cannot be checked
    samples_met: int  # how many of the samples have
    not_understood: tuple[str, ...] = ()  # words that the facts leave out; with any, the action is never met

    @property
    def reading(self) -> str:
        """The facts, in a few words."""
        return ", ".join(f"{name} {value}" for name, value in self.read_as.items()) or "no fact"

    @property
    def outcome(self) -> str:
        """`is_met` in words, or the words that were not understood."""
        if self.not_understood:
            return f"not understood: {' '.join(self.not_understood)!r}"
        return _OUTCOMES[self.is_met]


@frozen(eq=False, kw_only=True)
class Directed:
    """What `direct` made. It is synthetic motion, even where it redoes a stretch of a person's play."""

    path: Path  # the script's
    actors: Mapping[str, Motion]  # over the script's time, "player" first
    answers: tuple[Answer, ...]  # for each of the script's actions
    replay: Replay  # the whole play with the stretch in it; `recorded` is the rules' result, if they ran
    _script: Script = field(repr=False)
    _setting: Setting = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        """Return what `--json` prints; docs/formats.md describes it."""
        result = self.replay.recorded
        return {
            "version": FORMAT_VERSION,
            "path": str(self.path),
            "game": self._setting.name,
            "times_s": _rounded(self.actors[PLAYER].times_s),
            "actors": {who: _rounded(one.poses) for who, one in self.actors.items()},
            "samples": self._script.samples,
            "actions": [asdict(one) for one in self.answers],
            "rules": result and {"score": result.score, "score_before": self._setting.score_before(self.replay.motion)},
        }

    def save(self, folder: str | os.PathLike[str], *, overwrite: bool = False) -> list[Path]:
        """Write direct.json, play.html and, if the game has replay files, one of those; and return their paths.

        Raises:
            GhostplayError: One of them exists, and nothing is then written. `overwrite` replaces only an earlier play's
                unchanged files, and never one that the script reads.
        """
        game = self._setting.game
        record = self.to_dict() | {"path": self.path.name}  # the folder may be shared
        files = {RECORD_NAME: json.dumps(record).encode(), PAGE_NAME: self._page().encode()}
        if isinstance(game, SupportsEncodeReplay):
            replay = evolve(self.replay, recorded=self.replay.recorded or self._setting.judge(self.replay))
            files[REPLAY_STEM + game.replay_suffix] = game.encode_replay(replay, self._setting.source)
        output = checked_folder(Path(folder), [self.path, *self._script.files], overwrite=overwrite)
        output.save(files, is_stale=lambda name: True)
        return [Path(folder, name) for name in files]

    def render(
        self, path: str | os.PathLike[str], *, camera: str = "behind", style: str | None = None, overwrite: bool = False
    ) -> Path:
        """Draw the script's time with the synthesis model, as an animated .webp, .gif or .png; and return its path.

        Args:
            path: The file.
            camera: behind, front, side or above; or a place in metres, as "2,1.5,-2". It looks at the actors.
            style: One that the model learned; by default, its first. The shipped ones are neon, day, dusk and paper.
            overwrite: Replace an earlier video there, unless you have changed it.

        Raises:
            GhostplayError: The file exists, a name is unknown, or there is no such model.
        """
        path = Path(path)
        output = checked_video(path, [self.path, *self._script.files], overwrite=overwrite)
        setting, script = self._setting, self._script
        painter = Painter.load(script.renderer or shipped(setting.name, "`renderer`"))
        view = camera_named(camera, focus_of(self.actors), painter.size)
        times_s = np.arange(script.from_s, script.until_s, 1 / VIDEO_HZ)
        frames = things_at(times_s, self.actors, self.replay, setting.game, setting.narrator)
        pictures = painter.paint([Shot(camera=view, objects=things) for things in frames], style)
        output.save(encode_video(pictures, path.suffix))
        return path

    def _page(self) -> str:
        replay, script, times_s = self.replay, self._script, self.replay.motion.times_s
        about = f"Generated motion, the best of {script.samples} samples. "
        about += "The game's rules judged it." if replay.recorded else "The game's rules have not judged it."
        if replay.recorded is None:
            others = {who: one for who, one in self.actors.items() if who != PLAYER}
            figures = figures_of(others, self._setting.narrator)
            replay = evolve(replay, recorded=Result(score=0, max_score=0, targets=np.zeros(0, TARGET), actors=figures))
        notes = [(one.at_s, f"{one.who} {one.text} ({one.outcome}; read as {one.reading})") for one in self.answers]
        notes += [(one.at_s, f"keyframe: {one.who}, {one.part}") for one in script.keyframes]
        span_s = max(script.from_s - _MARGIN_S, float(times_s[0])), min(script.until_s + _MARGIN_S, float(times_s[-1]))
        return page_of(
            replay, self._setting.game, title=self.path.stem, about=about, notes=sorted(notes), span_s=span_s
        )


def checked_folder(folder: Path, inputs: Sequence[Path], *, overwrite: bool) -> Output:
    """Check that a play could be saved in a folder, or raise GhostplayError."""
    output = Output(folder, "directed play", overwrite=overwrite, inputs=inputs)
    output.check([RECORD_NAME, PAGE_NAME, *output.written()])
    return output


def checked_video(path: Path, inputs: Sequence[Path], *, overwrite: bool) -> OutputFile:
    """Check that a video could be saved at a path, or raise GhostplayError."""
    check_suffix(path)
    return OutputFile.checked(path, "video", overwrite=overwrite, inputs=inputs)


def _rounded(values: np.ndarray) -> Any:
    return values.astype(float).round(5).tolist()
