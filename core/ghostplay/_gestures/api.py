"""The public function `gestures`, which finds the swings in a replay (a recording of someone playing a VR level).

A gesture is one swing of one hand, in one of eight directions. A `Motion` is the head's and hands' poses over time.
"""

from pathlib import Path
from typing import Any

from attrs import frozen

from ghostplay._config.options import factory_for
from ghostplay._gestures.recogniser import GestureEvent, GestureRecogniser
from ghostplay._roles.capability import require_support
from ghostplay._roles.game import Game
from ghostplay._roles.replays import SupportsReadMotion, SupportsReadReplay
from ghostplay._types.motion import Motion
from ghostplay._util.columns import Columns, Tabular, columns_from_rows
from ghostplay._util.files import AnyPath


@frozen(eq=False, kw_only=True)
class Gestures(Tabular):
    """The gestures in one replay.

    Attributes:
        path: The replay's file, or an empty path if a Motion was given.
        events: The `begin`, `halfway` and `end` events of every gesture, in order of time.
    """

    path: Path
    events: tuple[GestureEvent, ...]

    def columns(self) -> Columns:
        """Return a row for each gesture, in order of their starts: `hand`, `direction`, `start_s` and `end_s`."""
        ends = sorted((event for event in self.events if event.kind == "end"), key=lambda event: event.start_s)
        rows = ([end.hand.name.lower(), end.direction, end.start_s, end.time_s] for end in ends)
        return columns_from_rows(("hand", "direction", "start_s", "end_s"), rows)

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
    """Recognise each hand's swings and their directions from motion alone, as if in real time.

    Args:
        path: A replay's file, or a Motion.
        model: A weights file from the `gestures` trainer; by default, the built-in weights.
        game: The game; by default, it is detected from the file.
        registry: Your own YAML file of simulated players and defaults; by default, ./registry.yaml.

    Returns:
        The events of every gesture.

    Raises:
        FileError: The replay or the model cannot be read.
        NotSupportedError: The game cannot read replays.
    """
    recogniser = GestureRecogniser(model)
    if isinstance(path, Motion):
        motion = path
        path = Path()
    else:
        path = Path(path)
        reader: Game = factory_for(path, {}, game=game, registry=registry, is_replay=True).component("game")
        if isinstance(reader, SupportsReadMotion):
            motion = reader.read_motion(path)
        else:
            motion = require_support(reader, SupportsReadReplay).read_replay(path, None).motion
    return Gestures(path=path, events=(*recogniser.read(motion), *recogniser.finish()))
