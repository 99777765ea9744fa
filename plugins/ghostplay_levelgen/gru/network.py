"""The trained network. It runs on NumPy, so designing needs no PyTorch."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import cattrs
import numpy as np
from attrs import asdict, field, frozen
from scipy.special import log_softmax

from ghostplay import Chord, FileError, Floats, Table, load_weights, save_weights
from ghostplay_levelgen.gru.habits import Habits

OTHER = 0  # the letter for the start, and for any chord that is too rare to learn; chords count from 1

_KIND = "gru weights"
_MARKS = np.log2([0.06, 0.1, 0.16, 0.25, 0.4, 0.7, 1.2, 2.5])  # gaps, in seconds
TIMINGS = 3 * len(_MARKS)


def timings_of(times_s: Floats) -> Floats:
    """(chords, TIMINGS): the gap before each, the gap after it and the level's usual gap, each shared between marks."""
    gaps_s = np.diff(times_s, prepend=-np.inf, append=np.inf)
    gaps = np.log2(np.column_stack([gaps_s[:-1], gaps_s[1:], np.full(len(times_s), np.median(gaps_s))]).clip(1e-3, 10))
    return np.hstack([np.interp(gaps, _MARKS, mark) for mark in np.eye(len(_MARKS))]).astype(np.float32)


@frozen(eq=False)
class Network:
    """Its arrays are named and laid out as PyTorch has them."""

    game: str
    chords: Sequence[Chord]
    arrays: Mapping[str, Floats]
    habits: Habits = field(factory=Habits)  # of the levels that it learned from; older files have none

    def start(self, count: int) -> Floats:
        return np.zeros((count, self.arrays["gru.weight_hh_l0"].shape[1]), np.float32)

    def step(self, hidden: Floats, letters: Table, timing: Floats) -> tuple[Floats, Floats]:
        """From the letters before a moment and its timing: the next hidden state, and each letter's log chance."""
        arrays = self.arrays
        inputs = np.hstack([arrays["encoder.weight"][letters], np.tile(timing, (len(letters), 1))])
        given = np.hsplit(inputs @ arrays["gru.weight_ih_l0"].T + arrays["gru.bias_ih_l0"], 3)
        kept = np.hsplit(hidden @ arrays["gru.weight_hh_l0"].T + arrays["gru.bias_hh_l0"], 3)
        reset, update = ((1 + np.tanh((given[gate] + kept[gate]) / 2)) / 2 for gate in (0, 1))
        hidden = (1 - update) * np.tanh(given[2] + reset * kept[2]) + update * hidden
        logits = hidden @ arrays["decoder.weight"].T + arrays["decoder.bias"]
        return hidden, log_softmax(logits, axis=1)

    def save(self, path: Path) -> None:
        halves = {name: array.astype(np.float16) for name, array in self.arrays.items()}
        save_weights(path, halves, _KIND, game=self.game, chords=self.chords, habits=asdict(self.habits))

    @staticmethod
    def load(path: Path) -> "Network":
        arrays, facts = load_weights(path, _KIND)
        try:
            chords = [tuple(map(tuple, chord)) for chord in facts["chords"]]
            singles = {name: one.astype(np.float32) for name, one in arrays.items()}
            network = Network(facts["game"], chords, singles, cattrs.structure(facts.get("habits", {}), Habits))
            network.step(network.start(1), np.array([len(chords)]), np.zeros(TIMINGS))[1].reshape(len(chords) + 1)
        except (cattrs.BaseValidationError, LookupError, TypeError, ValueError) as error:
            raise FileError(f"{path}: is damaged: its weights do not fit its chords") from error
        return network
