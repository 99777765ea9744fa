"""The result of the function `direct`: a generated play that can be saved as JSON, a 3D page, a replay or a video.

A play is one performance of a level. A script is the user's request to generate one time span of a play, called the
segment, from text instructions and keyframes. Several motions are sampled for the segment, and the best is kept. An
actor is the player or an opponent.
"""

import json
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from attrs import asdict, evolve, field, frozen

from ghostplay import TARGET, Motion, Output, OutputFile, Replay, Result, SupportsEncodeReplay, page_of
from ghostplay_pgm.body import make_stick_figures
from ghostplay_pgm.directing.context import PlayContext
from ghostplay_pgm.directing.script import Script
from ghostplay_pgm.layout import PLAYER
from ghostplay_pgm.storage import find_shipped_weights
from ghostplay_pgm.synthesis.cameras import focus_point, parse_camera
from ghostplay_pgm.synthesis.dataset import Frame
from ghostplay_pgm.synthesis.objects import scene_objects_at
from ghostplay_pgm.synthesis.video import VIDEO_HZ, TrainedRenderer, check_suffix, encode_video

FORMAT_VERSION = 2

_JSON_FILE = "direct.json"
_PAGE_FILE = "play.html"
_REPLAY_STEM = "play"
_PAGE_MARGIN_S = 1.5  # the page shows this much of the play before and after the generated segment
_OUTCOMES = {True: "met", False: "not met", None: "not checked"}


@frozen(kw_only=True)
class Answer:
    """How one of a script's instructions was understood, and whether the motion follows it.

    A text classifier reduces the instruction to facts: attributes of one move, such as kind=swing and hand=left. The
    moves in the generated motion are then detected, and compared with those facts.

    Attributes:
        at_s: The instruction's time.
        who: The actor who should perform it.
        text: The instruction.
        read_as: The facts that the text was parsed into, such as `{"hand": "left"}`.
        confidence: The text classifier's probability that all of those facts are right.
        is_met: Whether the motion has a move with all those facts near that time; None if there are no facts to check.
        samples_met: The number of sampled motions that have such a move.
        not_understood: The words that the facts do not account for. If there are any, `is_met` is False.
    """

    at_s: float
    who: str
    text: str
    read_as: Mapping[str, str]
    confidence: float
    is_met: bool | None
    samples_met: int
    not_understood: tuple[str, ...] = ()

    @property
    def reading(self) -> str:
        """`read_as` as text, such as "kind swing, hand left"."""
        return ", ".join(f"{name} {value}" for name, value in self.read_as.items()) or "nothing"

    @property
    def outcome(self) -> str:
        """`is_met` as text, or the words that were not understood."""
        if self.not_understood:
            return f"not understood: {' '.join(self.not_understood)!r}"
        return _OUTCOMES[self.is_met]


