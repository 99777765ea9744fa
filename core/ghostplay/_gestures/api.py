"""The gestures in a whole play."""

from pathlib import Path
from typing import Any

from attrs import frozen

from ghostplay._config.options import factory_for
from ghostplay._gestures.recogniser import GestureEvent, GestureRecogniser
from ghostplay._roles.capability import require_support
from ghostplay._roles.game import Game
from ghostplay._roles.replays import SupportsReadMotion, SupportsReadReplay
from ghostplay._types.motion import Motion
from ghostplay._util.columns import Columns, Tabular, columns_of
from ghostplay._util.files import AnyPath


@frozen(eq=False, kw_only=True)
class Gestures(Tabular):
    """What `gestures` found."""

    path: Path
    events: tuple[GestureEvent, ...]  # in order of time

    def columns(self) -> Columns:
        """Return a row for each gesture, in order of their starts: `hand`, `direction`, `start_s` and `end_s`."""
        ends = sorted((event for event in self.events if event.kind == "end"), key=lambda event: event.start_s)
        rows = ([end.hand.name.lower(), end.direction, end.start_s, end.time_s] for end in ends)
        return columns_of(("hand", "direction", "start_s", "end_s"), rows)

    def to_dict(self) -> dict[str, Any]:
        """Return what `ghostplay gestures --json` prints."""
        return {"path": str(self.path), "gestures": list(self.columns().rows())}


def gestures(
    path: AnyPath | Motion,
    *,
    model: AnyPath | None = None,
    game: str | Game | None = None,
    registry: AnyPath | None = None,
) -> Gestures:
    """Recognise each hand's swings and their directions, from motion alone, as if while it was played.

    Args:
        path: A replay's file, or a Motion.
        model: A file that the trainer `gestures` wrote, in place of the shipped one.
        game, registry: As in `playtest`.

    Raises:
        GhostplayError: The replay or the model cannot be read.
    """
    recogniser = GestureRecogniser(model)
    if isinstance(path, Motion):
        motion, path = path, Path()
    else:
        reader: Game = factory_for(Path(path), {}, game=game, registry=registry, is_replay=True).component("game")
        if isinstance(reader, SupportsReadMotion):
            motion = reader.read_motion(Path(path))
        else:
            motion = require_support(reader, SupportsReadReplay).read_replay(Path(path), None).motion
    return Gestures(path=Path(path), events=(*recogniser.read(motion), *recogniser.finish()))
