"""The GRU in the Designer role."""

import itertools
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from attrs import frozen

from ghostplay import (
    Chord,
    Floats,
    Game,
    NotSupportedError,
    Song,
    SupportsCompose,
    Table,
    require_support,
    within,
)
from ghostplay_levelgen.audio.listener import Listener
from ghostplay_levelgen.gru.network import OTHER, Network, timings_of

_OPEN = -1
_TRIES, _FOLLOWING = 32, 4
_TRIED = 8  # chords, to see that they are the game's


@frozen(kw_only=True)
class Gru(Listener):
    weights: Path
    temperature: float = within(1.0, 0.01, 10)

    def fill(
        self, draft: Mapping[float, Chord | None], song: Song, game: Game, rng: np.random.Generator
    ) -> Mapping[float, Chord]:
        network = self.network_for(game, song)
        known = {chord: letter for letter, chord in enumerate(network.chords, 1)}
        letters = np.array([_OPEN if chord is None else known.get(chord, OTHER) for chord in draft.values()])
        timings, hidden = timings_of(np.array(list(draft))), network.start(1)
        for at in range(len(letters)):
            if letters[at] == _OPEN:
                drawn = self._passage(
                    network, hidden, letters[at - 1] if at else OTHER, letters[at:], timings[at:], rng
                )
                letters[at : at + len(drawn)] = drawn
            hidden = network.step(hidden, letters[at - 1 : at] if at else np.array([OTHER]), timings[at])[0]
        return {
            time_s: chord or network.chords[letter - 1]
            for (time_s, chord), letter in zip(draft.items(), letters.tolist(), strict=True)
        }

    def network_for(self, game: Game, song: Song) -> Network:
        network = Network.load(self.weights)
        composer = require_support(game, SupportsCompose)
        try:
            composer.compose("", dict(zip(song.moments_s.tolist(), network.chords[:_TRIED], strict=False)), song)
        except (TypeError, ValueError) as error:
            raise NotSupportedError(f"{self.weights}: was trained on another game, {network.game}") from error
        return network

    def _passage(
        self, network: Network, hidden: Floats, last: int, letters: Table, timings: Floats, rng: np.random.Generator
    ) -> Table:
        """Letters for the open ones that come first. Of several draws, that which leads best into the kept ones."""
        count = int(np.argmax(np.r_[letters, OTHER] != _OPEN))
        following = list(itertools.takewhile(lambda letter: letter != _OPEN, letters[count : count + _FOLLOWING]))
        tries = _TRIES if following else 1
        hidden, drawn, fits = hidden.repeat(tries, axis=0), [np.full(tries, last)], np.zeros(tries)
        for timing in timings[:count]:
            hidden, chances = network.step(hidden, drawn[-1], timing)
            drawn.append(1 + (chances[:, 1:] / self.temperature + rng.gumbel(size=chances[:, 1:].shape)).argmax(axis=1))
        before = drawn[-1]
        for letter, timing in zip(following, timings[count:], strict=False):
            hidden, chances = network.step(hidden, before, timing)
            fits, before = fits + chances[:, letter], np.full(tries, letter)
        return np.array(drawn[1:])[:, fits.argmax()]