@frozen(eq=False, kw_only=True)
class Directed:
    """A play that `direct` generated. Its motion is synthetic, even where it replaces part of a person's replay.

    Attributes:
        path: The script's path.
        actors: Each actor's motion during the script's segment, with "player" first.
        answers: For each text instruction, how it was parsed and whether the motion follows it.
        replay: The whole play, including the segment. Its `recorded` is the result by the game's rules. That is None if
            the script has no level, or directs an opponent, whom the rules would otherwise control.
    """

    path: Path
    actors: Mapping[str, Motion]
    answers: tuple[Answer, ...]
    replay: Replay
    _script: Script = field(repr=False)
    _context: PlayContext = field(repr=False)  # the game, the map and the play before editing

    def to_dict(self) -> dict[str, Any]:
        """Return a JSON-ready record of the segment's times and poses, the answers, and the scores.

        Its key "rules" holds the game's score after and before editing, or None if the play was not scored.
        """
        result = self.replay.recorded
        rules = None
        if result:
            rules = {"score": result.score, "score_before": self._context.original_score(self.replay.motion)}
        return {
            "version": FORMAT_VERSION,
            "path": str(self.path),
            "game": self._context.game_name,
            "times_s": _to_rounded_list(self.actors[PLAYER].times_s),
            "actors": {actor: _to_rounded_list(motion.poses) for actor, motion in self.actors.items()},
            "samples": self._script.samples,
            "actions": [asdict(answer) for answer in self.answers],
            "rules": rules,
        }

    def save(self, folder: str | os.PathLike[str], *, overwrite: bool = False) -> list[Path]:
        """Write direct.json, play.html and, if the game has a replay format, a replay.

        A replay file needs a result, so an unscored play is scored for that file. Files that an earlier save left in
        the folder, and that are not written again, are removed.

        Args:
            folder: The output folder.
            overwrite: Replace the files of an earlier play, unless they were edited or the script reads them.

        Returns:
            The paths of the files.

        Raises:
            GhostplayError: A file exists and may not be replaced. Nothing is written in that case.
        """
        game = self._context.game
        record = self.to_dict() | {"path": self.path.name}  # no local path, as the folder may be shared
        files = {_JSON_FILE: json.dumps(record).encode(), _PAGE_FILE: self._build_page().encode()}
        if isinstance(game, SupportsEncodeReplay):
            replay = evolve(self.replay, recorded=self.replay.recorded or self._context.score(self.replay))
            files[_REPLAY_STEM + game.replay_suffix] = game.encode_replay(replay, self._context.level_set)
        output = check_output_folder(Path(folder), [self.path, *self._script.input_paths], overwrite=overwrite)
        output.save(files, is_stale=lambda name: True)
        return [Path(folder, name) for name in files]

    def render(
        self, path: str | os.PathLike[str], *, camera: str = "behind", style: str | None = None, overwrite: bool = False
    ) -> Path:
        """Render the script's segment with the neural renderer.

        Args:
            path: The output file: an animated .webp, .gif or .png.
            camera: `behind`, `front`, `side`, `above`, or a position in metres such as "2,1.5,-2". It faces the actors.
            style: A visual style that the renderer was trained on; by default, its first. The pretrained ones have
                `neon`, `day`, `dusk` and `paper`.
            overwrite: Replace an earlier video at that path, unless it was edited.

        Returns:
            The path of the video.

        Raises:
            GhostplayError: The file exists, the camera or the style is unknown, or the game has no renderer.
        """
        path = Path(path)
        script = self._script
        context = self._context
        output = check_video_path(path, [self.path, *script.input_paths], overwrite=overwrite)
        renderer = TrainedRenderer.load(script.renderer or find_shipped_weights(context.game_name, "`renderer`"))
        view = parse_camera(camera, focus_point(self.actors), renderer.size)
        times_s = np.arange(script.from_s, script.until_s, 1 / VIDEO_HZ)
        scenes = scene_objects_at(times_s, self.actors, self.replay, context.game, context.narrator)
        images = renderer.render([Frame(camera=view, objects=objects) for objects in scenes], style)
        output.save(encode_video(images, path.suffix))
        return path

    def _build_page(self) -> str:
        """Return the HTML of a 3D view of the play, annotated with the instructions and the keyframes."""
        replay = self.replay
        script = self._script
        about = f"Generated motion, the best of {script.samples} samples. "
        about += "It was scored by the game's rules." if replay.recorded else "It has not been scored."
        if replay.recorded is None:
            # `page_of` draws opponents from a replay's result, so make up a result that holds only their figures.
            others = {actor: motion for actor, motion in self.actors.items() if actor != PLAYER}
            figures = make_stick_figures(others, self._context.narrator)
            replay = evolve(replay, recorded=Result(score=0, max_score=0, targets=np.zeros(0, TARGET), actors=figures))
        annotations = [
            (answer.at_s, f"{answer.who} {answer.text} ({answer.outcome}; read as {answer.reading})")
            for answer in self.answers
        ]
        annotations += [(keyframe.at_s, f"keyframe: {keyframe.who}, {keyframe.part}") for keyframe in script.keyframes]
        start_s = max(script.from_s - _PAGE_MARGIN_S, float(replay.motion.times_s[0]))
        end_s = min(script.until_s + _PAGE_MARGIN_S, float(replay.motion.times_s[-1]))
        return page_of(
            replay,
            self._context.game,
            title=self.path.stem,
            about=about,
            notes=sorted(annotations),
            span_s=(start_s, end_s),
        )


def check_output_folder(folder: Path, inputs: Sequence[Path], *, overwrite: bool) -> Output:
    """Return a writer for a play's folder, or raise GhostplayError if saving would replace a file that must be kept.

    The script's `inputs`, and files that the user wrote or edited, are always kept. The files of an earlier save are
    kept unless `overwrite` is set.
    """
    output = Output(folder, "directed play", overwrite=overwrite, inputs=inputs)
    output.check([_JSON_FILE, _PAGE_FILE, *output.written()])
    return output


def check_video_path(path: Path, inputs: Sequence[Path], *, overwrite: bool) -> OutputFile:
    """Return a writer for a video, or raise GhostplayError if its format is unknown or its path may not be replaced."""
    check_suffix(path)
    return OutputFile.checked(path, "video", overwrite=overwrite, inputs=inputs)


def _to_rounded_list(values: np.ndarray) -> Any:
    """Convert an array to nested lists, rounded to five decimals."""
    return values.astype(float).round(5).tolist()
