"""A page of one play in 3D."""

from collections.abc import Sequence

import numpy as np

from ghostplay._playtest.report.clips import clip_of
from ghostplay._playtest.report.stage import packed_scene
from ghostplay._roles.drawing import scene_of
from ghostplay._roles.game import Game
from ghostplay._types.result import TARGET, Replay, Result
from ghostplay._types.runs import Run


def page_of(
    replay: Replay,
    game: Game,
    *,
    title: str,
    about: str = "",
    notes: Sequence[tuple[float, str]] = (),
    span_s: tuple[float, float] | None = None,
) -> str:
    """Return an HTML page that shows one play in the report's 3D view. It needs no other file and no network.

    Args:
        replay: The play. What came of each target, and any other actors, are drawn from its `recorded`.
        game: Its game, as `component` returns it.
        title, about: The heading, and a paragraph.
        notes: A time and a text for each moment that is listed; a click plays it.
        span_s: The part to show; by default, all.
    """
    from ghostplay._playtest.report.page import filled  # Jinja is slow to import

    motion = replay.motion
    span_s = span_s or (float(motion.times_s[0]), float(motion.times_s[-1]))
    result = replay.recorded or Result(score=0, max_score=0, targets=np.zeros(0, TARGET))
    level = {
        "span_s": span_s,
        "scenes": [packed_scene(scene_of(game, replay.level, replay.player))],
        "players": [{"name": replay.player.name, "scene": 0}],
        "clips": [{"player": 0, "run": 0, **clip_of(Run(result=result, motion=motion), motion, *span_s)}],
        **dict.fromkeys(("risks", "beats", "findings", "fixes"), ()),
    }
    return filled("play.html", title=title, about=about, notes=notes, stage=[level], song="")
