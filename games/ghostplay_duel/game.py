"""The duel as a Game."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from attrs import frozen

import ghostplay as gp
from ghostplay_duel import files, observation
from ghostplay_duel.narrator import DuelNarrator
from ghostplay_duel.opponent import Bout
from ghostplay_duel.review import Review
from ghostplay_duel.scene import SCENE


@frozen
class Duel(gp.Game, gp.SupportsReview, gp.SupportsScene, gp.SupportsNarrator):
    """A sword duel. A map is a file of opponents, and each opponent is a level."""

    display_name = "Duel"
    example = Path(__file__).with_name("example")
    goal_kinds = ("openings", "blocks")

    recognise = staticmethod(files.recognise_map)
    read = staticmethod(files.read_map)
    observe = staticmethod(observation.observe)

    def review(
        self,
        level: gp.Level,
        runs: Mapping[str, Sequence[gp.Result]],
        simulator: gp.Simulator[Any],
        *,
        has_everyone: bool,
    ) -> Iterable[gp.Finding]:
        """Find what makes an opponent unfair, exploitable or dull."""
        return Review(Bout.expect(level), runs, simulator, has_everyone).findings()

    def scene(self, level: gp.Level, player: gp.Player) -> gp.Scene:
        """Return an empty stage. The fighters differ from run to run, so they come with each result."""
        return SCENE

    def narrator(self) -> gp.Narrator:
        """Return a narrator that also describes the opponent."""
        return DuelNarrator()
