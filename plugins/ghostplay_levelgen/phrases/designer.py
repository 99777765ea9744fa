"""The search in the Designer role."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from attrs import evolve, field, frozen, validators

from ghostplay import Chord, Designer, Flow, Game, Song, SupportsFlow, SupportsTakeAfter, within
from ghostplay_levelgen.gru.designer import Gru
from ghostplay_levelgen.gru.habits import pace_of
from ghostplay_levelgen.phrases.balance import Balance
from ghostplay_levelgen.phrases.character import drawn
from ghostplay_levelgen.phrases.plan import planned
from ghostplay_levelgen.phrases.search import Search
from ghostplay_levelgen.phrases.style import style_in
from ghostplay_levelgen.phrases.vocabulary import Vocabulary


def _if_given(low: float, high: float) -> Any:
    return field(default=None, validator=validators.optional([validators.ge(low), validators.le(high)]))


@frozen(kw_only=True)
class Phrases(Gru, SupportsTakeAfter):
    """Gives the same music the same pattern or its mirror, and accents a double, with nothing that does not flow."""

    like: Path | None = None  # a map to take after
    doubles: float | None = _if_given(0, 1)  # their share of the moments
    recurring: float | None = _if_given(0, 1)  # the share of eight-step phrases that should come again
    variety: float | None = _if_given(-3, 1)  # at 0 each direction and place is as common as with mappers; at 1, even
    drafts: int = within(16, 1, 1024)

    def take_after(self, map: Path) -> Designer:
        return evolve(self, like=map)

    def fill(
        self, draft: Mapping[float, Chord | None], song: Song, game: Game, rng: np.random.Generator
    ) -> Mapping[float, Chord]:
        network = self.network_for(game, song)
        flow = game.flow() if isinstance(game, SupportsFlow) else Flow()
        style = style_in(self.like, game, flow, [*draft]) if self.like else None
        # The song has a part in it, or the default seed would give every song the same character.
        luck = np.random.default_rng([int(rng.integers(2**32)), round(1000 * song.length_s)])
        own = drawn(network.habits, pace_of([*draft]), self.variety, luck)
        if style:
            own = evolve(own, doubles=style.doubles, shares={**dict.fromkeys(own.shares, 0.0), **style.shares})
        doubles = own.doubles if self.doubles is None else self.doubles
        steps = planned(draft, song, flow, doubles, own.recurring if self.recurring is None else self.recurring)
        vocabulary = Vocabulary(network.chords, filter(None, draft.values()), style, flow)
        balance = Balance(vocabulary.chords, own.shares)
        search = Search(network, vocabulary, balance, flow, self.drafts, self.temperature, rng)
        return dict(zip(draft, search.chords(steps), strict=True))
