"""The duel in the Game role."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from attrs import frozen

import ghostplay as gp
from ghostplay_duel import files
from ghostplay_duel.fight import Fight
from ghostplay_duel.findings import Review
from ghostplay_duel.narrator import DuelNarrator
from ghostplay_duel.observation import observe
from ghostplay_duel.opponent import Bout
from ghostplay_duel.scene import SCENE


@frozen
class Duel(gp.Game, gp.SupportsReview, gp.SupportsScene, gp.SupportsNarrator):
    """A file of opponents, each of which is a level."""

    display_name = "Duel"
    example = Path(__file__).with_name("example")
    goal_kinds = ("openings", "blocks")

    recognise = staticmethod(files.recognise_map)
    read = staticmethod(files.read_map)

    def observe(self, state: gp.State) -> gp.Observation:
        return observe(Fight.expect(state))

    def review(
        self,
        level: gp.Level,
        runs: Mapping[str, Sequence[gp.Result]],
        simulator: gp.Simulator[Any],
        *,
        has_everyone: bool,
    ) -> Iterable[gp.Finding]:
        return Review(Bout.expect(level), runs, simulator, has_everyone).findings()

    def scene(self, level: gp.Level, player: gp.Player) -> gp.Scene:
        return SCENE

    def narrator(self) -> gp.Narrator:
        return DuelNarrator()
