from collections.abc import Mapping
from pathlib import Path

import numpy as np
from attrs import frozen

import ghostplay as gp


@frozen
class MyDesigner(gp.Designer):
    """Borrow phrases from the easiest level of the game's example. Fields are settings: --set my-designer.phrase=16."""

    phrase: int = gp.within(8, 1, 1000)  # chords that are taken in a row

    def hear(self, path: Path) -> gp.Song:
        song: gp.Song = gp.component("designer", "curves").hear(path)  # the built-in way to find a song's moments
        return song

    def fill(
        self, draft: Mapping[float, gp.Chord | None], song: gp.Song, game: gp.Game, rng: np.random.Generator
    ) -> Mapping[float, gp.Chord]:
        if game.example is None:
            raise gp.GhostplayError("my-designer needs a game that comes with an example")
        chords, filled, start = list(game.read(game.example).levels[0].chords().values()), {}, 0
        for number, (time_s, kept) in enumerate(draft.items()):
            if number % self.phrase == 0:
                start = int(rng.integers(len(chords)))
            filled[time_s] = chords[(start + number) % len(chords)] if kept is None else kept
        return filled
