"""The `gru` designer, which generates a level's notes by sampling from a trained GRU language model.

A chord is all the notes at one time, and is one token. A draft maps each note time to a fixed chord, or to None where
one is to be sampled. A gap is a run of consecutive Nones.
"""

import itertools
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from attrs import frozen

from ghostplay import Chord, Floats, Game, NotSupportedError, Song, SupportsCompose, Table, require_support, within
from ghostplay_levelgen.audio.designer import AudioDesigner
from ghostplay_levelgen.gru.network import UNKNOWN_TOKEN, Network, encode_timings

_MISSING = -1  # in place of a token that is still to be sampled
_CANDIDATES = 32  # samples to compare, for a gap that is followed by fixed chords
_LOOKAHEAD_CHORDS = 4  # how many of those fixed chords are used to compare them
_PROBE_CHORDS = 8  # built into a trial level, to check that the network's chords are this game's


@frozen(kw_only=True)
class Gru(AudioDesigner):
    """Samples each chord given the earlier ones and the time between them. It knows no rules of the game.

    Attributes:
        weights: The network's file, from the `gru` trainer.
        temperature: The softmax temperature. Higher values give more varied chords.
    """

    weights: Path
    temperature: float = within(1.0, 0.01, 10)

    def fill(
        self, draft: Mapping[float, Chord | None], song: Song, game: Game, rng: np.random.Generator
    ) -> Mapping[float, Chord]:
        """Return a copy of the draft with each gap filled by sampling, in order of time."""
        network = self.load_network(game, song)
        # Tokens count from 1. Token 0, UNKNOWN_TOKEN, stands for the start and for any chord outside the vocabulary.
        token_by_chord = {chord: token for token, chord in enumerate(network.chords, 1)}
        tokens = np.array(
            [_MISSING if chord is None else token_by_chord.get(chord, UNKNOWN_TOKEN) for chord in draft.values()]
        )
        timings = encode_timings(np.array(list(draft)))  # the network's input for the intervals around each chord
        hidden = network.initial_state(1)
        previous_token = UNKNOWN_TOKEN
        for index in range(len(tokens)):
            if tokens[index] == _MISSING:
                sampled = self._sample_gap(network, hidden, previous_token, tokens[index:], timings[index:], rng)
                tokens[index : index + len(sampled)] = sampled
            hidden, _ = network.step(hidden, np.array([previous_token]), timings[index])
            previous_token = tokens[index]
        return {
            time_s: chord or network.chords[token - 1]
            for (time_s, chord), token in zip(draft.items(), tokens.tolist(), strict=True)
        }

    def load_network(self, game: Game, song: Song) -> Network:
        """Load the network, or raise NotSupportedError if its chords are another game's."""
        network = Network.load(self.weights)
        composer = require_support(game, SupportsCompose)
        # Put a few of the network's chords at some of the song's candidate note times (`moments_s`).
        probe = dict(zip(song.moments_s.tolist(), network.chords[:_PROBE_CHORDS], strict=False))
        try:
            composer.compose("", probe, song)  # builds a level, which fails for another game's chords
        except (TypeError, ValueError) as error:
            raise NotSupportedError(f"{self.weights}: was trained on another game, {network.game}") from error
        return network

    def _sample_gap(
        self,
        network: Network,
        hidden: Floats,
        previous_token: int,
        tokens: Table,
        timings: Floats,
        rng: np.random.Generator,
    ) -> Table:
        """Sample and return tokens for the gap at the start of `tokens`, continuing from the GRU state `hidden`.

        If fixed tokens follow the gap, several sequences are sampled, and the one after which those fixed tokens are
        most likely is returned.
        """
        gap_length = int(np.argmax(np.r_[tokens, UNKNOWN_TOKEN] != _MISSING))
        lookahead = tokens[gap_length : gap_length + _LOOKAHEAD_CHORDS]
        fixed_tokens = list(itertools.takewhile(lambda token: token != _MISSING, lookahead))
        batch_size = _CANDIDATES if fixed_tokens else 1
        hidden = hidden.repeat(batch_size, axis=0)
        previous: Table = np.full(batch_size, previous_token)
        sampled = []
        for timing in timings[:gap_length]:
            hidden, log_probs = network.step(hidden, previous, timing)
            logits = log_probs[:, 1:] / self.temperature  # never the unknown token
            previous = 1 + (logits + rng.gumbel(size=logits.shape)).argmax(axis=1)  # the Gumbel-max trick
            sampled.append(previous)
        log_likelihoods = np.zeros(batch_size)
        for token, timing in zip(fixed_tokens, timings[gap_length:], strict=False):
            hidden, log_probs = network.step(hidden, previous, timing)
            log_likelihoods += log_probs[:, token]
            previous = np.full(batch_size, token)
        return np.array(sampled)[:, log_likelihoods.argmax()]
