"""Synth Riders in the Game role."""

from collections.abc import Iterable
from pathlib import Path

from attrs import frozen

from ghostplay import ChartedGame, Goals, Level, LevelSet, Player, Suspect
from ghostplay_synthriders import reading
from ghostplay_synthriders.goals import goals_of
from ghostplay_synthriders.suspects import suspects_in
from ghostplay_synthriders.track import Stage, Track


@frozen(kw_only=True)
class SynthRiders(Stage, ChartedGame):
    """Its settings are the stage's, and every level that it reads carries them to the simulator."""

    example = Path(__file__).with_name("example")
    goal_kinds = ("touches", "paths", "hazards")

    def recognise(self, path: Path) -> float:
        return reading.recognise_map(path)

    def read(self, path: Path) -> LevelSet:
        return reading.read_map(path, self)

    def read_song(self, path: Path) -> bytes | None:
        return reading.read_song(path)

    def goals(self, level: Level, player: Player) -> Goals:
        return goals_of(Track.expect(level), player)

    def suspects(self, level: Level) -> Iterable[Suspect]:
        return suspects_in(Track.expect(level))
