"""Selection by a designer's curves, as in "Curve-Based Level Generation for a Full-Body VR Rhythm Game"."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
from attrs import field, frozen

from ghostplay import Chord, Game, Song, SupportsRandomChord, require_support, within
from ghostplay_levelgen.audio.listener import Listener

Curve: TypeAlias = tuple[tuple[float, ...], ...]  # points: a share of the song, and the value wanted there

_TRAITS = "height", "side", "tilt", "turn"
_ALIKE = 0.1  # the difference in height at which the fifth score has halved


def _check(_: object, attribute: Any, curve: Curve) -> None:
    if not curve or any(len(point) != 2 or not 0 <= min(point) <= max(point) <= 1 for point in curve):
        raise ValueError(f"'{attribute.name}' must be points from 0 to 1, as in [[0, 0.2], [1, 0.8]]")


@frozen(kw_only=True)
class Curves(Listener):
    """Of some random chords, take the one with the lowest sum of five scores."""

    height: Curve = field(default=((0, 0.6), (1, 0.35)), validator=_check)
    side: Curve = field(default=((0, 0.5), (1, 0.5)), validator=_check)
    tilt: Curve = field(default=((0, 0.2), (0.5, 0.6), (1, 0.4)), validator=_check)
    turn: Curve = field(default=((0, 0.1), (1, 0.5)), validator=_check)
    candidates: int = within(35, 1, 1000)

    def fill(
        self, draft: Mapping[float, Chord | None], song: Song, game: Game, rng: np.random.Generator
    ) -> Mapping[float, Chord]:
        sampler = require_support(game, SupportsRandomChord)
        chords, earlier = {}, None
        for time_s, chord in draft.items():
            if chord is None:
                wanted = {name: self.value_of(name, time_s / song.length_s) for name in _TRAITS}
                candidates = [sampler.random_chord(rng) for _ in range(self.candidates)]
                scores = [score(sampler.traits(candidate), earlier, wanted) for candidate in candidates]
                chord = candidates[int(np.argmin(scores))]
            chords[time_s], earlier = chord, sampler.traits(chord)
        return chords

    def value_of(self, trait: str, share: float) -> float:
        shares, values = np.transpose(sorted(getattr(self, trait)))
        return float(np.interp(share, shares, values))


def score(traits: Mapping[str, float], earlier: Mapping[str, float] | None, wanted: Mapping[str, float]) -> float:
    """The side counts as its mean with the last one's. A game may lack any of the traits."""
    values = {name: traits[name] for name in _TRAITS if name in traits}
    if earlier and "side" in values:
        values["side"] = (values["side"] + earlier["side"]) / 2
    sameness = _ALIKE / (_ALIKE + abs(traits["height"] - earlier["height"])) if earlier and "height" in values else 0.0
    return sum(abs(value - wanted[name]) for name, value in values.items()) + sameness
