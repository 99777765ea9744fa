"""A folder of maps as texts."""

import logging
import zlib
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from attrs import frozen

from ghostplay import Chord, Floats, GhostplayError, Table, read_levels
from ghostplay_levelgen.gru.network import OTHER, timings_of

_FEWEST_CHORDS = 16


class Text(NamedTuple):
    letters: Table
    timings: Floats

    @property
    def earlier(self) -> Table:
        """The letter before each."""
        return np.insert(self.letters[:-1], 0, OTHER)


@frozen
class Corpus:
    chords: Sequence[Chord]  # the commonest in the texts to train on
    train: Sequence[Text]
    held_out: Sequence[Text]


def read_corpus(folder: Path, game: str, levels: Sequence[str], most_chords: int, held_out_share: float) -> Corpus:
    """Whole maps are held out, by their title, so that two versions of one stay together."""
    split: dict[bool, list[Mapping[float, Chord]]] = {False: [], True: []}
    for title, chords in _levels_in(folder, game, levels):
        split[zlib.crc32(title.casefold().encode("utf-8", "replace")) < held_out_share * 2**32].append(chords)
    if not split[False]:
        raise GhostplayError(f"{folder}: holds no map of {game} to train on")
    counts = Counter(chord for chords in split[False] for chord in chords.values())
    letters = {chord: letter for letter, (chord, _) in enumerate(counts.most_common(most_chords), 1)}

    def text(chords: Mapping[float, Chord]) -> Text:
        times_s = sorted(chords)
        return Text(np.array([letters.get(chords[time_s], OTHER) for time_s in times_s]), timings_of(np.array(times_s)))

    return Corpus(list(letters), [*map(text, split[False])], [*map(text, split[True])])


def _levels_in(folder: Path, game: str, ids: Sequence[str]) -> Iterator[tuple[str, Mapping[float, Chord]]]:
    if not folder.is_dir():
        raise GhostplayError(f"{folder}: is not a folder")
    for path in sorted(folder.glob("[!.]*")):
        try:
            source = read_levels(path, game=game)
        except GhostplayError as error:
            logging.getLogger("ghostplay").warning("%s; it is left out", error)
            continue
        for level in source.levels:
            is_wanted = not level.skipped and level.id.casefold().startswith(tuple(map(str.casefold, ids)) or "")
            if is_wanted and len(chords := level.chords()) >= _FEWEST_CHORDS:
                yield source.title or source.hash, chords
